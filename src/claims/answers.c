#include "claims/answers.h"

void es_answers_init(es_answers *answers, const es_questions *questions, const es_setting *setting,
                     const es_atlas *atlas, es_arena *arena)
{
    size_t count = (size_t)es_answer_count(questions);
    *answers = (es_answers){
        .questions = questions,
        .setting = setting,
        .atlas = atlas,
        .values = es_arena_alloc(arena, count, sizeof(double)),
        .errors = es_arena_alloc(arena, count, sizeof(double)),
        .without_orbits = es_arena_alloc(arena, count, sizeof(double)),
        .offending = es_arena_alloc(arena, count * (size_t)setting->system->n, sizeof(double))};
}

/* Of several matches the one with most infection wins, and among equals the last in order. */
static void name_equilibria(es_answers *answers)
{
    const es_tape *tape = &answers->questions->names;
    int order[ES_MAX_EQUILIBRIA];
    int count = es_atlas_order(answers->atlas, answers->setting->system->n, true, order);
    for (int name = 0; name < tape->result_count; name++) {
        answers->named[name] = NULL;
        answers->counts[name] = 0;
    }
    for (int k = 0; k < count; k++) {
        const es_equilibrium *e = &answers->atlas->entries[order[k]];
        double matches[ES_MAX_NAMED_EQUILIBRIA], errors[ES_MAX_NAMED_EQUILIBRIA];
        es_evaluate_bounded(answers->setting, tape, e->x, e->error, matches, errors);
        answers->names[order[k]] = 0;
        for (int name = 0; name < tape->result_count; name++) {
            if (matches[name] != 1)
                continue;
            answers->names[order[k]] |= 1U << name;
            answers->named[name] = e;
            answers->counts[name] += e->isolated ? 1 : INFINITY;
        }
    }
}

static const es_equilibrium *named(const es_answers *answers, const es_fact *fact)
{
    return fact->equilibrium < 0 ? NULL : answers->named[fact->equilibrium];
}

static double coordinate(const es_setting *setting, const es_equilibrium *e, int state,
                         double *error)
{
    const es_system *system = setting->system;
    if (system->equality_count == 0) {
        *error = e->error[state];
        return e->x[state];
    }
    double states[ES_MAX_STATES], errors[ES_MAX_STATES];
    es_evaluate_bounded(setting, &system->lift_tape, e->x, e->error, states, errors);
    *error = errors[state];
    return es_is_rounding(states[state], *error) ? 0 : states[state];
}

static double spectral_value(int n, const es_equilibrium *e, es_fact_kind kind, double *error)
{
    double trace = 0, det = 1;
    for (int i = 0; i < n; i++) {
        const es_eigenvalue *value = &e->eigenvalues[i];
        trace += e->jacobian[i * n + i];
        *error += kind == ES_FACT_TRACE ? e->jacobian_error[i * n + i] : 0;
        if (value->im >= 0)
            det *= value->im == 0 ? value->re : value->re * value->re + value->im * value->im;
    }
    if (!e->smooth)
        return NAN;
    if (kind == ES_FACT_MAX_RE)
        return e->eigenvalues[0].re;
    return kind == ES_FACT_TRACE ? trace : det;
}

static double local_answer(const es_answers *answers, const es_fact *fact, double *error)
{
    const es_equilibrium *e = named(answers, fact);
    const es_atlas *atlas = answers->atlas;
    *error = 0;
    /* A name that matches a continuum stands for no one point. */
    if (e && !e->isolated && fact->kind != ES_FACT_COUNT && fact->kind != ES_FACT_EXISTS)
        return NAN;
    switch (fact->kind) {
    case ES_FACT_R0: return answers->reproduction;
    case ES_FACT_COUNT: return atlas->overfull ? NAN : answers->counts[fact->equilibrium];
    case ES_FACT_EXISTS: return !e && atlas->overfull ? NAN : e != NULL;
    case ES_FACT_STABLE: return e ? e->attracts : 0;
    case ES_FACT_UNSTABLE: return e ? es_op_apply(ES_OP_NOT, e->attracts, 0) : 0;
    case ES_FACT_COORDINATE: return e ? coordinate(answers->setting, e, fact->state, error) : NAN;
    default: return e ? spectral_value(answers->setting->system->n, e, fact->kind, error) : NAN;
    }
}

static const es_probe *from_of(const es_answers *answers, const es_question *question)
{
    return question->from < 0 ? NULL : &answers->questions->froms[question->from];
}

/* Whether an orbit that ends at `e` refutes the fact; `e` itself is such an orbit. */
static bool end_refutes(const es_fact *fact, const es_equilibrium *target, const es_equilibrium *e,
                        bool infected)
{
    if (fact->kind == ES_FACT_GLOBALLY_STABLE)
        return e != target;
    return infected == (fact->kind == ES_FACT_DIES_OUT);
}

static double answer_without_orbits(const es_answers *answers, const es_prober *prober,
                                    const es_question *question)
{
    const es_fact *fact = &question->fact;
    const es_equilibrium *target = named(answers, fact);
    const es_probe *from = from_of(answers, question);
    if (fact->kind == ES_FACT_HAS_CYCLE)
        return answers->setting->system->n == 1 ? 0 : NAN;
    if (fact->kind == ES_FACT_GLOBALLY_STABLE &&
        (!target || target->attracts == 0 || !target->isolated))
        return 0;
    for (int k = 0; k < answers->atlas->count; k++) {
        const es_equilibrium *e = &answers->atlas->entries[k];
        if (e->inside && end_refutes(fact, target, e, e->infection > 0) &&
            ((from && from->pinned) || es_equilibrium_draws_interior(answers->setting, e)) &&
            (!from || es_prober_check(prober, from, e->x) == 1))
            return 0;
    }
    return NAN;
}

void es_answer_from_equilibria(es_answers *answers, es_prober *prober)
{
    const es_questions *all = answers->questions;
    int n = answers->setting->system->n;
    name_equilibria(answers);
    for (int k = 0; k < all->count; k++)
        if (all->questions[k].fact.kind < ES_FACT_GLOBALLY_STABLE)
            answers->values[k] =
                local_answer(answers, &all->questions[k].fact, &answers->errors[k]);
    es_prober_start(prober, answers->setting, answers->atlas, answers->values, answers->errors);
    for (int k = 0; k < all->count; k++) {
        const es_question *question = &all->questions[k];
        const es_equilibrium *e = named(answers, &question->fact);
        for (int i = 0; i < n && e && question->probes; i++)
            answers->values[all->capacity + i] = es_size_near(answers->setting, e->x, i);
        if (question->probes)
            answers->values[k] = es_prober_answer(prober, question, from_of(answers, question), e,
                                                  &answers->offending[k * n]);
        else if (es_rests_on_orbits(question->fact.kind))
            answers->values[k] = answer_without_orbits(answers, prober, question);
    }
    es_copy(answers->without_orbits, answers->values, all->count);
}

static bool has_open_question(const es_answers *answers, int from)
{
    for (int k = 0; k < answers->questions->count; k++) {
        const es_question *question = &answers->questions->questions[k];
        if (question->from == from && es_rests_on_orbits(question->fact.kind) &&
            isnan(answers->values[k]))
            return true;
    }
    return false;
}

/* A start on the boundary serves only if the condition is met nowhere in the interior. */
void es_add_narrowed_starts(const es_answers *answers, es_prober *prober, es_orbit_list *orbits,
                            int count)
{
    int shared = orbits->count;
    for (int from = 0; from < answers->questions->from_count; from++) {
        const es_probe *condition = &answers->questions->froms[from];
        if (!has_open_question(answers, from))
            continue;
        int wanted = count;
        for (int k = 0; k < shared && wanted > 0; k++)
            wanted -= es_prober_check(prober, condition, orbits->orbits[k].start) == 1;
        if (wanted > 0)
            es_prober_gather(prober, condition);
        for (int boundary = 0, before = orbits->count; boundary < 2 && orbits->count == before &&
                                                       wanted > 0 && (!boundary || wanted == count);
             boundary++) {
            int end = boundary ? prober->gathered_count : prober->interior_count;
            int stride = boundary && end > wanted ? end / wanted : 1;
            for (int k = 0; k < end && orbits->count < before + wanted; k += stride) {
                double x[ES_MAX_STATES];
                es_tight tight = 0;
                es_points_get(&prober->gathered[k / ES_BATCH], orbits->n, k % ES_BATCH, x);
                if (es_region_contains(answers->setting, x, NULL, &tight) && (boundary || !tight))
                    es_orbit_list_add(orbits, x, from);
            }
        }
    }
}

/* What one orbit says of a fact that must hold on all of them; for has_cycle, of its negation. */
static double orbit_answer(const es_answers *answers, const es_fact *fact, const es_orbit *orbit)
{
    if (orbit->fate == ES_FATE_UNDECIDED)
        return NAN;
    if (fact->kind == ES_FACT_HAS_CYCLE)
        return orbit->fate != ES_FATE_CYCLE;
    if (orbit->fate == ES_FATE_ESCAPES)
        return fact->kind == ES_FACT_GLOBALLY_STABLE ? 0 : NAN;
    bool listed = orbit->fate == ES_FATE_EQUILIBRIUM && orbit->equilibrium >= 0;
    return !end_refutes(fact, named(answers, fact),
                        listed ? &answers->atlas->entries[orbit->equilibrium] : NULL,
                        orbit->infected);
}

static double answer_with_orbits(const es_answers *answers, const es_prober *prober,
                                 const es_question *question, const es_orbit_list *orbits,
                                 const bool *trusted)
{
    const es_fact *fact = &question->fact;
    const es_probe *from = from_of(answers, question);
    double answer = 1;
    bool tried = false;
    for (int k = 0; k < orbits->count && answer != 0; k++) {
        const es_orbit *orbit = &orbits->orbits[k];
        if (orbit->origin != ES_START_INTERIOR && (!from || orbit->origin != question->from))
            continue;
        double here = !trusted || trusted[k] ? orbit_answer(answers, fact, orbit) : NAN;
        if ((here == 1 && tried) || (from && es_prober_check(prober, from, orbit->start) != 1))
            continue;
        tried = true;
        answer = es_op_apply(ES_OP_AND, answer, here);
    }
    if (fact->kind == ES_FACT_GLOBALLY_STABLE)
        answer = es_op_apply(ES_OP_AND, answer, named(answers, fact)->attracts);
    if (!tried || (answer == 1 && answers->atlas->overfull))
        return NAN;
    return fact->kind == ES_FACT_HAS_CYCLE ? es_op_apply(ES_OP_NOT, answer, 0) : answer;
}

void es_answer_from_orbits(es_answers *answers, es_prober *prober, const es_orbit_list *orbits,
                           const bool *trusted)
{
    const es_questions *all = answers->questions;
    es_prober_start(prober, answers->setting, answers->atlas, answers->values, answers->errors);
    for (int k = 0; k < all->count; k++)
        if (es_rests_on_orbits(all->questions[k].fact.kind) && isnan(answers->without_orbits[k]))
            answers->values[k] =
                answer_with_orbits(answers, prober, &all->questions[k], orbits, trusted);
}

void es_give_verdicts(const es_answers *answers, const double *values, uint8_t *verdicts)
{
    double parts[2 * ES_MAX_CLAIMS], errors[2 * ES_MAX_CLAIMS];
    es_inputs inputs = {.parameters = answers->setting->parameters,
                        .facts = values,
                        .fact_errors = answers->errors};
    es_tape_evaluate_bounded(&answers->questions->verdicts, &inputs,
                             answers->setting->scratch->work, parts, errors);
    for (int k = 0; k < answers->questions->claim_count; k++) {
        double hypothesis = parts[2 * k], conclusion = parts[2 * k + 1];
        if (hypothesis == 0)
            verdicts[k] = conclusion == 1 ? ES_HOLDS_ANYWAY : ES_NOT_APPLICABLE;
        else if (isnan(hypothesis) || isnan(conclusion))
            verdicts[k] = ES_UNDECIDED;
        else
            verdicts[k] = conclusion == 1 ? ES_AGREES : ES_COUNTEREXAMPLE;
    }
}

bool es_claim_rests_on_orbits(const es_answers *answers, int claim)
{
    const es_claim_uses *uses = &answers->questions->claims[claim];
    for (int k = 0; k < uses->count; k++) {
        int question = uses->questions[k];
        if (isnan(answers->without_orbits[question]) && !isnan(answers->values[question]))
            return true;
    }
    return false;
}
