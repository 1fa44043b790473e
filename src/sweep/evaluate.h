/* One thread's way from sample indexes to finished rows of a block. */
#ifndef ES_SWEEP_EVALUATE_H
#define ES_SWEEP_EVALUATE_H

#include "store/block.h"
#include "sweep/sweep.h"

typedef struct {
    const es_sweep *sweep;
    es_worker *worker;
    es_arena arena;
    /* The engine keeps these a row a set, where the file has a dataset for each. */
    double *parameters, *outputs, *trajectory;
    uint8_t *verdicts;
} es_evaluator;

/* The most rows that one call of es_evaluate takes. */
size_t es_evaluator_capacity(const es_layout *layout);

/* Free the evaluator in any case. */
es_status es_evaluator_init(es_evaluator *evaluator, const es_sweep *sweep, es_error *err);
void es_evaluator_free(es_evaluator *evaluator);

/* Computes and seals `count` rows from row `at` of the block on; the first is `sample`. On failure
 * they are left not done. */
es_status es_evaluate(es_evaluator *evaluator, uint64_t sample, const es_block *block, size_t at,
                      size_t count, es_error *err);

#endif
