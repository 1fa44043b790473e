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

static const char *operation_name(es_op op)
{
    static const char *const names[] = {
        [ES_OP_NEG] = "neg",   [ES_OP_EXP] = "exp", [ES_OP_LOG] = "log", [ES_OP_SQRT] = "sqrt",
        [ES_OP_ABS] = "abs",   [ES_OP_SIN] = "sin", [ES_OP_COS] = "cos", [ES_OP_TANH] = "tanh",
        [ES_OP_STEP] = "step", [ES_OP_ADD] = "add", [ES_OP_SUB] = "sub", [ES_OP_MUL] = "mul",
        [ES_OP_DIV] = "div",   [ES_OP_POW] = "pow", [ES_OP_MIN] = "min", [ES_OP_MAX] = "max",
        [ES_OP_OR] = NULL};
    return names[op];
}

/* The operand of a sum that is a product used nowhere else, or ES_NO_NODE. */
static es_node fused_product(const emitter *e, const int *uses, es_node node)
{
    const es_node_info *nodes = e->graph->nodes, *info = &nodes[node];
    if (info->op != ES_OP_ADD && info->op != ES_OP_SUB)
        return ES_NO_NODE;
    for (int k = 0; k < 2; k++) {
        es_node operand = k ? info->a : info->b;
        if (nodes[operand].op == ES_OP_MUL && (nodes[operand].uses & MOVING) && uses[operand] == 1)
            return operand;
    }
    return ES_NO_NODE;
}

static void write_node(emitter *e, es_node node, es_node product, bool hoisting)
{
    const es_node_info *info = &e->graph->nodes[node];
    if (product == ES_NO_NODE) {
        write_call(e, node, operation_name(info->op), (es_node[]){info->a, info->b},
                   es_op_arity(info->op), hoisting);
        return;
    }
    const es_node_info *factors = &e->graph->nodes[product];
    const char *name = product == info->a ? "mul_sub" : "sub_mul";
    write_call(e, node, info->op == ES_OP_ADD ? "mul_add" : name,
               (es_node[]){factors->a, factors->b, product == info->a ? info->b : info->a}, 3,
               hoisting);
}

static void write_routine(emitter *e, const routine *r)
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
    es_text_printf(e->out,
                   "\nLINKAGE void OP(%s)(const REAL *restrict c, const REAL *restrict t,\n"
                   "    const REAL *restrict y, REAL *restrict out, REAL *restrict x)\n"
                   "{\n    (void)c, (void)t, (void)y, (void)x;\n",
                   r->head);
    for (es_node node = 0; ready && node < e->graph->count; node++) {
        const es_node_info *info = &e->graph->nodes[node];
        if (uses[node] && (info->uses & MOVING) && es_op_arity(info->op))
            write_node(e, node, products[node], true);
    }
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
    free(uses);
    free(products);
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
                   "#define WATCHES_FATE %d\n#define WATCHES_TURNS %d\n",
                   flow->n, flow->watched_count, e->constant_count, flow->logarithms,
                   flow->jacobian_size > flow->n * flow->n, needs.lanes, needs.fate, needs.turns);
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
    emitter e = {source, graph, NULL, NULL, 0};
    for (int k = 0; k < 2; k++)
        share_reciprocals(&e, &routines[k]);
    e.slots = calloc((size_t)graph->count, sizeof *e.slots);
    e.constants = calloc((size_t)graph->count, sizeof *e.constants);
    if (e.slots && e.constants) {
        es_text_printf(source, "/* Generated by episweep. */\n#ifdef REAL\n");
        for (int k = 0; k < 2; k++)
            write_routine(&e, &routines[k]);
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
