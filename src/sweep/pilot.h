/* The cost of a set, from about a second's worth of sets spread over the design. */
#ifndef ES_SWEEP_PILOT_H
#define ES_SWEEP_PILOT_H

#include "store/summary.h"
#include "sweep/sweep.h"

typedef struct {
    uint64_t sets, failed;
    uint64_t note_counts[ES_NOTE_COUNT];
    double seconds; /* on one core */
} es_pilot;

es_status es_pilot_run(const es_sweep *sweep, es_pilot *pilot, es_error *err);

#endif
