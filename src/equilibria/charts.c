#include "equilibria/charts.h"

#include "equilibria/polynomial.h"
#include "expr/calculus.h"

#include <limits.h>
#include <stdlib.h>

/* A system of equations part way through elimination. */
typedef struct {
    uint32_t zero, nonzero, unknowns;
    int equation_count, guard_count;
    es_node equations[2 * ES_MAX_STATES], guards[ES_MAX_GUARDS];
    es_node states[ES_MAX_STATES]; /* in terms of the unknowns */
} branch;

typedef struct {
    es_system *system;
    es_field field;
    es_charts *charts;
    branch *pending; /* in the order they arose; `started` of them are dealt with */
    int pending_count, started;
    bool too_many;
} builder;

typedef struct {
    int equation, state;
    bool definite; /* the state's factor cannot vanish */
    long cost;
} pivot;

static void postpone(builder *b, const branch *later)
{
    b->too_many |= b->pending_count == ES_MAX_CHARTS;
    if (!b->too_many)
        b->pending[b->pending_count++] = *later;
}

static bool is_linear_term(const es_term *term)
{
    int degree = 0;
    for (int s = 0; s < ES_SYMBOLS; s++)
        degree += term->powers[s] * (s < ES_MAX_STATES ? 1 : 2);
    return degree <= 1;
}

/* Subtracts the multiple of `by` that removes its term `lead` from p. */
static es_polynomial cancel_term(es_ring *ring, es_polynomial p, es_polynomial by,
                                 const es_term *lead)
{
    for (int i = 0; i < p.count; i++) {
        if (memcmp(p.terms[i].powers, lead->powers, ES_SYMBOLS) != 0)
            continue;
        es_coefficient ratio =
            es_coefficient_apply(ring->field, ES_OP_DIV, p.terms[i].coefficient, lead->coefficient);
        ratio = es_coefficient_apply(ring->field, ES_OP_SUB, (es_coefficient){ES_ZERO, 0}, ratio);
        return es_polynomial_add(ring, p, ratio, by);
    }
    return p;
}

/* Gaussian elimination on the terms of the equations. With `keep_linear` it cancels nonlinear terms
 * only, and an equation that is left with none is replaced by what is left; those of infected
 * states go first and so stay, for they factorise. Returns how many equations were left with none.
 */
static int cancel_between(builder *b, es_node *equations, bool keep_linear)
{
    es_ring ring = {.field = &b->field};
    es_polynomial basis[ES_MAX_STATES];
    const es_term *leads[ES_MAX_STATES];
    int n = b->system->n, rank = 0, dependent = 0;
    for (int turn = 0; turn < 2 * n; turn++) {
        int i = turn % n;
        if ((turn < n) != (b->system->infected >> i & 1))
            continue;
        es_polynomial p = es_polynomial_of(&ring, equations[i]);
        for (int k = 0; k < rank; k++)
            p = cancel_term(&ring, p, basis[k], leads[k]);
        if (ring.overflow)
            break;
        int lead = 0;
        while (keep_linear && lead < p.count && is_linear_term(&p.terms[lead]))
            lead++;
        if (lead < p.count) {
            basis[rank] = p;
            leads[rank++] = &p.terms[lead];
            continue;
        }
        dependent++;
        if (keep_linear)
            equations[i] = es_polynomial_node(&ring, p);
    }
    es_arena_free(&ring.arena);
    return dependent;
}

static void postpone_face(builder *b, uint32_t zero, uint32_t nonzero)
{
    es_system *system = b->system;
    for (int k = 0; k < b->pending_count; k++)
        if (b->pending[k].zero == zero && !(b->pending[k].nonzero & ~nonzero) &&
            b->pending[k].unknowns == (es_all_states(system->n) & ~zero))
            return;
    branch face = {zero, nonzero, es_all_states(system->n) & ~zero, system->n, 0, {0}, {0}, {0}};
    for (int i = 0; i < system->n; i++)
        face.states[i] = zero >> i & 1 ? ES_ZERO : es_leaf(system->graph, ES_OP_STATE, i);
    es_restrict(system->graph, system->rates, system->n, zero, face.equations);
    /* What leaves one compartment enters another, so sums of equations are often linear. */
    cancel_between(b, face.equations, true);
    postpone(b, &face);
}

static bool has_factor(const es_ring *ring, es_polynomial p, int state)
{
    const es_node_info *nodes = ring->field->graph->nodes;
    bool plainly = false;
    for (int i = 0; i < p.count; i++) {
        bool found = p.terms[i].powers[state] > 0;
        plainly |= found;
        for (int k = 0; k < ring->atom_count && !found; k++) {
            const es_node_info *atom = &nodes[ring->atoms[k]];
            found = p.terms[i].powers[ES_MAX_STATES + k] && atom->op == ES_OP_POW &&
                    nodes[atom->a].op == ES_OP_STATE && nodes[atom->a].a == state;
        }
        if (!found)
            return false;
    }
    return plainly;
}

/* Divides out the states that are factors, leaving the case that one is zero to its own chart. */
static es_polynomial strip_factors(builder *b, branch *at, es_ring *ring, es_polynomial p)
{
    for (int state = 0; state < b->system->n; state++)
        while (!ring->overflow && has_factor(ring, p, state)) {
            if (!(at->nonzero >> state & 1))
                postpone_face(b, at->zero | 1U << state, at->nonzero);
            at->nonzero |= 1U << state;
            es_node node = es_polynomial_node(ring, p);
            p = es_polynomial_of(ring, es_divide_by_state(b->system->graph, node, state));
        }
    return p;
}

/* Whether some term uses only states that are known not to be zero. */
static bool has_nonzero_term(const es_ring *ring, es_polynomial p, uint32_t nonzero)
{
    for (int i = 0; i < p.count; i++) {
        uint32_t in_atoms;
        if (!(es_polynomial_states(ring, (es_polynomial){&p.terms[i], 1}, &in_atoms) & ~nonzero))
            return true;
    }
    return false;
}

static pivot rate_pivot(builder *b, const branch *at, es_ring *ring, const es_polynomial *equations,
                        pivot choice)
{
    const es_graph *graph = b->system->graph;
    es_polynomial p = equations[choice.equation];
    es_polynomial slope = es_polynomial_part(ring, p, choice.state, 1);
    es_node factor = es_polynomial_node(ring, slope);
    uint32_t in_atoms, in_factor = graph->nodes[factor].states;
    uint32_t used = es_polynomial_states(ring, p, &in_atoms), bit = 1U << choice.state;
    bool signed_evidently = es_evident_sign(graph, factor) != 0;
    choice.definite = !in_factor || (signed_evidently && !(in_factor & ~b->system->nonnegative) &&
                                     has_nonzero_term(ring, slope, at->nonzero));
    long grade = 0;
    if (in_factor)
        grade += choice.definite ? 4 : 8;
    /* An infected state should remain, so that a tiny endemic state is a tiny root. */
    if ((b->system->infected & bit) && used != bit && (used & ~b->system->infected))
        grade += 2;
    if (!signed_evidently)
        grade += 1;
    long spread = 0;
    for (int e = 0; e < at->equation_count; e++)
        spread += es_polynomial_degree(equations[e], choice.state);
    choice.cost =
        100000 * grade + 1000L * (b->system->infected >> choice.state & 1) + spread * (p.count - 1);
    return choice;
}

static pivot choose_pivot(builder *b, const branch *at, es_ring *ring,
                          const es_polynomial *equations)
{
    pivot best = {-1, -1, false, LONG_MAX};
    for (int e = 0; e < at->equation_count; e++) {
        uint32_t in_atoms, used = es_polynomial_states(ring, equations[e], &in_atoms);
        for (int state = 0; state < b->system->n; state++) {
            if (!((used & ~in_atoms) >> state & 1) ||
                es_polynomial_degree(equations[e], state) != 1)
                continue;
            pivot choice = rate_pivot(b, at, ring, equations, (pivot){e, state, false, 0});
            if (choice.cost < best.cost)
                best = choice;
        }
    }
    return best;
}

/* Solves factor * state + rest = 0; where both could vanish, that case gets its own chart. */
static void eliminate(builder *b, branch *at, es_ring *ring, es_polynomial p, pivot choice)
{
    es_graph *graph = b->system->graph;
    es_polynomial slope = es_polynomial_part(ring, p, choice.state, 1);
    es_node factor = es_polynomial_node(ring, slope), values[ES_MAX_STATES];
    es_node rest = es_polynomial_node(ring, es_polynomial_part(ring, p, choice.state, 0));
    at->equations[choice.equation] = at->equations[--at->equation_count];
    if (!choice.definite) {
        branch degenerate = *at;
        b->too_many |= at->equation_count + 2 > 2 * ES_MAX_STATES;
        if (b->too_many)
            return;
        degenerate.equations[degenerate.equation_count++] = factor;
        degenerate.equations[degenerate.equation_count++] = rest;
        postpone(b, &degenerate);
    } else {
        es_node guard = ES_ZERO;
        for (int i = 0; i < slope.count; i++)
            guard = es_add(graph, guard, slope.terms[i].coefficient.node);
        at->guards[at->guard_count++] = guard;
    }
    for (int i = 0; i < b->system->n; i++)
        values[i] = i == choice.state ? es_div(graph, es_neg(graph, rest), factor) : ES_NO_NODE;
    es_substitute(graph, at->equations, at->equation_count, ES_OP_STATE, values, at->equations);
    es_substitute(graph, at->states, b->system->n, ES_OP_STATE, values, at->states);
    at->unknowns &= ~(1U << choice.state);
}

static void build_curve(es_system *system, es_chart *chart, const branch *at, es_node function)
{
    es_node roots[2 + ES_MAX_STATES] = {function};
    es_differentiate(system->graph, roots, 1, at->states[chart->unknown], roots + 1);
    memcpy(roots + 2, at->states, (size_t)system->n * sizeof *roots);
    es_node slopes[ES_MAX_STATES];
    es_differentiate(system->graph, at->states, system->n, at->states[chart->unknown], slopes);
    for (int i = 0; i < system->n; i++)
        chart->linear |= (uint32_t)!system->graph->nodes[slopes[i]].states << i;
    es_system_tape(system, &chart->curve, roots, 2);
    es_system_tape(system, &chart->survey, roots, 2 + system->n);
}

/* Further equations beside `last` only remove roots, which the check of each root does too. */
static void add_chart(builder *b, const branch *at, es_chart_kind kind, es_ring *ring,
                      es_polynomial last)
{
    es_system *system = b->system;
    es_chart *chart = &b->charts->charts[b->charts->count++];
    *chart = (es_chart){.kind = kind, .zero = at->zero, .nonzero = at->nonzero};
    if (kind == ES_CHART_SEARCH)
        return;
    es_node setup[ES_MAX_GUARDS + ES_MAX_DEGREE + 1];
    int count = 0;
    for (int k = 0; k < at->guard_count; k++)
        if (system->graph->nodes[at->guards[k]].op != ES_OP_CONSTANT)
            setup[count++] = at->guards[k];
    chart->guard_count = count;
    if (kind == ES_CHART_POLYNOMIAL || kind == ES_CHART_CURVE)
        chart->unknown = __builtin_ctz(at->unknowns);
    if (kind == ES_CHART_CURVE)
        build_curve(system, chart, at, es_polynomial_node(ring, last));
    if (kind == ES_CHART_POLYNOMIAL) {
        chart->degree = es_polynomial_degree(last, chart->unknown);
        for (int power = 0; power <= chart->degree; power++)
            setup[count++] =
                es_polynomial_node(ring, es_polynomial_part(ring, last, chart->unknown, power));
    }
    if (ring->overflow)
        chart->kind = ES_CHART_SEARCH;
    es_system_tape(system, &chart->setup, setup, count);
    es_system_tape(system, &chart->states, at->states, kind == ES_CHART_EMPTY ? 0 : system->n);
}

/* Writes the equations without denominators or factors. Returns false if one cannot hold. */
static bool simplify(builder *b, branch *at, es_ring *ring, es_polynomial *equations)
{
    int kept = 0;
    for (int e = 0; e < at->equation_count; e++) {
        es_polynomial p = es_polynomial_numerator(ring, es_polynomial_of(ring, at->equations[e]));
        p = strip_factors(b, at, ring, p);
        if (p.count == 0 || ring->overflow)
            continue;
        equations[kept] = p;
        es_node node = at->equations[kept++] = es_polynomial_node(ring, p);
        if (!b->system->graph->nodes[node].states) {
            at->guards[at->guard_count++] = node;
            return false;
        }
    }
    at->equation_count = kept;
    return true;
}

/* Eliminates one state and returns true, or ends the branch with its chart. */
static bool advance(builder *b, branch *at, es_ring *ring)
{
    es_polynomial equations[2 * ES_MAX_STATES] = {{0}};
    es_chart_kind kind = ES_CHART_SEARCH;
    if (!simplify(b, at, ring, equations)) {
        kind = ES_CHART_EMPTY;
    } else if (!at->unknowns) {
        kind = ES_CHART_POINT;
    } else if (__builtin_popcount(at->unknowns) == 1 && at->equation_count > 0) {
        uint32_t in_atoms;
        es_polynomial_states(ring, equations[0], &in_atoms);
        kind = in_atoms ? ES_CHART_CURVE : ES_CHART_POLYNOMIAL;
    } else {
        pivot choice = choose_pivot(b, at, ring, equations);
        if (choice.state >= 0 && !ring->overflow)
            eliminate(b, at, ring, equations[choice.equation], choice);
        if (choice.state >= 0 && !ring->overflow && !b->too_many)
            return true;
    }
    add_chart(b, at, ring->overflow ? ES_CHART_SEARCH : kind, ring, equations[0]);
    return false;
}

void es_charts_build(es_charts *charts, es_system *system)
{
    *charts =
        (es_charts){es_arena_alloc(&system->arena, ES_MAX_CHARTS, sizeof(es_chart)), 0, false};
    builder b = {system, {.graph = system->graph}, charts, NULL, 0, 0, false};
    b.pending = calloc(ES_MAX_CHARTS, sizeof *b.pending);
    system->arena.failed |= !b.pending;
    if (b.pending && charts->charts)
        postpone_face(&b, 0, 0);
    charts->conserves = cancel_between(&b, system->rates, false) > 0;
    while (b.started < b.pending_count && !b.too_many) {
        branch at = b.pending[b.started++];
        for (bool going = true; going;) {
            es_ring ring = {.field = &b.field};
            going = advance(&b, &at, &ring);
            es_arena_free(&ring.arena);
        }
        b.too_many |= system->graph->count > ES_MAX_NODES / 8;
    }
    if (b.too_many && charts->charts) {
        charts->charts[0] = (es_chart){.kind = ES_CHART_SEARCH};
        charts->count = 1;
    }
    es_field_free(&b.field);
    free(b.pending);
}
