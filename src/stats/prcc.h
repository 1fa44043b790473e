/* Partial rank correlation coefficients (PRCC) of outputs with the parameters. */
#ifndef ES_STATS_PRCC_H
#define ES_STATS_PRCC_H

#include "base/limits.h"
#include "stats/series.h"

typedef struct {
    uint64_t used;           /* samples that entered */
    uint64_t tied;           /* of those, how many share their output with another */
    es_series_spread spread; /* of their outputs */
    bool constant;           /* up to rounding; all coefficients are then NaN */
    int64_t freedom; /* used - 2 - covariates; all coefficients are NaN unless it is positive */
    /* NaN where the other parameters alone fix the ranks of this one, or those of the output. */
    es_estimate prcc[ES_MAX_PARAMETERS];
    double p_value[ES_MAX_PARAMETERS];
    bool not_monotone[ES_MAX_PARAMETERS]; /* the output plainly both rises and falls */
} es_prcc_result;

/* Keeps the parameters' ranks from one output to the next. */
typedef struct es_prcc es_prcc;

/* Borrows the series, which have `rows` rows. `block` is 1, or the rows in a block of a saltelli
 * design, of which only the first and the last are used since only they are independent.
 * Takes 4 * (count + 7) bytes a sample. */
es_status es_prcc_create(const es_series *parameters, int count, uint64_t rows, uint64_t block,
                         es_prcc **out, es_error *err);
void es_prcc_destroy(es_prcc *prcc);

/* Uses the samples whose output is finite; their parameters must be finite too. */
es_status es_prcc_estimate(es_prcc *prcc, es_series output, es_prcc_result *result, es_error *err);

#endif
