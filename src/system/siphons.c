/* Finds the faces that the flow cannot leave, and the states that can come arbitrarily near them.
 */
#include "system/system.h"

#include "base/hash.h"
#include "expr/calculus.h"

#include <stdlib.h>

/* The largest subset of `states` whose rates all vanish when the subset is zero. */
static uint32_t largest_siphon(es_system *system, uint32_t states)
{
    for (uint32_t before = 0; states && states != before;) {
        es_node rates[ES_MAX_STATES];
        before = states;
        es_restrict(system->graph, system->rates, system->n, states, rates);
        for (int i = 0; i < system->n; i++)
            if (rates[i] != ES_ZERO)
                states &= ~(1U << i);
    }
    return states;
}

/* Shrinks a siphon as far as it can go while it keeps `kept`. */
static uint32_t shrink(es_system *system, uint32_t siphon, uint32_t kept)
{
    for (int i = 0; i < system->n; i++) {
        if (!(siphon >> i & 1) || (kept >> i & 1))
            continue;
        uint32_t smaller = largest_siphon(system, siphon & ~(1U << i));
        if (smaller && (smaller & kept) == kept)
            siphon = smaller;
    }
    return siphon;
}

enum { TRIALS = 200 };

/* Seeded positive parameters and states, spread over a few decades. */
static es_inputs trial_point(int trial, double *values)
{
    for (int i = 0; i < ES_MAX_PARAMETERS + ES_MAX_STATES; i++)
        values[i] = exp(-6 * es_hash_unit(es_hash_word((uint64_t)trial << 32, (uint64_t)i)));
    return (es_inputs){.parameters = values, .states = values + ES_MAX_PARAMETERS};
}

/* The states whose own rate grows with them somewhere, judged at seeded positive points. */
static uint32_t self_amplifying(es_system *system)
{
    double *work = calloc((size_t)system->longest_tape + 1, sizeof *work);
    system->arena.failed |= !work;
    uint32_t found = 0;

    for (int trial = 0; trial < TRIALS && !system->arena.failed; trial++) {
        double values[ES_MAX_PARAMETERS + ES_MAX_STATES], jacobian[ES_MAX_ENTRIES];
        es_inputs inputs = trial_point(trial, values);
        es_tape_evaluate(&system->jacobian_tape, &inputs, work, jacobian);
        for (int i = 0; i < system->n; i++)
            found |= (uint32_t)(jacobian[i * system->n + i] > 0) << i;
    }
    free(work);
    return found;
}

/* The states of a denominator that can vanish, such as the population in a standard incidence:
 * their ratios matter however small they are. */
static uint32_t in_vanishing_denominators(es_system *system, uint32_t siphon)
{
    es_graph *graph = system->graph;
    bool *reached = es_graph_reach(graph, system->rates, system->n);
    system->arena.failed |= !reached;
    uint32_t found = 0;
    for (es_node node = 0, count = graph->count; reached && node < count; node++) {
        es_node divisor = graph->nodes[node].b, limit;
        if (!reached[node] || graph->nodes[node].op != ES_OP_DIV || !graph->nodes[divisor].states)
            continue;
        es_restrict(graph, &divisor, 1, siphon, &limit);
        if (limit == ES_ZERO)
            found |= graph->nodes[divisor].states & siphon;
    }
    free(reached);
    return found;
}

/* The infected states that feed back into themselves, as an outbreak needs, even if a reservoir
 * upstream keeps them out of every smallest siphon. */
static uint32_t in_infection_loops(const es_system *system, uint32_t infected)
{
    uint32_t reach[ES_MAX_STATES] = {0}, found = 0;
    int n = system->n;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            if (i != j && (infected >> i & infected >> j & 1) &&
                system->jacobian[i * n + j] != ES_ZERO)
                reach[i] |= 1U << j;
    es_close_paths(n, reach);
    for (int i = 0; i < n; i++)
        found |= reach[i] & 1U << i;
    return found;
}

es_status es_system_check_infections(es_system *system, es_error *err)
{
    const es_model *model = system->model;
    if (largest_siphon(system, system->infected) == system->infected)
        return ES_OK;
    for (int k = 0; k < system->siphon_count; k++) {
        uint32_t missing = system->siphons[k] & ~system->infected;
        if (!missing || missing == system->siphons[k])
            continue;
        int state = system->model_state[__builtin_ctz(missing)];
        return es_fail_at(err, model->equation_places[state],
                          "%s carries infection but is not listed under `infections`, so R0 would "
                          "be wrong; add '%s: 0' there",
                          model->state_names[state], model->state_names[state]);
    }
    return ES_OK;
}

void es_system_find_siphons(es_system *system, uint32_t candidates)
{
    uint32_t all = largest_siphon(system, candidates);
    for (int i = 0; i < system->n; i++) {
        if (!(all >> i & 1))
            continue;
        uint32_t siphon = shrink(system, shrink(system, all, 1U << i), 0);
        bool known = false;
        for (int k = 0; k < system->siphon_count; k++)
            known |= system->siphons[k] == siphon;
        if (!known)
            system->siphons[system->siphon_count++] = siphon;
        system->logarithmic |= siphon;
    }
    system->logarithmic |= (all & self_amplifying(system)) |
                           in_vanishing_denominators(system, all) |
                           in_infection_loops(system, all & system->infected);
}

static bool is_ridge(es_system *system, es_node slack)
{
    es_graph *graph = system->graph;
    int state = __builtin_ctz(graph->nodes[slack].states);
    es_node leaf = es_leaf(graph, ES_OP_STATE, state), on_plane[ES_MAX_STATES], slope, rest;
    es_node flow[2] = {es_derivative_along(graph, slack, system->rates, system->n)};
    es_differentiate(graph, &slack, 1, leaf, &slope);
    es_differentiate(graph, flow, 1, leaf, &flow[1]);
    flow[1] = es_div(graph, flow[1], slope);
    es_restrict(graph, &slack, 1, 1U << state, &rest);
    for (int i = 0; i < system->n; i++)
        on_plane[i] = i == state ? es_div(graph, es_neg(graph, rest), slope) : ES_NO_NODE;
    es_substitute(graph, flow, 2, ES_OP_STATE, on_plane, flow);
    es_tape tape;
    es_system_tape(system, &tape, flow, 2);
    double *work = es_arena_alloc(&system->arena, 2 * (size_t)tape.length, sizeof *work);
    bool repels = false;
    for (int trial = 0; trial < TRIALS && !system->arena.failed; trial++) {
        double values[ES_MAX_PARAMETERS + ES_MAX_STATES], results[2], errors[2];
        es_inputs inputs = trial_point(trial, values);
        es_tape_evaluate_bounded(&tape, &inputs, work, results, errors);
        if (fabs(results[0]) > 100 * errors[0])
            return false;
        repels |= results[1] > 100 * errors[1];
    }
    return repels;
}

void es_system_find_ridges(es_system *system)
{
    for (int k = 0; k < system->constraint_count && system->ridge_count < ES_MAX_STATES; k++) {
        es_node_info slack = system->graph->nodes[system->slacks[k]];
        bool is_sign = slack.op == ES_OP_STATE;
        if (slack.states && !is_sign && is_ridge(system, system->slacks[k]))
            system->ridges[system->ridge_count++] = k;
    }
}
