#include "kernel/emit.h"

#include "expr/calculus.h"

#include <stdlib.h>

enum { MOVING = ES_USES_STATE | ES_USES_TIME };

typedef struct {
    es_text *out;
    es_graph *graph;
    int *slots; /* of each node in the constants, plus one; 0 for none */
    es_node *constants;
    int constant_count;
    int *series_slots; /* while a series is written: where each node's history is, plus one */
    int series_count;
} emitter;

/* One generated function: its first `split` roots go to `out` and the rest to `x`. */
typedef struct {
    const char *head;
    es_node roots[ES_MAX_ENTRIES + ES_MAX_STATES];
    int count, split;
} routine;

/* Returns how often each node is used below the roots, or with `as_divisor` divided by. */
static int *count_uses(const es_graph *graph, const routine *r, bool as_divisor)
{
    bool *reached = es_graph_reach(graph, r->roots, r->count);
    int *uses = reached ? calloc((size_t)graph->count, sizeof *uses) : NULL;
    for (es_node node = 0; uses && node < graph->count; node++) {
        const es_node_info *info = &graph->nodes[node];
        int arity = reached[node] && (info->uses & MOVING) ? es_op_arity(info->op) : 0;
        if (arity >= 1 && !as_divisor)
            uses[info->a]++;
        if (arity == 2 && (!as_divisor || info->op == ES_OP_DIV))
            uses[info->b]++;
    }
    for (int i = 0; uses && i < r->count && !as_divisor; i++)
        uses[r->roots[i]]++;
    free(reached);
    return uses;
}

static es_node reciprocal_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    const int *divisions = context;
    es_node_info info = graph->nodes[node];
    if (info.op == ES_OP_DIV && (info.uses & MOVING) &&
        (divisions[info.b] > 1 || !(graph->nodes[b].uses & MOVING)))
        return es_mul(graph, a, es_div(graph, ES_ONE, b));
    return es_rebuild(graph, node, a, b);
}

/* Division is the slowest operation: a divisor that is fixed or shared is inverted once. */
static void share_reciprocals(emitter *e, routine *r)
{
    int *divisions = count_uses(e->graph, r, true);
    e->out->failed |= !divisions;
    if (divisions)
        es_rewrite(e->graph, r->roots, r->count, reciprocal_rule, divisions, r->roots);
    free(divisions);
}

static void write_number(es_text *out, double value)
{
    if (isfinite(value))
        es_text_printf(out, "OP(constant)(%a)", value);
    else
        es_text_printf(out, "OP(constant)(%s)",
                       isnan(value) ? "NAN" : (value > 0 ? "INFINITY" : "-INFINITY"));
}

/* `hoisting`: a value that depends on parameters alone is read from the constants. */
static void write_operand(emitter *e, es_node node, bool hoisting)
{
    const es_node_info *info = &e->graph->nodes[node];
    if (info->op == ES_OP_CONSTANT) {
        write_number(e->out, info->value);
    } else if (hoisting && !(info->uses & MOVING)) {
        if (!e->slots[node]) {
            e->constants[e->constant_count++] = node;
            e->slots[node] = e->constant_count;
        }
        es_text_printf(e->out, "c[%d]", e->slots[node] - 1);
    } else if (es_op_arity(info->op) == 0) {
        const char *array = info->op == ES_OP_STATE ? "y" : (info->op == ES_OP_TIME ? "t" : "p");
        es_text_printf(e->out, "%s[%d]", array, info->a);
    } else {
        es_text_printf(e->out, "n%d", node);
    }
}

static void write_call(emitter *e, es_node node, const char *name, const es_node *operands,
                       int count, bool hoisting)
{
    es_text_printf(e->out, "    const REAL n%d = OP(%s)(", node, name);
    for (int k = 0; k < count; k++) {
        write_operand(e, operands[k], hoisting);
        es_text_printf(e->out, k + 1 < count ? ", " : ");\n");
    }
}

/* The constant below which a node cannot fall, or minus infinity. */
static double floor_of(const es_graph *graph, es_node node)
{
    const es_node_info *info = &graph->nodes[node];
    bool floored = info->op == ES_OP_MAX && graph->nodes[info->a].op == ES_OP_CONSTANT;
    return floored ? graph->nodes[info->a].value : -INFINITY;
}

static const char *operation_name(const es_graph *graph, const es_node_info *info)
{
    if (info->op == ES_OP_EXP && floor_of(graph, info->a) >= -700)
        return "exp_of_floored";
    if (info->op == ES_OP_LOG && floor_of(graph, info->a) >= 1e-300)
        return "log_in_range";

    static const char *const names[] = {
        [ES_OP_NEG] = "neg",   [ES_OP_EXP] = "exp", [ES_OP_LOG] = "log", [ES_OP_SQRT] = "sqrt",
        [ES_OP_ABS] = "abs",   [ES_OP_SIN] = "sin", [ES_OP_COS] = "cos", [ES_OP_TANH] = "tanh",
        [ES_OP_STEP] = "step", [ES_OP_ADD] = "add", [ES_OP_SUB] = "sub", [ES_OP_MUL] = "mul",
        [ES_OP_DIV] = "div",   [ES_OP_POW] = "pow", [ES_OP_MIN] = "min", [ES_OP_MAX] = "max",
        [ES_OP_OR] = NULL};
    return names[info->op];
}

static bool is_nonlinear(const es_node_info *nodes, es_node node)
{
    const es_node_info *info = &nodes[node];
    return (info->op == ES_OP_DIV || (info->op == ES_OP_MUL && nodes[info->a].states)) &&
           nodes[info->b].states;
}

/* The operand of a sum that is a product used nowhere else, or ES_NO_NODE. */
static es_node fused_product(const emitter *e, const int *uses, es_node node)
{
    const es_node_info *nodes = e->graph->nodes, *info = &nodes[node];
    if (info->op != ES_OP_ADD && info->op != ES_OP_SUB)
        return ES_NO_NODE;
    for (int k = 0; k < 2; k++) {
        es_node operand = k ? info->a : info->b;
        bool convolved = e->series_slots && is_nonlinear(nodes, operand);
        if (!convolved && nodes[operand].op == ES_OP_MUL && (nodes[operand].uses & MOVING) &&
            uses[operand] == 1)
            return operand;
    }
    return ES_NO_NODE;
}

static void write_node(emitter *e, es_node node, es_node product, bool hoisting)
{
    const es_node_info *info = &e->graph->nodes[node];
    if (product == ES_NO_NODE) {
        write_call(e, node, operation_name(e->graph, info), (es_node[]){info->a, info->b},
                   es_op_arity(info->op), hoisting);
        return;
    }
    const es_node_info *factors = &e->graph->nodes[product];
    const char *name = product == info->a ? "mul_sub" : "sub_mul";
    write_call(e, node, info->op == ES_OP_ADD ? "mul_add" : name,
               (es_node[]){factors->a, factors->b, product == info->a ? info->b : info->a}, 3,
               hoisting);
}

static void write_series_node(emitter *e, es_node node, es_node product)
{
    const es_node_info *info = &e->graph->nodes[node];
    const int *slots = e->series_slots;
    if (!is_nonlinear(e->graph->nodes, node)) {
        write_node(e, node, product, true);
    } else if (info->op == ES_OP_MUL) {
        es_text_printf(e->out, "    const REAL n%d = OP(convolve)(y, k, %d, %d, 0);\n", node,
                       slots[info->a] - 1, slots[info->b] - 1);
    } else {
        es_text_printf(e->out, "    const REAL n%d = OP(deconvolve)(y, k, ", node);
        write_operand(e, info->a, true);
        es_text_printf(e->out, ", %d, %d);\n", slots[info->b] - 1, slots[node] - 1);
    }
    if (slots[node])
        es_text_printf(e->out, "    y[%d] = n%d;\n", slots[node] - 1, node);
}

/* Writes every operation below the roots, but not the roots' assignments. */
static void write_operations(emitter *e, const routine *r)
{
    int *uses = count_uses(e->graph, r, false);
    es_node *products = calloc((size_t)e->graph->count, sizeof *products);
    bool ready = uses && products;
    e->out->failed |= !ready;
    for (es_node node = e->graph->count - 1; ready && node >= 0; node--) {
        products[node] = uses[node] ? fused_product(e, uses, node) : ES_NO_NODE;
        if (products[node] != ES_NO_NODE)
            uses[products[node]] = 0;
    }
    for (es_node node = 0; ready && node < e->graph->count; node++) {
        const es_node_info *info = &e->graph->nodes[node];
        if (!uses[node] || !(info->uses & MOVING) || !es_op_arity(info->op))
            continue;
        if (e->series_slots)
            write_series_node(e, node, products[node]);
        else
            write_node(e, node, products[node], true);
    }
    free(uses);
    free(products);
}

static void write_routine(emitter *e, const routine *r)
{
    es_text_printf(e->out,
                   "\nLINKAGE void OP(%s)(const REAL *restrict c, const REAL *restrict t,\n"
                   "    const REAL *restrict y, REAL *restrict out, REAL *restrict x)\n"
                   "{\n    (void)c, (void)t, (void)y, (void)x;\n",
                   r->head);
    write_operations(e, r);
    /* A large Jacobian is mostly zeros, which compile faster in one go. */
    bool cleared = r->split > 25;
    if (cleared)
        es_text_printf(e->out, "    __builtin_memset(out, 0, %d * sizeof *out);\n", r->split);
    for (int i = 0; i < r->count; i++) {
        if (cleared && i < r->split && r->roots[i] == ES_ZERO)
            continue;
        es_text_printf(e->out, "    %s[%d] = ", i < r->split ? "out" : "x",
                       i < r->split ? i : i - r->split);
        write_operand(e, r->roots[i], true);
        es_text_printf(e->out, ";\n");
    }
    es_text_printf(e->out, "}\n");
}

/* A constant has a term of order 0 only, so it is multiplied by t, which is then 1 and later 0. */
static es_node as_series(es_graph *graph, es_node node)
{
    return graph->nodes[node].states ? node : es_mul(graph, es_leaf(graph, ES_OP_TIME, 0), node);
}

static es_node series_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    es_node_info info = graph->nodes[node];
    bool adds = info.op == ES_OP_ADD || info.op == ES_OP_SUB;
    if (!(info.uses & MOVING) || info.op == ES_OP_STATE)
        return node;
    *(bool *)context &=
        adds || info.op == ES_OP_MUL || info.op == ES_OP_DIV || info.op == ES_OP_NEG;
    if (adds || info.op == ES_OP_DIV)
        a = as_series(graph, a);
    return es_rebuild(graph, node, a, adds ? as_series(graph, b) : b);
}

/* Gives a slot to the states, and to each node whose lower orders are needed again. Returns the
 * number of nonlinear operations. */
static int place_series(emitter *e, const routine *r, const bool *reached)
{
    const es_node_info *nodes = e->graph->nodes;
    int nonlinear = 0;
    e->series_count = r->count;
    for (es_node node = 0; node < e->graph->count; node++) {
        if (nodes[node].op == ES_OP_STATE)
            e->series_slots[node] = nodes[node].a + 1;
        if (!reached[node] || !is_nonlinear(nodes, node))
            continue;
        nonlinear++;
        es_node kept[] = {nodes[node].op == ES_OP_DIV ? node : nodes[node].a, nodes[node].b};
        for (int k = 0; k < 2; k++)
            if (!e->series_slots[kept[k]])
                e->series_slots[kept[k]] = ++e->series_count;
    }
    return nonlinear;
}

/* Writes the Taylor recurrence, if the rates are rational and it is the cheaper method: a nonlinear
 * operation costs it about what a state costs the Runge-Kutta pair. */
static void write_series(emitter *e, routine *r)
{
    bool rational = true;
    es_rewrite(e->graph, r->roots, r->count, series_rule, &rational, r->roots);
    for (int i = 0; i < r->count; i++)
        r->roots[i] = as_series(e->graph, r->roots[i]);
    bool *reached = es_graph_reach(e->graph, r->roots, r->count);
    e->series_slots = calloc((size_t)e->graph->count, sizeof *e->series_slots);
    e->out->failed |= !reached || !e->series_slots;
    if (rational && reached && e->series_slots && place_series(e, r, reached) <= r->count) {
        es_text_printf(
            e->out,
            "\n#ifdef IN_LANES\nINLINE void OP(series)(const REAL *restrict c, const REAL "
            "*restrict t,\n"
            "    REAL *restrict y, REAL *restrict out, const REAL *restrict stride, int k)\n{\n");
        write_operations(e, r);
        for (int i = 0; i < r->count; i++) {
            es_text_printf(e->out, "    out[%d] = OP(mul)(*stride, ", i);
            write_operand(e, r->roots[i], true);
            es_text_printf(e->out, ");\n");
        }
        es_text_printf(e->out, "}\n#endif\n");
    } else {
        e->series_count = 0;
    }
    free(reached);
    free(e->series_slots);
    e->series_slots = NULL;
}

static void write_prepare(emitter *e)
{
    bool *reached = es_graph_reach(e->graph, e->constants, e->constant_count);
    e->out->failed |= !reached;
    es_text_printf(e->out, "\n#define REAL double\n#define OP(name) s_##name\n"
                           "static void prepare(const double *p, double *c)\n{\n"
                           "    (void)p, (void)c;\n");
    for (es_node node = 0; reached && node < e->graph->count; node++)
        if (reached[node] && es_op_arity(e->graph->nodes[node].op))
            write_node(e, node, ES_NO_NODE, false);
    for (int k = 0; k < e->constant_count; k++) {
        es_text_printf(e->out, "    c[%d] = ", k);
        write_operand(e, e->constants[k], false);
        es_text_printf(e->out, ";\n");
    }
    es_text_printf(e->out, "}\n#undef REAL\n#undef OP\n");
    free(reached);
}

/* Which entries of the Jacobian's LU factors can be non-zero. */
static void write_fill(es_text *out, const es_flow *flow)
{
    uint32_t rows[ES_MAX_STATES];
    es_text_printf(out, "static const uint32_t filled[] __attribute__((unused)) = {");
    for (int i = 0; i < flow->n; i++) {
        rows[i] = 1U << i;
        for (int j = 0; j < flow->n; j++)
            rows[i] |= (uint32_t)(flow->jacobian[i * flow->n + j] != ES_ZERO) << j;
        for (int k = 0; k < i; k++)
            if (rows[i] >> k & 1)
                rows[i] |= rows[k] >> k << k;
        es_text_printf(out, "%uU, ", rows[i]);
    }
    es_text_printf(out, "};\n");
}

static void write_sizes(const emitter *e, const es_flow *flow, es_kernel_needs needs)
{
    es_text_printf(e->out,
                   "#define STATES %d\n#define WATCHED %d\n#define CONSTANTS %d\n"
                   "#define LOGARITHMS %uU\n#define USES_TIME %d\n#define HAS_LANES %d\n"
                   "#define WATCHES_FATE %d\n#define WATCHES_TURNS %d\n#define SERIES %d\n",
                   flow->n, flow->watched_count, e->constant_count, flow->logarithms,
                   flow->jacobian_size > flow->n * flow->n, needs.lanes, needs.fate, needs.turns,
                   e->series_count);
    write_fill(e->out, flow);
}

int es_emit_model(es_text *source, es_graph *graph, const es_flow *flow, es_kernel_needs needs)
{
    int n = flow->n;
    routine routines[] = {{"rates", {0}, n + flow->watched_count, n},
                          {"jacobian", {0}, flow->jacobian_size, flow->jacobian_size}};
    memcpy(routines[0].roots, flow->rates, sizeof flow->rates);
    memcpy(routines[0].roots + n, flow->watched, sizeof flow->watched);
    memcpy(routines[1].roots, flow->jacobian, sizeof flow->jacobian);
    /* Without logarithms the free states are y itself. */
    if (!flow->logarithms && flow->watched_count == n)
        routines[0].count = n;
    emitter e = {.out = source, .graph = graph};
    for (int k = 0; k < 2; k++)
        share_reciprocals(&e, &routines[k]);
    /* Only parameters' nodes get slots, and a series adds none of those. */
    e.slots = calloc((size_t)graph->count, sizeof *e.slots);
    e.constants = calloc((size_t)graph->count, sizeof *e.constants);
    if (e.slots && e.constants) {
        es_text_printf(source, "/* Generated by episweep. */\n#ifdef REAL\n");
        for (int k = 0; k < 2; k++)
            write_routine(&e, &routines[k]);
        routines[0].count = n;
        if (needs.lanes && !needs.fate && !flow->logarithms)
            write_series(&e, &routines[0]);
        es_text_printf(source, "\n#else\n");
        write_sizes(&e, flow, needs);
        write_prepare(&e);
        es_text_printf(source, "#endif\n");
    } else {
        source->failed = true;
    }
    free(e.slots);
    free(e.constants);
    return e.constant_count;
}
