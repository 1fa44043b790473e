/* First-order and total Sobol indices from a saltelli design, in constant memory. */
#ifndef ES_STATS_SOBOL_INDICES_H
#define ES_STATS_SOBOL_INDICES_H

#include "base/limits.h"
#include "stats/series.h"

typedef struct {
    uint64_t used, dropped; /* blocks; a block with a missing value is dropped whole */
    bool constant;          /* up to rounding */
    /* Never clipped. NaN if the output is constant or fewer than two blocks are used. */
    es_estimate first[ES_MAX_PARAMETERS], total[ES_MAX_PARAMETERS];
} es_sobol_indices;

/* Reads `blocks` blocks of count + 2 rows (A, A with each column in turn from B, B) twice. */
es_status es_sobol_indices_estimate(es_series output, int count, uint64_t blocks,
                                    es_sobol_indices *result, es_error *err);

#endif
