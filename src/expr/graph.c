#include "expr/graph.h"

#include "base/hash.h"
#include "base/limits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* The table has twice the capacity in slots, so probing always ends. */
static es_node *find_slot(const es_graph *graph, const es_node_info *key)
{
    uint64_t hash = es_hash_word(key->op, (uint64_t)(uint32_t)key->a << 32 | (uint32_t)key->b);
    size_t mask = 2 * (size_t)graph->capacity - 1;
    for (size_t at = es_hash_word(hash, bits_of(key->value)) & mask;; at = (at + 1) & mask) {
        es_node *slot = &graph->table[at];
        if (*slot == ES_NO_NODE)
            return slot;
        const es_node_info *node = &graph->nodes[*slot];
        if (node->op == key->op && node->a == key->a && node->b == key->b &&
            bits_of(node->value) == bits_of(key->value))
            return slot;
    }
}

static bool resize(es_graph *graph, int capacity, const es_node_info *from)
{
    es_node_info *nodes = calloc((size_t)capacity, sizeof *nodes);
    es_node *table = malloc(2 * (size_t)capacity * sizeof *table);
    if (!nodes || !table) {
        free(nodes);
        free(table);
        return false;
    }
    if (from)
        memcpy(nodes, from, (size_t)graph->count * sizeof *nodes);
    memset(table, 0xff, 2 * (size_t)capacity * sizeof *table);
    free(graph->nodes);
    free(graph->table);
    graph->nodes = nodes;
    graph->table = table;
    graph->capacity = capacity;
    for (es_node node = 0; node < graph->count; node++)
        *find_slot(graph, &nodes[node]) = node;
    return true;
}

static es_node intern(es_graph *graph, es_node_info key)
{
    if (graph->count == graph->capacity &&
        (graph->capacity >= ES_MAX_NODES || !resize(graph, 2 * graph->capacity, graph->nodes))) {
        graph->failed = true;
        return ES_ZERO;
    }
    es_node *slot = find_slot(graph, &key);
    if (*slot == ES_NO_NODE) {
        *slot = graph->count++;
        graph->nodes[*slot] = key;
    }
    return *slot;
}

es_graph *es_graph_create(void)
{
    es_graph *graph = calloc(1, sizeof *graph);
    if (!graph || !resize(graph, 256, NULL)) {
        free(graph);
        return NULL;
    }
    es_constant(graph, 0);
    es_constant(graph, 1);
    return graph;
}

es_graph *es_graph_copy(const es_graph *graph)
{
    es_graph *copy = calloc(1, sizeof *copy);
    if (!copy)
        return NULL;
    copy->count = graph->count;
    copy->failed = graph->failed;
    if (!resize(copy, graph->capacity, graph->nodes)) {
        free(copy);
        return NULL;
    }
    return copy;
}

void es_graph_destroy(es_graph *graph)
{
    if (!graph)
        return;
    free(graph->nodes);
    free(graph->table);
    free(graph);
}

es_node es_constant(es_graph *graph, double value)
{
    /* Adding zero turns -0 into +0, so that there is one zero. */
    return intern(graph, (es_node_info){ES_OP_CONSTANT, ES_NO_NODE, ES_NO_NODE, value + 0.0, 0, 0});
}

es_node es_leaf(es_graph *graph, es_op op, int index)
{
    unsigned uses = 1U << (op - ES_OP_PARAMETER);
    uint32_t states = op == ES_OP_STATE ? 1U << index : 0;
    return intern(graph, (es_node_info){op, index, ES_NO_NODE, 0, uses, states});
}

es_node es_unary(es_graph *graph, es_op op, es_node a)
{
    es_node_info x = graph->nodes[a];
    if (x.op == ES_OP_CONSTANT)
        return es_constant(graph, es_op_apply(op, x.value, 0));
    if (op == ES_OP_NEG && x.op == ES_OP_NEG)
        return x.a;
    return intern(graph, (es_node_info){op, a, ES_NO_NODE, 0, x.uses, x.states});
}

static es_node simplify_product(es_graph *graph, es_op op, es_node a, es_node b)
{
    const es_node_info *x = &graph->nodes[a], *y = &graph->nodes[b];
    if (a == ES_ZERO || b == ES_ONE)
        return a;
    if (y->op == ES_OP_CONSTANT && y->value == -1)
        return es_unary(graph, ES_OP_NEG, a);
    if (op == ES_OP_DIV)
        return ES_NO_NODE;
    if (b == ES_ZERO || a == ES_ONE)
        return b;
    if (x->op == ES_OP_CONSTANT && x->value == -1)
        return es_unary(graph, ES_OP_NEG, b);
    return ES_NO_NODE;
}

/* Returns a simpler node for `a op b`, or ES_NO_NODE. */
static es_node simplify(es_graph *graph, es_op op, es_node a, es_node b)
{
    switch (op) {
    case ES_OP_ADD:
        if (a == ES_ZERO)
            return b;
        return b == ES_ZERO ? a : ES_NO_NODE;
    case ES_OP_SUB:
        if (a == ES_ZERO)
            return es_unary(graph, ES_OP_NEG, b);
        if (a == b && !(graph->nodes[a].uses & ES_USES_FACT))
            return ES_ZERO;
        return b == ES_ZERO ? a : ES_NO_NODE;
    case ES_OP_MUL:
    case ES_OP_DIV: return simplify_product(graph, op, a, b);
    case ES_OP_POW:
        if (b == ES_ZERO || a == ES_ONE)
            return ES_ONE;
        return b == ES_ONE ? a : ES_NO_NODE;
    default: return ES_NO_NODE;
    }
}

es_node es_binary(es_graph *graph, es_op op, es_node a, es_node b)
{
    es_node_info x = graph->nodes[a], y = graph->nodes[b];
    if (x.op == ES_OP_CONSTANT && y.op == ES_OP_CONSTANT)
        return es_constant(graph, es_op_apply(op, x.value, y.value));
    es_node simpler = simplify(graph, op, a, b);
    if (simpler != ES_NO_NODE)
        return simpler;
    bool swap = (op == ES_OP_ADD || op == ES_OP_MUL) && a > b;
    return intern(graph, (es_node_info){op, swap ? b : a, swap ? a : b, 0, x.uses | y.uses,
                                        x.states | y.states});
}

static double compare(es_op op, double a, double b)
{
    switch (op) {
    case ES_OP_LT: return a < b;
    case ES_OP_LE: return a <= b;
    case ES_OP_EQ: return a == b;
    case ES_OP_NE: return a != b;
    default: return a == b || (isfinite(a - b) && fabs(a - b) <= 1e-8 * fmax(fabs(a), fabs(b)));
    }
}

double es_op_apply(es_op op, double a, double b)
{
    switch (op) {
    case ES_OP_NEG: return -a;
    case ES_OP_EXP: return exp(a);
    case ES_OP_LOG: return log(a);
    case ES_OP_SQRT: return sqrt(a);
    case ES_OP_ABS: return fabs(a);
    case ES_OP_SIN: return sin(a);
    case ES_OP_COS: return cos(a);
    case ES_OP_TANH: return tanh(a);
    case ES_OP_STEP: return isnan(a) ? a : a >= 0;
    case ES_OP_NOT: return isnan(a) ? a : a == 0;
    case ES_OP_ADD: return a + b;
    case ES_OP_SUB: return a - b;
    case ES_OP_MUL: return a * b;
    case ES_OP_DIV: return a / b;
    case ES_OP_POW: return pow(a, b);
    case ES_OP_MIN: return a < b || isnan(a) ? a : b;
    case ES_OP_MAX: return a > b || isnan(a) ? a : b;
    case ES_OP_AND: return a == 0 || b == 0 ? 0 : a * b;
    case ES_OP_OR: return a == 1 || b == 1 ? 1 : a + b;
    default: return isnan(a) || isnan(b) ? NAN : compare(op, a, b);
    }
}

bool *es_graph_reach(const es_graph *graph, const es_node *roots, int count)
{
    bool *reached = calloc((size_t)graph->count, sizeof *reached);
    if (!reached)
        return NULL;
    for (int i = 0; i < count; i++)
        reached[roots[i]] = true;
    for (es_node node = graph->count - 1; node >= 0; node--) {
        const es_node_info *info = &graph->nodes[node];
        int arity = reached[node] ? es_op_arity(info->op) : 0;
        if (arity >= 1)
            reached[info->a] = true;
        if (arity == 2)
            reached[info->b] = true;
    }
    return reached;
}
