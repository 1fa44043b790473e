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

/* The states whose own rate grows with them somewhere, judged at seeded positive points. */
static uint32_t self_amplifying(es_system *system)
{
    enum { TRIALS = 200 };
    double *work = calloc((size_t)system->longest_tape + 1, sizeof *work);
    system->arena.failed |= !work;
    uint32_t found = 0;
    uint64_t seed = 0;
    for (int trial = 0; trial < TRIALS && !system->arena.failed; trial++) {
        double values[ES_MAX_PARAMETERS + ES_MAX_STATES], jacobian[ES_MAX_ENTRIES];
        for (int i = 0; i < ES_MAX_PARAMETERS + ES_MAX_STATES; i++)
            values[i] = exp(-6 * es_hash_unit(es_hash_word(1, seed++)));
        es_inputs inputs = {.parameters = values, .states = values + ES_MAX_PARAMETERS};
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
    system->logarithmic |= (all & self_amplifying(system)) | in_vanishing_denominators(system, all);
}
