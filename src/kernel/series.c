/* Order k > 0 of a product AB is A0 Bk + Ak B0 plus a middle sum over the orders in between. So a
 * rate's order k is linear in the states' order k and in the middle sums, with factors that order 0
 * fixes. The middle sums are most of the work, and are shared wherever they differ only in scale.
 *
 * In the recurrence, state leaves stand for order k, time leaves for middle sums, and facts for the
 * factors. */
#include "kernel/series.h"

#include "base/limits.h"
#include "expr/calculus.h"

#include <stdlib.h>

enum { FEW_STATES = 4 };

typedef struct {
    es_node_list kept, factors;
    es_node *orders; /* [node]: its order k */
    int middles[ES_MAX_STATES][2], middle_count;
    int n;
    bool suitable;
} recurrence;

/* Above order 0, a node is its `base` times a `scale` that depends on parameters alone. */
typedef struct {
    es_node scale, base;
} multiple;

static multiple strip(es_graph *graph, es_node node, bool constants_too)
{
    for (multiple m = {ES_ONE, node};;) {
        es_node_info info = graph->nodes[m.base];
        int arity = es_op_arity(info.op);
        bool left = arity > 0 && graph->nodes[info.a].states;
        bool right = arity == 2 && graph->nodes[info.b].states;
        bool adds = info.op == ES_OP_ADD || info.op == ES_OP_SUB;
        if (left == right || (info.op == ES_OP_DIV && right) || (adds && !constants_too))
            return m;
        if (info.op == ES_OP_NEG || (info.op == ES_OP_SUB && right))
            m.scale = es_neg(graph, m.scale);
        else if (!adds)
            m.scale = es_binary(graph, info.op, m.scale, left ? info.b : info.a);
        m.base = left ? info.a : info.b;
    }
}

/* A saturating term AB/(1 + cA) needs one middle sum as A(B/(1 + cA)), and two as it stands. */
static es_node regroup_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    es_node_info info = graph->nodes[node];
    bool rational = info.op == ES_OP_STATE || info.op == ES_OP_NEG ||
                    (info.op >= ES_OP_ADD && info.op <= ES_OP_DIV);
    recurrence *r = context;
    r->suitable &= !(info.uses & ES_USES_TIME) && (rational || !info.states);
    if (r->suitable && info.op == ES_OP_DIV && graph->nodes[a].states && graph->nodes[b].states) {
        multiple above = strip(graph, a, false);
        es_node_info product = graph->nodes[above.base];
        for (int k = 0; k < 2 && product.op == ES_OP_MUL; k++) {
            es_node own = k ? product.a : product.b, other = k ? product.b : product.a;
            if (strip(graph, own, true).base == strip(graph, b, true).base)
                return es_mul(graph, es_mul(graph, above.scale, own), es_div(graph, other, b));
        }
    }
    return es_rebuild(graph, node, a, b);
}

static es_node middle_sum(es_graph *graph, recurrence *r, es_node a, es_node b)
{
    int first = es_node_list_place(&r->kept, graph, a < b ? a : b);
    int second = es_node_list_place(&r->kept, graph, a < b ? b : a), k = 0;
    while (k < r->middle_count && (r->middles[k][0] != first || r->middles[k][1] != second))
        k++;
    /* A middle sum costs about what a state costs the Runge-Kutta pair. */
    r->suitable &= k < r->n;
    if (k == r->middle_count && r->suitable) {
        r->middles[k][0] = first;
        r->middles[r->middle_count++][1] = second;
    }
    return es_leaf(graph, ES_OP_TIME, k);
}

/* `factor` is taken at order 0. */
static es_node term(es_graph *graph, recurrence *r, es_node factor, es_node order)
{
    if (graph->nodes[factor].states)
        factor = es_leaf(graph, ES_OP_FACT, es_node_list_place(&r->factors, graph, factor));
    return es_mul(graph, factor, order);
}

static es_node product_order(es_graph *graph, recurrence *r, es_node a, es_node b)
{
    multiple x = strip(graph, a, true), y = strip(graph, b, true);
    es_node of_x = es_mul(graph, x.scale, b), of_y = es_mul(graph, y.scale, a);
    es_node sum =
        term(graph, r, es_mul(graph, x.scale, y.scale), middle_sum(graph, r, x.base, y.base));
    if (x.base == y.base)
        return es_add(graph, sum, term(graph, r, es_add(graph, of_x, of_y), r->orders[x.base]));
    sum = es_add(graph, sum, term(graph, r, of_x, r->orders[x.base]));
    return es_add(graph, sum, term(graph, r, of_y, r->orders[y.base]));
}

static es_node quotient_order(es_graph *graph, recurrence *r, es_node quotient)
{
    es_node_info info = graph->nodes[quotient];
    multiple x = strip(graph, info.a, true), y = strip(graph, info.b, true);
    es_node inverse = es_div(graph, ES_ONE, info.b);
    es_node pull = es_mul(graph, es_neg(graph, y.scale), inverse);
    es_node sum = term(graph, r, pull, middle_sum(graph, r, quotient, y.base));
    sum = es_add(graph, sum, term(graph, r, es_mul(graph, pull, quotient), r->orders[y.base]));
    if (!graph->nodes[info.a].states)
        return sum;
    return es_add(graph, sum, term(graph, r, es_mul(graph, x.scale, inverse), r->orders[x.base]));
}

static es_node order_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    recurrence *r = context;
    es_node_info info = graph->nodes[node];
    if (!info.states)
        return ES_ZERO;
    multiple m = strip(graph, node, true);
    if (m.base != node)
        r->orders[node] = es_mul(graph, m.scale, r->orders[m.base]);
    else if (info.op == ES_OP_MUL)
        r->orders[node] = product_order(graph, r, info.a, info.b);
    else if (info.op == ES_OP_DIV)
        r->orders[node] = quotient_order(graph, r, node);
    else
        r->orders[node] = es_rebuild(graph, node, a, b);
    return r->orders[node];
}

/* One factor for each leaf, with the leaves that are ready first at the start of the sum. */
static es_node multiply_out(es_graph *graph, recurrence *r, es_node order, int own,
                            const es_node *nested_factors)
{
    es_node sum = ES_ZERO;
    for (int k = 0; k < r->middle_count + r->n; k++) {
        int state = (own + r->middle_count + r->n - 1 - k) % r->n;
        es_node factor, leaf = k < r->middle_count ? es_leaf(graph, ES_OP_TIME, k)
                                                   : es_leaf(graph, ES_OP_STATE, state);
        es_differentiate(graph, &order, 1, leaf, &factor);
        es_substitute(graph, &factor, 1, ES_OP_FACT, nested_factors, &factor);
        sum = es_add(graph, sum, term(graph, r, factor, leaf));
    }
    return sum;
}

/* With few states the processor waits for each result in turn, so a short chain of operations
 * counts for more than shared terms do. */
static void flatten(es_graph *graph, recurrence *r, es_node *orders)
{
    es_node_list nested = r->factors;
    r->factors = (es_node_list){0};
    for (int i = 0; i < r->kept.count; i++)
        orders[i] = multiply_out(graph, r, orders[i], i, nested.nodes);
    free(nested.nodes);
}

static void write_first_order(es_writer *w, const recurrence *r, es_node *roots)
{
    int count = r->n + r->factors.count;
    for (int k = 0; k < r->factors.count; k++)
        roots[r->n + k] = r->factors.nodes[k];
    es_text_printf(w->out,
                   "INLINE void begin_series(const vec *restrict c, const vec *restrict y,\n"
                   "    vec *restrict out, vec *restrict x)\n{\n");
    es_share_reciprocals(w, roots, count);
    es_write_operations(w, roots, count);
    for (int i = 0; i < count; i++)
        es_write_assignment(w, i < r->n ? "out" : "x", i < r->n ? i : i - r->n, roots[i]);
    es_text_printf(w->out, "}\n");
}

static void write_next_order(es_writer *w, const recurrence *r, const es_node *roots)
{
    es_text_printf(w->out,
                   "#undef REAL\n#undef OP\n#define REAL native\n#define OP(name) n_##name\n"
                   "INLINE void extend_series(const vec *restrict c, native *restrict y,\n"
                   "    native *restrict out, const vec *restrict x, int k, int d)\n{\n"
                   "    native t[%d];\n",
                   r->middle_count + 1);
    for (int k = 0; k < r->middle_count; k++)
        es_text_printf(w->out, "    t[%d] = n_middle_sum(y, k, %d, %d);\n", k, r->middles[k][0],
                       r->middles[k][1]);
    w->one_vector = true;
    es_write_operations(w, roots, r->kept.count);
    for (int i = 0; i < r->kept.count; i++)
        es_write_assignment(w, i < r->n ? "out" : "y", i, roots[i]);
    w->one_vector = false;
    es_text_printf(w->out, "}\n");
}

es_series_sizes es_write_series(es_writer *w, const es_node *rates, int n)
{
    es_graph *graph = w->graph;
    recurrence r = {.n = n, .suitable = true};
    es_node regrouped[ES_MAX_STATES], orders[3 * ES_MAX_STATES];
    es_series_sizes sizes = {0, 0};
    for (int i = 0; i < n; i++)
        es_node_list_place(&r.kept, graph, es_leaf(graph, ES_OP_STATE, i));
    es_rewrite(graph, rates, n, regroup_rule, &r, regrouped);
    r.orders = calloc((size_t)graph->count, sizeof *r.orders);
    if (r.orders && r.suitable) {
        es_rewrite(graph, regrouped, n, order_rule, &r, orders);
        for (int i = n; i < r.kept.count && r.suitable; i++)
            orders[i] = r.orders[r.kept.nodes[i]];
        if (r.suitable && n <= FEW_STATES && !graph->failed)
            flatten(graph, &r, orders);
    }
    es_node *roots = calloc((size_t)n + r.factors.count, sizeof *roots);
    graph->failed |= !r.orders || !roots;
    if (r.orders && roots && r.suitable && !graph->failed) {
        for (int i = 0; i < n; i++)
            roots[i] = regrouped[i];
        es_text_printf(w->out, "\n#ifdef IN_LANES\n");
        write_first_order(w, &r, roots);
        write_next_order(w, &r, orders);
        es_text_printf(w->out, "#endif\n");
        sizes = (es_series_sizes){r.kept.count, r.factors.count};
    }
    free(roots);
    free(r.orders);
    free(r.kept.nodes);
    free(r.factors.nodes);
    return sizes;
}
