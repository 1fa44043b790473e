/* A condition over a caller's own list of names, such as a filter on the columns of a result. */
#ifndef ES_EXPR_CONDITION_H
#define ES_EXPR_CONDITION_H

#include "base/error.h"
#include "expr/graph.h"

/* Name i becomes the leaf (ES_OP_PARAMETER, i), a number. A name may hold any characters: the
 * longest that fits is taken, and quotes (", ' or `) mark one off. `label` heads any message. */
es_status es_parse_condition(es_graph *graph, const char *text, const char *label,
                             const char *const *names, int count, es_node *condition,
                             es_error *err);

#endif
