#include "engine/internal.h"

static int orbit_capacity(const es_engine *engine)
{
    int narrowed = engine->job->starts > 0 ? engine->job->starts : 1;
    return ES_MAX_GIVEN_STARTS + engine->job->starts + ES_MAX_DIRECTED_STARTS +
           narrowed * engine->questions.from_count;
}

es_case *es_case_create(es_worker *worker)
{
    const es_engine *engine = worker->engine;
    es_arena *arena = &worker->arena;
    es_case *c = es_arena_alloc(arena, 1, sizeof *c);
    if (!worker->trusted)
        worker->trusted = es_arena_alloc(arena, orbit_capacity(engine), sizeof(bool));
    if (!c)
        return NULL;
    c->atlas.arena = arena;
    es_setting_init(&c->setting, engine->system, &worker->hangar.scratch, arena);
    es_portrait_init(&c->portrait, &c->setting, &c->atlas, engine->kernels, arena);
    es_orbit_list_init(&c->orbits, engine->system->n, orbit_capacity(engine), arena);
    es_trail_init(&c->trail, engine->system->n, arena);
    es_answers_init(&c->answers, &engine->questions, &c->setting, &c->atlas, arena);
    return arena->failed ? NULL : c;
}

static es_set_status load(es_case *c, const es_engine *engine, const double *parameters)
{
    const es_system *system = engine->system;
    double x[ES_MAX_STATES], rates[ES_MAX_STATES];
    c->setting.parameters = parameters;
    if (!es_all_finite(parameters, system->model->parameter_count))
        return ES_SET_NOT_FINITE;
    es_region_fault fault = es_setting_load(&c->setting, parameters);
    if (fault != ES_REGION_OK)
        return fault == ES_REGION_NOT_FINITE ? ES_SET_NOT_FINITE : ES_SET_BAD_REGION;
    es_spread_point(&engine->spread, &c->setting, 0, x);
    es_evaluate(&c->setting, &system->rate_tape, x, rates);
    if (!es_all_finite(rates, system->n))
        return ES_SET_NOT_FINITE;
    return es_region_broken_equality(&c->setting) < 0 ? ES_SET_DONE : ES_SET_BAD_REGION;
}

static void answer_locally(es_case *c, es_worker *worker)
{
    bool ambiguous;
    c->answers.reproduction =
        es_reproduction_number(&worker->engine->generation, &c->setting, &c->atlas, &ambiguous);
    c->notes = (ambiguous ? ES_NOTE_R0_AMBIGUOUS : 0) | (c->atlas.searched ? ES_NOTE_SEARCHED : 0);
    if (c->atlas.continuum)
        c->notes |= ES_NOTE_CONTINUUM | (worker->engine->charts.conserves ? ES_NOTE_CONSERVED : 0);
    es_answer_from_equilibria(&c->answers, &worker->prober);
}

void es_case_open(es_case *c, es_worker *worker, const double *parameters, const double *given,
                  int given_count)
{
    const es_engine *engine = worker->engine;
    const es_job *job = engine->job;
    c->orbits.count = c->atlas.count = c->launched = c->landed = 0;
    es_trail_clear(&c->trail);
    c->notes = 0;
    c->status = load(c, engine, parameters);
    if (c->status != ES_SET_DONE)
        return;
    es_atlas_fill(&c->atlas, &c->setting, &engine->charts, &engine->spread);
    answer_locally(c, worker);
    es_portrait_draw(&c->portrait, engine->kernels, job->rtol, job->atol);
    es_choose_starts(&c->orbits, &c->portrait, &engine->spread, job->starts);
    es_add_narrowed_starts(&c->answers, &worker->prober, &c->orbits,
                           job->starts > 0 ? job->starts : 1);
    for (int k = 0; k < given_count; k++)
        es_orbit_list_add(&c->orbits, &given[k * engine->system->n], ES_START_GIVEN);
}

es_trail *es_case_trail(es_case *c, int orbit)
{
    return c->portrait.winding && c->orbits.orbits[orbit].origin != ES_START_GIVEN ? &c->trail
                                                                                   : NULL;
}

static es_order report(void *context, es_flight *flight, es_event event)
{
    (void)context;
    return es_tracker_report((es_tracker *)flight, event);
}

static void referee(es_case *c, es_worker *worker, int orbit, double tightening)
{
    es_tracker tracker = {.portrait = &c->portrait,
                          .orbit = &c->orbits.orbits[orbit],
                          .trail = es_case_trail(c, orbit),
                          .spare = &worker->spare};
    for (es_integrator by = ES_IN_CVODE; by <= ES_IN_PLAIN_CVODE; by++) {
        if (es_tracker_launch(&tracker, worker->engine->kernels, by, tightening))
            es_cvode_fly(worker->hangar.cvode, tracker.kernel, &tracker.flight,
                         &(es_tower){.report = report});
        if (!tracker.orbit->handed_off)
            break;
        tracker.trail = NULL;
    }
}

void es_case_referee_all(es_case *c, es_worker *worker, double tightening)
{
    for (int k = 0; k < c->orbits.count; k++)
        referee(c, worker, k, tightening);
}

static void judge(es_case *c, es_worker *worker, const bool *trusted)
{
    int before = c->atlas.count;
    es_chart_orbit_ends(&c->orbits, &c->setting, &c->atlas);
    if (c->atlas.count > before)
        answer_locally(c, worker);
    es_answer_from_orbits(&c->answers, &worker->prober, &c->orbits, trusted);
    es_give_verdicts(&c->answers, c->answers.values, c->verdicts);
}

/* The counterexamples that equilibria alone would not give. */
static int find_suspects(const es_case *c, int *suspects)
{
    int count = 0, kept = 0;
    for (int k = 0; k < c->answers.questions->claim_count; k++)
        if (c->verdicts[k] == ES_COUNTEREXAMPLE && es_claim_rests_on_orbits(&c->answers, k))
            suspects[count++] = k;
    uint8_t verdicts[ES_MAX_CLAIMS];
    if (count)
        es_give_verdicts(&c->answers, c->answers.without_orbits, verdicts);
    for (int k = 0; k < count; k++)
        if (verdicts[suspects[k]] != ES_COUNTEREXAMPLE)
            suspects[kept++] = suspects[k];
    return kept;
}

static bool is_first_of_its_kind(const es_orbit_list *list, int index)
{
    const es_orbit *orbit = &list->orbits[index];
    for (int k = 0; k < index; k++) {
        const es_orbit *other = &list->orbits[k];
        if (other->fate == orbit->fate && other->equilibrium == orbit->equilibrium &&
            other->infected == orbit->infected && other->origin == orbit->origin)
            return false;
    }
    return true;
}

/* A counterexample that rests on orbits stands only on those that CVODE has flown more tightly:
 * first one of each kind, and if that is not enough, all. */
static void confirm(es_case *c, es_worker *worker)
{
    int suspects[ES_MAX_CLAIMS], count = find_suspects(c, suspects);
    if (count == 0)
        return;
    bool *trusted = worker->trusted, stands = true;
    es_trail_clear(&c->trail);
    for (int k = 0; k < c->orbits.count; k++) {
        const es_orbit *orbit = &c->orbits.orbits[k];
        trusted[k] = is_first_of_its_kind(&c->orbits, k) && orbit->origin != ES_START_GIVEN &&
                     orbit->fate != ES_FATE_UNDECIDED;
    }
    for (int k = 0; k < c->orbits.count; k++)
        if (trusted[k])
            referee(c, worker, k, ES_CONFIRMING);
    judge(c, worker, trusted);
    for (int k = 0; k < count; k++)
        stands &= c->verdicts[suspects[k]] == ES_COUNTEREXAMPLE;
    int others[ES_MAX_CLAIMS];
    judge(c, worker, NULL);
    if (stands && find_suspects(c, others) <= count)
        return;
    for (int k = 0; k < c->orbits.count; k++)
        if (!trusted[k] && c->orbits.orbits[k].origin != ES_START_GIVEN)
            referee(c, worker, k, ES_CONFIRMING);
    judge(c, worker, NULL);
}

void es_case_close(es_case *c, es_worker *worker)
{
    const es_engine *engine = worker->engine;
    if (c->status != ES_SET_DONE) {
        c->regime = ES_REGIME_UNDECIDED;
        memset(c->verdicts, ES_UNDECIDED, sizeof c->verdicts);
        c->answers.reproduction = NAN;
        es_fill(c->answers.values, NAN, engine->questions.count);
        return;
    }
    for (int k = 0; k < c->orbits.count; k++)
        if (c->orbits.orbits[k].handed_off && !c->orbits.orbits[k].by_cvode)
            referee(c, worker, k, 1);
    judge(c, worker, NULL);
    confirm(c, worker);
    c->regime = es_regime_of(&c->orbits, &c->atlas, engine->system->infected != 0);
}
