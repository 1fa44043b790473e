/* Putting expressions in the place of leaves. */
#ifndef ES_EXPR_REPLACE_H
#define ES_EXPR_REPLACE_H

#include "expr/graph.h"

/* Returns `root` with each leaf (op, i) replaced by with[i], all at once. */
es_node es_replace_leaves(es_graph *graph, es_node root, es_op op, const es_node *with);

#endif
