/* A rank's threads at work. All of them compute; between two calls of the engine, whichever is free
 * also fetches blocks, writes finished ones and, on rank 0, answers the other ranks. */
#ifndef ES_SWEEP_CREW_H
#define ES_SWEEP_CREW_H

#include "stats/tally.h"
#include "store/origin.h"
#include "sweep/placement.h"
#include "sweep/sweep.h"

typedef struct {
    const es_sweep *sweep;
    const es_sweep_options *options;
    es_team team;
    es_placement placement;
    es_origin origin;
    bool resumed;  /* the file holds rows of an earlier run */
    es_file *file; /* NULL on a rank that neither reads nor writes */
    es_tally *tally;
    double began;
    es_sweep_progress progress; /* of this rank, until the run adds up everyone's */
} es_run;

/* Every rank calls it, and all return, whichever fails or is stopped. The status is the rank's own,
 * and ES_OK after a stop. */
es_status es_crew_work(es_run *run, es_error *err);

#endif
