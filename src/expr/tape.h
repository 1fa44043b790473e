/* Expressions flattened for evaluation on the host. A tape is read-only, so threads share it. */
#ifndef ES_EXPR_TAPE_H
#define ES_EXPR_TAPE_H

#include "base/arena.h"
#include "expr/graph.h"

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
} es_inputs;

/* Flattens `roots` into `arena`. Returns false when out of memory. */
bool es_tape_build(es_tape *tape, const es_graph *graph, const es_node *roots, int count,
                   es_arena *arena);

/* Evaluates every root into `results`. `work` holds tape->length numbers. */
void es_tape_evaluate(const es_tape *tape, const es_inputs *inputs, double *work, double *results);

#endif
