/* Writes expressions as straight-line C over the macros REAL and OP. Leaves are items of arrays: p
 * for parameters, y for states, t for time and x for facts. What depends on parameters alone is
 * read from the constants c. Failure sets out->failed or graph->failed. */
#ifndef ES_KERNEL_WRITER_H
#define ES_KERNEL_WRITER_H

#include "base/text.h"
#include "expr/graph.h"

typedef struct {
    es_node *nodes; /* to be freed */
    int count;
} es_node_list;

/* Returns the node's index, appending it if it is new. */
int es_node_list_place(es_node_list *list, es_graph *graph, es_node node);

typedef struct {
    es_text *out;
    es_graph *graph;
    es_node_list constants;
    bool one_vector; /* constants and facts are read from hardware vector d alone */
} es_writer;

/* Division is the slowest operation: a divisor that is fixed or shared is inverted once. */
void es_share_reciprocals(es_writer *w, es_node *roots, int count);

/* Writes every operation below the roots, after which they can be assigned. */
void es_write_operations(es_writer *w, const es_node *roots, int count);
void es_write_assignment(es_writer *w, const char *array, int index, es_node node);

/* Writes the function that computes all the constants used so far. */
void es_write_prepare(es_writer *w);

#endif
