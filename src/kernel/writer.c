#include "kernel/writer.h"

#include "expr/calculus.h"

#include <math.h>
#include <stdlib.h>

enum { MOVING = ES_USES_STATE | ES_USES_TIME | ES_USES_FACT };

int es_node_list_place(es_node_list *list, es_graph *graph, es_node node)
{
    for (int k = 0; k < list->count; k++)
        if (list->nodes[k] == node)
            return k;
    es_node *longer = realloc(list->nodes, ((size_t)list->count + 1) * sizeof *longer);
    graph->failed |= !longer;
    if (!longer)
        return 0;
    list->nodes = longer;
    longer[list->count] = node;
    return list->count++;
}

/* Returns how often each node is used below the roots, or with `as_divisor` divided by. */
static int *count_uses(const es_graph *graph, const es_node *roots, int count, bool as_divisor)
{
    bool *reached = es_graph_reach(graph, roots, count);
    int *uses = reached ? calloc((size_t)graph->count, sizeof *uses) : NULL;
    for (es_node node = 0; uses && node < graph->count; node++) {
        const es_node_info *info = &graph->nodes[node];
        int arity = reached[node] && (info->uses & MOVING) ? es_op_arity(info->op) : 0;
        if (arity >= 1 && !as_divisor)
            uses[info->a]++;
        if (arity == 2 && (!as_divisor || info->op == ES_OP_DIV))
            uses[info->b]++;
    }
    for (int i = 0; uses && i < count && !as_divisor; i++)
        uses[roots[i]]++;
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

void es_share_reciprocals(es_writer *w, es_node *roots, int count)
{
    int *divisions = count_uses(w->graph, roots, count, true);
    w->out->failed |= !divisions;
    if (divisions)
        es_rewrite(w->graph, roots, count, reciprocal_rule, divisions, roots);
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
static void write_operand(es_writer *w, es_node node, bool hoisting)
{
    const es_node_info *info = &w->graph->nodes[node];
    const char *part = w->one_vector ? ".v[d]" : "";
    if (info->op == ES_OP_CONSTANT) {
        write_number(w->out, info->value);
    } else if (hoisting && !(info->uses & MOVING)) {
        es_text_printf(w->out, "c[%d]%s", es_node_list_place(&w->constants, w->graph, node), part);
    } else if (es_op_arity(info->op) == 0) {
        static const char arrays[] = {
            [ES_OP_PARAMETER] = 'p', [ES_OP_STATE] = 'y', [ES_OP_TIME] = 't', [ES_OP_FACT] = 'x'};
        es_text_printf(w->out, "%c[%d]%s", arrays[info->op], info->a,
                       info->op == ES_OP_FACT ? part : "");
    } else {
        es_text_printf(w->out, "n%d", node);
    }
}

static void write_call(es_writer *w, es_node node, const char *name, const es_node *operands,
                       int count, bool hoisting)
{
    es_text_printf(w->out, "    const REAL n%d = OP(%s)(", node, name);
    for (int k = 0; k < count; k++) {
        write_operand(w, operands[k], hoisting);
        es_text_printf(w->out, k + 1 < count ? ", " : ");\n");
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

/* The operand of a sum that is a product used nowhere else, or ES_NO_NODE. */
static es_node fused_product(const es_writer *w, const int *uses, es_node node)
{
    const es_node_info *nodes = w->graph->nodes, *info = &nodes[node];
    if (info->op != ES_OP_ADD && info->op != ES_OP_SUB)
        return ES_NO_NODE;
    for (int k = 0; k < 2; k++) {
        es_node operand = k ? info->a : info->b;
        if (nodes[operand].op == ES_OP_MUL && (nodes[operand].uses & MOVING) && uses[operand] == 1)
            return operand;
    }
    return ES_NO_NODE;
}

static void write_node(es_writer *w, es_node node, es_node product, bool hoisting)
{
    const es_node_info *info = &w->graph->nodes[node];
    if (product == ES_NO_NODE) {
        write_call(w, node, operation_name(w->graph, info), (es_node[]){info->a, info->b},
                   es_op_arity(info->op), hoisting);
        return;
    }
    const es_node_info *factors = &w->graph->nodes[product];
    const char *name = product == info->a ? "mul_sub" : "sub_mul";
    write_call(w, node, info->op == ES_OP_ADD ? "mul_add" : name,
               (es_node[]){factors->a, factors->b, product == info->a ? info->b : info->a}, 3,
               hoisting);
}

void es_write_operations(es_writer *w, const es_node *roots, int count)
{
    int *uses = count_uses(w->graph, roots, count, false);
    es_node *products = calloc((size_t)w->graph->count, sizeof *products);
    bool ready = uses && products;
    w->out->failed |= !ready;
    for (es_node node = w->graph->count - 1; ready && node >= 0; node--) {
        products[node] = uses[node] ? fused_product(w, uses, node) : ES_NO_NODE;
        if (products[node] != ES_NO_NODE)
            uses[products[node]] = 0;
    }
    for (es_node node = 0; ready && node < w->graph->count; node++) {
        const es_node_info *info = &w->graph->nodes[node];
        if (!uses[node] || !(info->uses & MOVING) || !es_op_arity(info->op))
            continue;
        write_node(w, node, products[node], true);
    }
    free(uses);
    free(products);
}

void es_write_assignment(es_writer *w, const char *array, int index, es_node node)
{
    es_text_printf(w->out, "    %s[%d] = ", array, index);
    write_operand(w, node, true);
    es_text_printf(w->out, ";\n");
}

void es_write_prepare(es_writer *w)
{
    bool *reached = es_graph_reach(w->graph, w->constants.nodes, w->constants.count);
    w->out->failed |= !reached;
    es_text_printf(w->out, "\n#define REAL double\n#define OP(name) s_##name\n"
                           "static void prepare(const double *p, double *c)\n{\n"
                           "    (void)p, (void)c;\n");
    for (es_node node = 0; reached && node < w->graph->count; node++)
        if (reached[node] && es_op_arity(w->graph->nodes[node].op))
            write_node(w, node, ES_NO_NODE, false);
    for (int k = 0; k < w->constants.count; k++) {
        es_text_printf(w->out, "    c[%d] = ", k);
        write_operand(w, w->constants.nodes[k], false);
        es_text_printf(w->out, ";\n");
    }
    es_text_printf(w->out, "}\n#undef REAL\n#undef OP\n");
    free(reached);
}
