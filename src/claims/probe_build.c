/* Turns a condition into a score that can be evaluated in batches and climbed. */
#include "claims/questions.h"

#include "expr/calculus.h"

#include <stdlib.h>

/* For a number the rule gives its bulk: what it would be if no sum in it cancelled. For a condition
 * it gives the score, which for a comparison is the gap between its sides over their bulk. */
static es_node score_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    es_node_info info = graph->nodes[node];
    if (info.op >= ES_OP_LT && info.op <= ES_OP_CLOSE) {
        es_node bulk = es_add(graph, es_add(graph, a, b), es_constant(graph, 1e-300));
        es_node gap = es_div(graph, es_sub(graph, info.a, info.b), bulk);
        if (info.op == ES_OP_LT || info.op == ES_OP_LE)
            return gap;
        gap = es_unary(graph, ES_OP_ABS, gap);
        return info.op == ES_OP_NE ? es_neg(graph, gap) : gap;
    }
    const bool *is_condition = context;
    switch (info.op) {
    case ES_OP_AND: return es_binary(graph, ES_OP_MAX, a, b);
    case ES_OP_OR: return es_binary(graph, ES_OP_MIN, a, b);
    case ES_OP_NOT: return es_neg(graph, a);
    default: break;
    }
    if (is_condition[node] && es_op_arity(info.op) == 0)
        return es_sub(graph, ES_ONE, es_add(graph, node, node));
    if (!info.states)
        return es_unary(graph, ES_OP_ABS, node);
    switch (info.op) {
    case ES_OP_NEG:
    case ES_OP_ABS: return a;
    case ES_OP_ADD:
    case ES_OP_SUB: return es_add(graph, a, b);
    case ES_OP_MUL: return es_mul(graph, a, b);
    case ES_OP_DIV: return es_div(graph, a, es_unary(graph, ES_OP_ABS, info.b));
    default: return es_unary(graph, ES_OP_ABS, node);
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
    is_condition[condition] = true;
    for (es_node node = condition; node >= 0; node--) {
        const es_node_info *info = &graph->nodes[node];
        if (!is_condition[node])
            continue;
        probe->strict |= info->op == ES_OP_LT || info->op == ES_OP_NE || info->op == ES_OP_NOT;
        if (info->op == ES_OP_NOT || info->op == ES_OP_AND || info->op == ES_OP_OR)
            is_condition[info->a] = is_condition[info->op == ES_OP_NOT ? info->a : info->b] = true;
    }
    /* Zero and one are numbers too; as conditions, constants are left to the check. */
    is_condition[ES_ZERO] = is_condition[ES_ONE] = false;
    es_node score;
    es_rewrite(graph, &condition, 1, score_rule, is_condition, &score);
    free(is_condition);
    es_system_tape(system, &probe->check, &condition, 1);
    es_system_tape(system, &probe->score, &score, 1);
}
