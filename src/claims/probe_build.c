/* Turns a condition into a score that can be evaluated in batches and climbed. */
#include "claims/questions.h"

#include "expr/calculus.h"

#include <stdlib.h>

/* What a number would be if its outermost sums did not cancel. */
static es_node bulk_of(es_graph *graph, es_node node, int depth)
{
    es_node_info info = graph->nodes[node];
    if (!info.states || depth == 0)
        return es_unary(graph, ES_OP_ABS, node);
    if (info.op == ES_OP_MUL)
        return es_mul(graph, bulk_of(graph, info.a, depth - 1), bulk_of(graph, info.b, depth - 1));
    if (info.op == ES_OP_DIV)
        return es_div(graph, bulk_of(graph, info.a, depth - 1), es_unary(graph, ES_OP_ABS, info.b));
    return es_sum_of_sizes(graph, node);
}

/* A comparison scores the gap between its sides over their bulk. */
static es_node score_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    es_node_info info = graph->nodes[node];
    if (!((const bool *)context)[node])
        return node;
    if (info.op >= ES_OP_LT && info.op <= ES_OP_CLOSE) {
        es_node bulk = es_add(graph, bulk_of(graph, info.a, 4), bulk_of(graph, info.b, 4));
        bulk = es_add(graph, bulk, es_constant(graph, 1e-300));
        es_node gap = es_div(graph, es_sub(graph, info.a, info.b), bulk);
        if (info.op == ES_OP_LT || info.op == ES_OP_LE)
            return gap;
        gap = es_unary(graph, ES_OP_ABS, gap);
        return info.op == ES_OP_NE ? es_neg(graph, gap) : gap;
    }

    switch (info.op) {
    case ES_OP_AND: return es_binary(graph, ES_OP_MAX, a, b);
    case ES_OP_OR: return es_binary(graph, ES_OP_MIN, a, b);
    case ES_OP_NOT: return es_neg(graph, a);
    default: return es_sub(graph, ES_ONE, es_add(graph, node, node));
    }
}

void es_probe_build(es_probe *probe, es_system *system, es_node condition, int facet)
{
    es_graph *graph = system->graph;
    bool *is_condition = calloc((size_t)graph->count, sizeof *is_condition);
    *probe = (es_probe){.facet = facet};
    if (!is_condition) {
        graph->failed = true;
        return;
    }
    bool loose = false;
    is_condition[condition] = true;
    for (es_node node = condition; node >= 0; node--) {
        const es_node_info *info = &graph->nodes[node];
        if (!is_condition[node])
            continue;
        probe->strict |= info->op == ES_OP_LT || info->op == ES_OP_NE || info->op == ES_OP_NOT;
        probe->pinned |= info->op == ES_OP_EQ && info->states;
        loose |= info->states && (info->op == ES_OP_NOT || info->op == ES_OP_OR);
        if (info->op == ES_OP_NOT || info->op == ES_OP_AND || info->op == ES_OP_OR)
            is_condition[info->a] = is_condition[info->op == ES_OP_NOT ? info->a : info->b] = true;
    }
    probe->pinned &= !loose;
    es_node score;
    es_rewrite(graph, &condition, 1, score_rule, is_condition, &score);
    free(is_condition);
    es_system_tape(system, &probe->check, &condition, 1);
    es_system_tape(system, &probe->score, &score, 1);
}
