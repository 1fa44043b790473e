/* How many threads a rank starts, and whether they have cores to run on. */
#ifndef ES_SWEEP_PLACEMENT_H
#define ES_SWEEP_PLACEMENT_H

#include "episweep/sweep.h"
#include "sweep/team.h"

typedef struct {
    int threads;      /* of this rank */
    int most_threads; /* of any rank */
    bool many_nodes;
} es_placement;

/* Every rank calls it, and rank 0 warns of a poor binding anywhere. */
es_placement es_place_threads(const es_team *team, const es_sweep_options *options);

#endif
