#include "kernel/flow.h"

#include "expr/calculus.h"

/* A state's own rate per capita no longer changes below exp(DEEPEST), so the equations are
 * evaluated no lower, while its logarithm goes on. States that vanish together are raised together,
 * which keeps their ratios. */
#define DEEPEST (-300.0)
#define DEEPEST_OF_GROUP (-200.0)
#define DEEPEST_IN_GROUP (-500.0)

typedef struct {
    const es_system *system;
    uint32_t siphon;
} small_states;

/* 1 - exp(-a I) and log(1 + a I) lose every digit when I is tiny. Where such a term is still linear
 * to five digits, the trapezoid rule on its derivative takes its place. */
static es_node steady_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    const small_states *small = context;
    es_node_info info = graph->nodes[node];
    es_node same = es_rebuild(graph, node, a, b), limits[2] = {node, info.a};
    if ((info.op != ES_OP_ADD && info.op != ES_OP_SUB && info.op != ES_OP_LOG) ||
        !(info.states & small->siphon))
        return same;
    es_restrict(graph, limits, 2, small->siphon, limits);
    if (limits[0] != ES_ZERO || limits[1] == ES_ZERO)
        return same;
    es_node slopes[ES_MAX_STATES], first_slopes[ES_MAX_STATES], here = ES_ZERO, first = ES_ZERO;
    es_jacobian(graph, &same, 1, small->system->n, slopes);
    es_restrict(graph, slopes, small->system->n, small->siphon, first_slopes);
    for (int i = 0; i < small->system->n; i++) {
        es_node state = small->siphon >> i & 1 ? es_leaf(graph, ES_OP_STATE, i) : ES_ZERO;
        here = es_add(graph, here, es_mul(graph, slopes[i], state));
        first = es_add(graph, first, es_mul(graph, first_slopes[i], state));
    }
    es_node allowed = es_mul(graph, es_constant(graph, 1e-5), es_unary(graph, ES_OP_ABS, first));
    es_node bend = es_unary(graph, ES_OP_ABS, es_sub(graph, here, first));
    es_node linear = es_unary(graph, ES_OP_STEP, es_sub(graph, allowed, bend));
    es_node trapezoid = es_mul(graph, es_constant(graph, 0.5), es_add(graph, here, first));
    return es_add(graph, es_mul(graph, linear, trapezoid),
                  es_mul(graph, es_sub(graph, ES_ONE, linear), same));
}

typedef struct {
    es_node values[ES_MAX_STATES];
    es_node logarithms[ES_MAX_STATES]; /* ES_NO_NODE for a state that may be negative */
} coordinates;

static es_node integer_power(es_graph *graph, es_node base, int exponent)
{
    if (exponent < 0)
        return es_div(graph, ES_ONE, integer_power(graph, base, -exponent));
    es_node result = ES_ONE;
    for (; exponent; exponent /= 2, base = es_mul(graph, base, base))
        if (exponent % 2)
            result = es_mul(graph, result, base);
    return result;
}

static es_node coordinate_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    const coordinates *in = context;
    es_node_info info = graph->nodes[node];
    if (info.op == ES_OP_STATE)
        return in->values[info.a];
    if (info.op != ES_OP_POW || !info.states)
        return es_rebuild(graph, node, a, b);
    es_node_info base = graph->nodes[info.a], exponent = graph->nodes[b];
    if (exponent.op == ES_OP_CONSTANT && exponent.value == floor(exponent.value) &&
        fabs(exponent.value) <= 64)
        return integer_power(graph, a, (int)exponent.value);
    if (base.op == ES_OP_STATE && in->logarithms[base.a] != ES_NO_NODE)
        return es_unary(graph, ES_OP_EXP, es_mul(graph, b, in->logarithms[base.a]));
    return es_rebuild(graph, node, a, b);
}

/* The siphons that overlap the state's own, joined; or the infected states that are in none. */
static uint32_t group_of(const es_system *system, int state)
{
    uint32_t group = 1U << state, downstream = system->infected & system->logarithmic;
    for (int k = 0; k < system->siphon_count; k++)
        downstream &= ~system->siphons[k];
    if (downstream & group)
        return downstream;
    for (int pass = 0; pass < system->siphon_count; pass++)
        for (int k = 0; k < system->siphon_count; k++)
            if (system->siphons[k] & group)
                group |= system->siphons[k];
    return group;
}

static es_node raised_logarithm(es_system *system, int state)
{
    es_graph *graph = system->graph;
    uint32_t group = group_of(system, state);
    es_node own = es_leaf(graph, ES_OP_STATE, state), top = ES_NO_NODE;
    if (group == 1U << state)
        return es_binary(graph, ES_OP_MAX, es_constant(graph, DEEPEST), own);
    for (int i = 0; i < system->n; i++) {
        es_node member = es_leaf(graph, ES_OP_STATE, i);
        if (group >> i & 1)
            top = top == ES_NO_NODE ? member : es_binary(graph, ES_OP_MAX, top, member);
    }
    es_node raised_top = es_binary(graph, ES_OP_MAX, es_constant(graph, DEEPEST_OF_GROUP), top);
    return es_binary(graph, ES_OP_MAX, es_constant(graph, DEEPEST_IN_GROUP),
                     es_add(graph, es_sub(graph, own, top), raised_top));
}

static void choose_coordinates(es_system *system, uint32_t logarithms, coordinates *in)
{
    es_graph *graph = system->graph;
    for (int i = 0; i < system->n; i++) {
        in->values[i] = es_leaf(graph, ES_OP_STATE, i);
        in->logarithms[i] = ES_NO_NODE;
        if (logarithms >> i & 1) {
            in->logarithms[i] = in->values[i];
            in->values[i] = es_unary(graph, ES_OP_EXP, in->logarithms[i]);
        } else if (system->nonnegative >> i & 1) {
            /* Continues a real power below zero, where a trial point or an escaping orbit may go.
             */
            es_node positive =
                es_binary(graph, ES_OP_MAX, es_constant(graph, 1e-300), in->values[i]);
            in->logarithms[i] = es_unary(graph, ES_OP_LOG, positive);
        }
    }
}

static void choose_watched(es_flow *flow, es_system *system)
{
    uint32_t removed = system->model_nonnegative;
    for (int i = 0; i < system->n; i++) {
        removed &= ~(1U << system->model_state[i]);
        flow->watched_model_state[flow->watched_count++] = system->model_state[i];
    }
    for (; removed; removed &= removed - 1)
        flow->watched_model_state[flow->watched_count++] = __builtin_ctz(removed);
    for (int i = 0; i < flow->watched_count; i++)
        flow->watched[i] = system->lifted[flow->watched_model_state[i]];
    flow->first_ridge = flow->watched_count;
    for (int k = 0; k < system->ridge_count && flow->watched_count < ES_MAX_STATES; k++)
        flow->watched[flow->watched_count++] = system->slacks[system->ridges[k]];
}

void es_flow_build(es_flow *flow, es_system *system, uint32_t logarithms)
{
    es_graph *graph = system->graph;
    int n = system->n;
    *flow = (es_flow){.n = n, .logarithms = logarithms, .jacobian_size = n * n};
    memcpy(flow->rates, system->rates, sizeof flow->rates);
    for (int k = 0; k < system->siphon_count; k++)
        es_rewrite(graph, flow->rates, n, steady_rule, &(small_states){system, system->siphons[k]},
                   flow->rates);
    for (int i = 0; i < n; i++)
        if (logarithms >> i & 1)
            flow->rates[i] = es_divide_by_state(graph, flow->rates[i], i);

    coordinates in;
    choose_coordinates(system, logarithms, &in);
    choose_watched(flow, system);
    es_rewrite(graph, flow->rates, n, coordinate_rule, &in, flow->rates);
    es_rewrite(graph, flow->watched, flow->watched_count, coordinate_rule, &in, flow->watched);
    es_jacobian(graph, flow->rates, n, n, flow->jacobian);
    if (system->uses_time) {
        es_differentiate(graph, flow->rates, n, es_leaf(graph, ES_OP_TIME, 0),
                         flow->jacobian + n * n);
        flow->jacobian_size += n;
    }
    /* Raising leaves the rates as they are, so it comes after their derivatives. */
    es_node raised[ES_MAX_STATES];
    for (int i = 0; i < n; i++)
        raised[i] = logarithms >> i & 1 ? raised_logarithm(system, i) : ES_NO_NODE;
    es_substitute(graph, flow->rates, n, ES_OP_STATE, raised, flow->rates);
    es_substitute(graph, flow->watched, flow->watched_count, ES_OP_STATE, raised, flow->watched);
    es_substitute(graph, flow->jacobian, flow->jacobian_size, ES_OP_STATE, raised, flow->jacobian);
}
