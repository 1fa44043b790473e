/* Symbolic operations. Each works on `count` roots at once, and `out` may be `roots`.
 * On failure they set graph->failed. */
#ifndef ES_EXPR_CALCULUS_H
#define ES_EXPR_CALCULUS_H

#include "expr/graph.h"

/* Gives the new form of `node`; `a` and `b` are the new forms of its operands. */
typedef es_node es_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context);

/* Applies `rule` to every node below the roots, operands first. */
void es_rewrite(es_graph *graph, const es_node *roots, int count, es_rule *rule, void *context,
                es_node *out);

/* The same operation as `node` on other operands: the rule that changes nothing. */
es_node es_rebuild(es_graph *graph, es_node node, es_node a, es_node b);

/* Replaces leaf i of kind `leaf` by values[i] where that is not ES_NO_NODE. */
void es_substitute(es_graph *graph, const es_node *roots, int count, es_op leaf,
                   const es_node *values, es_node *out);

/* The limit as the states in `zero` vanish, taking powers of zero and 0/0 as zero, and parameters
 * as positive. */
void es_restrict(es_graph *graph, const es_node *roots, int count, uint32_t zero, es_node *out);

/* Differentiates by the leaf `variable`. */
void es_differentiate(es_graph *graph, const es_node *roots, int count, es_node variable,
                      es_node *out);

/* Writes d roots[i] / d state j to out[i * states + j]; here `out` may not be `roots`. */
void es_jacobian(es_graph *graph, const es_node *roots, int count, int states, es_node *out);

/* The sum over j of d root / d state j times direction[j]. */
es_node es_derivative_along(es_graph *graph, es_node root, const es_node *direction, int states);

/* root / state, cancelled in each term that has the state as a factor. */
es_node es_divide_by_state(es_graph *graph, es_node root, int state);

/* a - b, leaving out the terms of the two sums that are the same. */
es_node es_difference(es_graph *graph, es_node a, es_node b);

/* The sum of the sizes of the terms of a sum. */
es_node es_sum_of_sizes(es_graph *graph, es_node sum);

/* 1 or -1 if the node plainly has that sign wherever parameters and states are positive, else 0. */
int es_evident_sign(const es_graph *graph, es_node node);

#endif
