/* Coefficients of polynomials in the states: expressions in the parameters, each with its value at
 * a fixed pseudo-random point modulo a 64-bit prime. Equal prints mean equal rational functions
 * (Schwartz-Zippel), so cancellation is seen exactly and the simplest known form is reused. */
#ifndef ES_EQUILIBRIA_COEFFICIENT_H
#define ES_EQUILIBRIA_COEFFICIENT_H

#include "expr/graph.h"

typedef struct {
    es_node node;
    uint64_t print;
} es_coefficient;

/* Starts as {graph}. Running out of memory sets graph->failed. */
typedef struct {
    es_graph *graph;
    uint64_t *prints; /* of nodes 0 .. known - 1 */
    int known, capacity;
    es_node *by_print; /* open addressing, 2 * capacity slots */
} es_field;

void es_field_free(es_field *field);

/* `node` may not use the states. */
es_coefficient es_coefficient_of(es_field *field, es_node node);

/* For ES_OP_ADD, ES_OP_SUB, ES_OP_MUL and ES_OP_DIV. */
es_coefficient es_coefficient_apply(es_field *field, es_op op, es_coefficient a, es_coefficient b);

#endif
