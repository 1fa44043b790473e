#include "expr/replace.h"

#include <stdlib.h>

es_node es_replace_leaves(es_graph *graph, es_node root, es_op op, const es_node *with)
{
    bool *reached = es_graph_reach(graph, &root, 1);
    es_node *image = calloc((size_t)root + 1, sizeof *image);
    es_node result = ES_ZERO;
    graph->failed |= !reached || !image;
    for (es_node node = 0; reached && image && node <= root; node++) {
        if (!reached[node])
            continue;
        es_node_info info = graph->nodes[node];
        if (es_op_arity(info.op) == 0)
            result = info.op == op ? with[info.a] : node;
        else if (es_op_arity(info.op) == 1)
            result = es_unary(graph, info.op, image[info.a]);
        else
            result = es_binary(graph, info.op, image[info.a], image[info.b]);
        image[node] = result;
    }
    free(reached);
    free(image);
    return result;
}
