#include "expr/calculus.h"

#include "base/limits.h"

#include <math.h>
#include <stdlib.h>

void es_rewrite(es_graph *graph, const es_node *roots, int count, es_rule *rule, void *context,
                es_node *out)
{
    int size = graph->count;
    bool *reached = es_graph_reach(graph, roots, count);
    es_node *image = calloc((size_t)size, sizeof *image);
    bool ready = reached && image;
    graph->failed |= !ready;
    for (es_node node = 0; ready && node < size; node++) {
        if (!reached[node])
            continue;
        es_node_info info = graph->nodes[node];
        int arity = es_op_arity(info.op);
        image[node] = rule(graph, node, arity >= 1 ? image[info.a] : ES_NO_NODE,
                           arity == 2 ? image[info.b] : ES_NO_NODE, context);
    }
    for (int i = 0; i < count; i++)
        out[i] = ready ? image[roots[i]] : ES_ZERO;
    free(reached);
    free(image);
}

es_node es_rebuild(es_graph *graph, es_node node, es_node a, es_node b)
{
    es_op op = graph->nodes[node].op;
    switch (es_op_arity(op)) {
    case 0: return node;
    case 1: return es_unary(graph, op, a);
    default: return es_binary(graph, op, a, b);
    }
}

typedef struct {
    es_op leaf;
    const es_node *values;
} substitution;

static es_node substitute_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    const substitution *change = context;
    const es_node_info *info = &graph->nodes[node];
    if (info->op == change->leaf && change->values[info->a] != ES_NO_NODE)
        return change->values[info->a];
    return es_rebuild(graph, node, a, b);
}

void es_substitute(es_graph *graph, const es_node *roots, int count, es_op leaf,
                   const es_node *values, es_node *out)
{
    es_rewrite(graph, roots, count, substitute_rule, &(substitution){leaf, values}, out);
}

static es_node restrict_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    es_node_info info = graph->nodes[node];
    if (info.op == ES_OP_STATE && (info.states & *(const uint32_t *)context))
        return ES_ZERO;
    bool chooses = (info.op == ES_OP_MIN || info.op == ES_OP_MAX) && (a == ES_ZERO || b == ES_ZERO);
    if (chooses && es_evident_sign(graph, a == ES_ZERO ? b : a) == (info.op == ES_OP_MIN ? 1 : -1))
        return ES_ZERO;
    bool symbolic = b != ES_NO_NODE && graph->nodes[b].op != ES_OP_CONSTANT;
    if (a == ES_ZERO && (info.op == ES_OP_DIV || (info.op == ES_OP_POW && symbolic)))
        return ES_ZERO;
    return es_rebuild(graph, node, a, b);
}

void es_restrict(es_graph *graph, const es_node *roots, int count, uint32_t zero, es_node *out)
{
    es_rewrite(graph, roots, count, restrict_rule, &zero, out);
}

static es_node power_derivative(es_graph *graph, es_node node, es_node da, es_node db)
{
    es_node a = graph->nodes[node].a, b = graph->nodes[node].b;
    es_node lower = es_binary(graph, ES_OP_POW, a, es_sub(graph, b, ES_ONE));
    es_node by_base = es_mul(graph, es_mul(graph, b, lower), da);
    if (db == ES_ZERO)
        return by_base;
    return es_add(graph, by_base,
                  es_mul(graph, es_mul(graph, node, es_unary(graph, ES_OP_LOG, a)), db));
}

/* `first` where x >= y, else `second`. */
static es_node choose(es_graph *graph, es_node x, es_node y, es_node first, es_node second)
{
    es_node step = es_unary(graph, ES_OP_STEP, es_sub(graph, x, y));
    return es_add(graph, es_mul(graph, step, first),
                  es_mul(graph, es_sub(graph, ES_ONE, step), second));
}

static es_node derivative_rule(es_graph *graph, es_node node, es_node da, es_node db, void *context)
{
    es_node_info info = graph->nodes[node];
    es_node a = info.a, b = info.b;
    if (es_op_arity(info.op) == 0)
        return node == *(const es_node *)context ? ES_ONE : ES_ZERO;
    if (da == ES_ZERO && (db == ES_ZERO || db == ES_NO_NODE))
        return ES_ZERO;
    switch (info.op) {
    case ES_OP_NEG: return es_neg(graph, da);
    case ES_OP_EXP: return es_mul(graph, node, da);
    case ES_OP_LOG: return es_div(graph, da, a);
    case ES_OP_SQRT: return es_div(graph, da, es_add(graph, node, node));
    case ES_OP_ABS: return choose(graph, a, ES_ZERO, da, es_neg(graph, da));
    case ES_OP_SIN: return es_mul(graph, es_unary(graph, ES_OP_COS, a), da);
    case ES_OP_COS: return es_neg(graph, es_mul(graph, es_unary(graph, ES_OP_SIN, a), da));
    case ES_OP_TANH: return es_mul(graph, es_sub(graph, ES_ONE, es_mul(graph, node, node)), da);
    case ES_OP_ADD: return es_add(graph, da, db);
    case ES_OP_SUB: return es_sub(graph, da, db);
    case ES_OP_MUL: return es_add(graph, es_mul(graph, da, b), es_mul(graph, a, db));
    /* This form never squares the denominator, which may be near underflow. */
    case ES_OP_DIV: return es_div(graph, es_sub(graph, da, es_mul(graph, node, db)), b);
    case ES_OP_POW: return power_derivative(graph, node, da, db);
    case ES_OP_MIN: return choose(graph, b, a, da, db);
    case ES_OP_MAX: return choose(graph, a, b, da, db);
    default: return ES_ZERO;
    }
}

void es_differentiate(es_graph *graph, const es_node *roots, int count, es_node variable,
                      es_node *out)
{
    es_rewrite(graph, roots, count, derivative_rule, &variable, out);
}

void es_jacobian(es_graph *graph, const es_node *roots, int count, int states, es_node *out)
{
    es_node *column = calloc((size_t)count + 1, sizeof *column);
    graph->failed |= !column;
    for (int j = 0; j < states; j++) {
        if (column)
            es_differentiate(graph, roots, count, es_leaf(graph, ES_OP_STATE, j), column);
        for (int i = 0; i < count; i++)
            out[i * states + j] = column ? column[i] : ES_ZERO;
    }
    free(column);
}

es_node es_derivative_along(es_graph *graph, es_node root, const es_node *direction, int states)
{
    es_node gradient[ES_MAX_STATES], sum = ES_ZERO;
    es_jacobian(graph, &root, 1, states, gradient);
    for (int j = 0; j < states; j++)
        sum = es_add(graph, sum, es_mul(graph, gradient[j], direction[j]));
    return sum;
}

/* Writes each node as state * quotient + remainder; the rule's value is the quotient. */
typedef struct {
    es_node state;
    es_node *remainders;
} division;

static es_node exact_quotient(es_graph *graph, es_node node, es_node qa, es_node qb,
                              const division *by)
{
    es_node_info info = graph->nodes[node];
    if (node == by->state)
        return ES_ONE;
    if (es_op_arity(info.op) == 0)
        return ES_NO_NODE;
    if (info.op == ES_OP_MUL && by->remainders[info.b] == ES_ZERO)
        return es_mul(graph, info.a, qb);
    if (by->remainders[info.a] != ES_ZERO)
        return ES_NO_NODE;
    switch (info.op) {
    case ES_OP_MUL:
    case ES_OP_DIV: return es_binary(graph, info.op, qa, info.b);
    case ES_OP_POW:
        return es_mul(graph, qa,
                      es_binary(graph, ES_OP_POW, info.a, es_sub(graph, info.b, ES_ONE)));
    default: return ES_NO_NODE;
    }
}

static es_node quotient_rule(es_graph *graph, es_node node, es_node qa, es_node qb, void *context)
{
    division *by = context;
    es_node_info info = graph->nodes[node];
    if (info.op == ES_OP_ADD || info.op == ES_OP_SUB || info.op == ES_OP_NEG) {
        by->remainders[node] =
            es_rebuild(graph, node, by->remainders[info.a],
                       info.op == ES_OP_NEG ? ES_NO_NODE : by->remainders[info.b]);
        return es_rebuild(graph, node, qa, qb);
    }
    es_node quotient = exact_quotient(graph, node, qa, qb, by);
    by->remainders[node] = quotient == ES_NO_NODE ? node : ES_ZERO;
    return quotient == ES_NO_NODE ? ES_ZERO : quotient;
}

es_node es_divide_by_state(es_graph *graph, es_node root, int state)
{
    division by = {.state = es_leaf(graph, ES_OP_STATE, state)};
    by.remainders = calloc((size_t)graph->count, sizeof *by.remainders);
    if (!by.remainders) {
        graph->failed = true;
        return ES_ZERO;
    }
    es_node quotient;
    es_rewrite(graph, &root, 1, quotient_rule, &by, &quotient);
    es_node remainder = by.remainders[root];
    free(by.remainders);
    return es_add(graph, quotient, es_div(graph, remainder, by.state));
}

static es_node collect_terms(es_graph *graph, es_node a, es_node b, bool sizes)
{
    es_node last = a > b ? a : b, sum = ES_ZERO;
    double *weights = calloc((size_t)last + 1, sizeof *weights);
    if (!weights) {
        graph->failed = true;
        return ES_ZERO;
    }
    weights[a] += 1;
    weights[b] -= 1;
    for (es_node node = last; node > ES_ZERO; node--) {
        es_node_info info = graph->nodes[node];
        if (weights[node] == 0)
            continue;
        if (info.op == ES_OP_NEG) {
            weights[info.a] -= weights[node];
        } else if (info.op == ES_OP_ADD || info.op == ES_OP_SUB) {
            weights[info.a] += weights[node];
            weights[info.b] += info.op == ES_OP_ADD ? weights[node] : -weights[node];
        } else {
            es_node term = es_mul(
                graph, es_constant(graph, sizes ? fabs(weights[node]) : weights[node]), node);
            sum = es_add(graph, sum, sizes ? es_unary(graph, ES_OP_ABS, term) : term);
        }
    }
    free(weights);
    return sum;
}

es_node es_difference(es_graph *graph, es_node a, es_node b)
{
    return collect_terms(graph, a, b, false);
}

es_node es_sum_of_sizes(es_graph *graph, es_node sum)
{
    return collect_terms(graph, sum, ES_ZERO, true);
}

int es_evident_sign(const es_graph *graph, es_node node)
{
    int *signs = calloc((size_t)node + 1, sizeof *signs);
    if (!signs)
        return 0;
    for (es_node at = 0; at <= node; at++) {
        const es_node_info *info = &graph->nodes[at];
        int arity = es_op_arity(info->op);
        int a = arity >= 1 ? signs[info->a] : 0, b = arity == 2 ? signs[info->b] : 0;
        switch (info->op) {
        case ES_OP_CONSTANT: signs[at] = (info->value > 0) - (info->value < 0); break;
        case ES_OP_PARAMETER:
        case ES_OP_STATE:
        case ES_OP_EXP: signs[at] = 1; break;
        case ES_OP_NEG: signs[at] = -a; break;
        case ES_OP_ADD: signs[at] = a == b ? a : 0; break;
        case ES_OP_SUB: signs[at] = a == -b ? a : 0; break;
        case ES_OP_MUL:
        case ES_OP_DIV: signs[at] = a * b; break;
        case ES_OP_SQRT:
        case ES_OP_POW: signs[at] = a > 0; break;
        default: break;
        }
    }
    int sign = signs[node];
    free(signs);
    return sign;
}
