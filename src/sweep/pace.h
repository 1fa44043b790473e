/* Sizing the engine's calls and a rank's blocks from the measured cost of a set. */
#ifndef ES_SWEEP_PACE_H
#define ES_SWEEP_PACE_H

#include "sweep/sweep.h"

typedef struct {
    size_t call; /* sets in the next call of the engine */
    size_t most_call, most_block;
    int threads, ranks;
    bool lanes;
    double seconds, sets; /* of recent calls */
} es_pace;

/* `most_threads` is that of any rank, so that most_block is the same on all. */
es_pace es_pace_start(const es_layout *layout, int threads, int most_threads, int ranks);
void es_pace_record(es_pace *pace, size_t sets, double seconds);

/* The rows to ask for, and the fewest that are worth a message near the sweep's end. */
uint64_t es_pace_wanted(const es_pace *pace);
uint64_t es_pace_least(const es_pace *pace);

#endif
