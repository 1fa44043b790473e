#include "engine/classifier.h"

#include <stdlib.h>

es_status es_check_classifiable(const es_model *model, es_error *err)
{
    if (es_model_uses_time(model) || model->constraint_count == 0)
        return es_fail_at(err, ((es_place){model->path, 0, 0}),
                          "equilibria and orbits need a model that has a `region` and does not use "
                          "t; this one can only be run by a job with `stability: false`");
    return ES_OK;
}

static es_status create(const es_job *job, bool on_defaults, es_classifier **out, es_error *err)
{
    *out = NULL;
    ES_TRY(es_check_classifiable(job->model, err));
    es_classifier *classifier = calloc(1, sizeof *classifier);
    if (!classifier)
        return es_fail_memory(err);
    classifier->job = *job;
    classifier->job.stability = true;
    classifier->job.time_count = classifier->job.output_count = 0;
    es_status status = (on_defaults ? es_engine_create_for_defaults
                                    : es_engine_create)(&classifier->job, &classifier->engine, err);
    if (status == ES_OK)
        status = es_worker_create(classifier->engine, &classifier->worker, err);
    if (status != ES_OK) {
        es_classifier_destroy(classifier);
        return status;
    }
    classifier->current = classifier->worker->solo;
    *out = classifier;
    return ES_OK;
}

es_status es_classifier_for_job(const es_job *job, es_classifier **out, es_error *err)
{
    return create(job, false, out, err);
}

es_status es_classifier_create(const es_model *model, es_solver solver, es_classifier **out,
                               es_error *err)
{
    es_job job = {
        .model = (es_model *)model, .starts = 8, .solver = solver, .rtol = 1e-8, .atol = NAN};
    /* Any parameter may take any value: none is known to be zero. */
    for (int i = 0; i < model->parameter_count; i++)
        job.parameters[i] = ES_NO_NODE;
    return create(&job, true, out, err);
}

void es_classifier_destroy(es_classifier *classifier)
{
    if (!classifier)
        return;
    es_worker_destroy(classifier->worker);
    es_engine_destroy(classifier->engine);
    es_arena_free(&classifier->results);
    free(classifier);
}

const es_orbit *es_classifier_orbit(const es_classifier *classifier, int index)
{
    const es_orbit_list *list = &classifier->current->orbits;
    return &list->orbits[(index + list->count - classifier->given_count) % list->count];
}

static double *lifted(es_classifier *classifier, const double *x)
{
    double *states = es_arena_alloc(&classifier->results, ES_MAX_STATES, sizeof *states);
    if (states)
        es_lift(&classifier->current->setting, x, states);
    return states;
}

static const es_equilibrium_result *describe_equilibrium(es_classifier *classifier, int index)
{
    const es_model *model = classifier->job.model;
    const es_equilibrium *e = &classifier->current->atlas.entries[index];
    int n = classifier->engine->system->n;
    es_equilibrium_result *result = es_arena_alloc(&classifier->results, 1, sizeof *result);
    double *values = es_arena_alloc(&classifier->results, 2 * (size_t)n, sizeof *values);
    const char **names =
        es_arena_alloc(&classifier->results, model->equilibrium_count, sizeof *names);
    if (!result || !values || !names)
        return NULL;
    *result = (es_equilibrium_result){lifted(classifier, e->x),
                                      n,
                                      values,
                                      e->linear,
                                      isnan(e->attracts) ? -1 : (int)e->attracts,
                                      e->isolated,
                                      0,
                                      names};
    for (int i = 0; i < n; i++) {
        values[2 * i] = e->smooth ? e->eigenvalues[i].re : NAN;
        values[2 * i + 1] = e->smooth ? e->eigenvalues[i].im : NAN;
    }
    for (int k = 0; k < model->equilibrium_count; k++)
        if (classifier->current->answers.names[index] >> k & 1)
            names[result->name_count++] = model->equilibria[k].name;
    return result;
}

static const double *range_end(es_classifier *classifier, const double *x)
{
    const es_system *system = classifier->engine->system;
    double *states = es_arena_alloc(&classifier->results, ES_MAX_STATES, sizeof *states);
    if (!states)
        return NULL;
    es_fill(states, NAN, ES_MAX_STATES);
    for (int i = 0; i < system->n; i++)
        states[system->model_state[i]] = x[i];
    return states;
}

static const es_orbit_result *describe_orbit(es_classifier *classifier, const es_orbit *orbit,
                                             const int *order, int count)
{
    es_orbit_result *result = es_arena_alloc(&classifier->results, 1, sizeof *result);
    if (!result)
        return NULL;
    *result =
        (es_orbit_result){lifted(classifier, orbit->start), orbit->fate, -1, NULL, NAN, NULL, NULL};
    if (orbit->fate == ES_FATE_CYCLE) {
        result->period = orbit->period;
        result->min = range_end(classifier, orbit->low);
        result->max = range_end(classifier, orbit->high);
    } else if (orbit->fate == ES_FATE_EQUILIBRIUM) {
        const es_atlas *atlas = &classifier->current->atlas;
        result->state = lifted(
            classifier, orbit->equilibrium < 0 ? orbit->low : atlas->entries[orbit->equilibrium].x);
        for (int k = 0; k < count; k++)
            if (order[k] == orbit->equilibrium)
                result->equilibrium = k;
    }
    return result;
}

static const es_claim_result *describe_claim(es_classifier *classifier, int claim)
{
    const es_case *c = classifier->current;
    const es_questions *all = &classifier->engine->questions;
    es_claim_result *result = es_arena_alloc(&classifier->results, 1, sizeof *result);
    if (!result)
        return NULL;
    result->verdict = c->verdicts[claim];
    for (int k = 0; k < all->claims[claim].count && !result->refuted; k++) {
        int index = all->claims[claim].questions[k];
        const double *state = &c->answers.offending[index * classifier->engine->system->n];
        if (all->questions[index].probes && c->answers.values[index] == 0 && !isnan(state[0])) {
            result->refuted = all->questions[index].fact.text;
            result->offending_state = lifted(classifier, state);
        }
    }
    return result;
}

static void describe(es_classifier *classifier)
{
    const es_case *c = classifier->current;
    es_arena *arena = &classifier->results;
    int order[ES_MAX_EQUILIBRIA], claim_count = classifier->engine->questions.claim_count;
    int count = es_atlas_order(&c->atlas, classifier->engine->system->n, true, order);
    const es_equilibrium_result **equilibria = es_arena_alloc(arena, count, sizeof(void *));
    const es_orbit_result **orbits = es_arena_alloc(arena, c->orbits.count, sizeof(void *));
    const es_claim_result **claims = es_arena_alloc(arena, claim_count, sizeof(void *));
    if (!equilibria || !orbits || !claims)
        return;
    for (int k = 0; k < count; k++)
        equilibria[k] = describe_equilibrium(classifier, order[k]);
    for (int k = 0; k < c->orbits.count; k++)
        orbits[k] = describe_orbit(classifier, es_classifier_orbit(classifier, k), order, count);
    for (int k = 0; k < claim_count; k++)
        claims[k] = describe_claim(classifier, k);
    classifier->classification = (es_classification){
        c->status, c->regime, c->answers.reproduction, count, c->orbits.count, equilibria, orbits,
        claims,    c->notes};
}

static es_case *hand_over(void *context)
{
    es_classifier *classifier = context;
    bool first = !classifier->opened;
    classifier->opened = true;
    return first ? classifier->current : NULL;
}

static void close_landed(void *context, es_case *c)
{
    es_case_close(c, ((es_classifier *)context)->worker);
}

es_status es_classify(es_classifier *classifier, const double *parameters, const double *starts,
                      int start_count, const es_classification **out, es_error *err)
{
    const es_system *system = classifier->engine->system;
    const es_model *model = system->model;
    *out = NULL;
    if (start_count < 0 || start_count > ES_MAX_GIVEN_STARTS)
        return es_fail(err, ES_ERR_INPUT, "at most %d starts can be given", ES_MAX_GIVEN_STARTS);
    es_copy(classifier->parameters, parameters ? parameters : model->defaults,
            model->parameter_count);
    double given[ES_MAX_GIVEN_STARTS * ES_MAX_STATES];
    for (int k = 0; k < start_count; k++)
        for (int i = 0; i < system->n; i++)
            given[k * system->n + i] = starts[k * model->state_count + system->model_state[i]];
    es_arena_free(&classifier->results);
    es_case_open(classifier->current, classifier->worker, classifier->parameters, given,
                 start_count);
    classifier->opened = false;
    classifier->given_count = start_count;
    es_fly_cases(classifier->worker, classifier->job.solver,
                 &(es_case_source){hand_over, close_landed, classifier});
    if (!classifier->worker->arena.failed)
        describe(classifier);
    if (classifier->worker->arena.failed || classifier->results.failed)
        return es_fail_memory(err);
    *out = &classifier->classification;
    return ES_OK;
}
