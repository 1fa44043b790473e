/* Expressions flattened for evaluation on the host. A tape is read-only, so threads share it. */
#ifndef ES_EXPR_TAPE_H
#define ES_EXPR_TAPE_H

#include "base/arena.h"
#include "expr/graph.h"

#include <math.h>

typedef struct {
    es_op op;
    int a, b; /* earlier steps, or a leaf's index */
    double value;
} es_step;

typedef struct {
    es_step *steps;
    int length;
    int fixed; /* the steps before this one use neither the states nor time */
    int *results;
    int result_count;
} es_tape;

/* The values of the leaves; arrays that the tape does not use may be NULL. */
typedef struct {
    const double *parameters, *states, *facts;
    double time;
    const double *state_errors, *fact_errors; /* beyond their own rounding; may be NULL */
} es_inputs;

/* Flattens `roots` into `arena`. Returns false when out of memory. */
bool es_tape_build(es_tape *tape, const es_graph *graph, const es_node *roots, int count,
                   es_arena *arena);

/* Evaluates every root into `results`. `work` holds tape->length numbers. */
void es_tape_evaluate(const es_tape *tape, const es_inputs *inputs, double *work, double *results);

/* Also bounds each result's rounding error, to first order, and treats the two sides of a
 * comparison as equal when they differ by rounding alone. `work` holds 2 numbers a step. */
void es_tape_evaluate_bounded(const es_tape *tape, const es_inputs *inputs, double *work,
                              double *results, double *errors);

/* Whether a value is zero but for rounding. The margin covers the bound's own looseness. */
static inline bool es_is_rounding(double value, double error)
{
    return value == 0 || (fabs(value) <= 4 * error && error < INFINITY);
}

/* Empty, with NaN ends, where an expression is undefined throughout. */
typedef struct {
    double low, high;
} es_interval;

/* Encloses each root over a box of states, up to rounding. `work` holds 2 numbers a step. */
void es_tape_enclose(const es_tape *tape, const double *parameters, const es_interval *states,
                     double *work, es_interval *results);

enum { ES_BATCH = 32 };
typedef double es_batch[ES_BATCH];
/* A loop over k that the compiler vectorises and then unrolls. */
#define ES_EACH_IN_BATCH _Pragma("GCC unroll 8") for (int k = 0; k < ES_BATCH; k++)

/* Evaluates at ES_BATCH states at once. `work` holds a batch a step; es_tape_begin_batches fills
 * in the fixed steps, and root i is then found in work[tape->results[i]]. */
void es_tape_begin_batches(const es_tape *tape, const es_inputs *inputs, es_batch *work);
void es_tape_evaluate_batch(const es_tape *tape, const double *states, es_batch *work);

#endif
