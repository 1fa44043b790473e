#include "engine/internal.h"

/* NaN has many bit patterns, and which one arises can depend on the order of operands. */
static void store(double *to, const double *from, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = isnan(from[i]) ? NAN : from[i];
}

/* Writes the range of the model's states, of which a removed one has none that is known. */
static void write_cycle(const es_rows *rows, const es_system *system, size_t row,
                        const es_orbit *cycle)
{
    int states = system->model->state_count;
    rows->period[row] = cycle ? cycle->period : NAN;
    es_fill(&rows->cycle_min[row * states], NAN, states);
    es_fill(&rows->cycle_max[row * states], NAN, states);
    for (int i = 0; i < system->n && cycle; i++) {
        rows->cycle_min[row * states + system->model_state[i]] = cycle->low[i];
        rows->cycle_max[row * states + system->model_state[i]] = cycle->high[i];
    }
}

static void write_orbits(const es_rows *rows, const es_engine *engine, const es_case *c,
                         const int *order, int filled)
{
    size_t row = c->row;
    uint16_t *to_slot = &rows->to_equilibrium[row * engine->slots],
             fates[ES_FATE_UNDECIDED + 1] = {0};
    const es_orbit *cycle = NULL;
    memset(to_slot, 0, engine->slots * sizeof *to_slot);
    for (int k = 0; k < c->orbits.count; k++) {
        const es_orbit *orbit = &c->orbits.orbits[k];
        if (orbit->origin != ES_START_INTERIOR)
            continue;
        int slot = 0;
        while (slot < filled && order[slot] != orbit->equilibrium)
            slot++;
        if (orbit->fate == ES_FATE_EQUILIBRIUM && slot < filled)
            to_slot[slot]++;
        else
            fates[orbit->fate]++;
        if (orbit->fate == ES_FATE_CYCLE && !cycle)
            cycle = orbit;
    }
    rows->to_other[row] = fates[ES_FATE_EQUILIBRIUM];
    rows->to_cycle[row] = fates[ES_FATE_CYCLE];
    rows->escaped[row] = fates[ES_FATE_ESCAPES];
    rows->undecided[row] = fates[ES_FATE_UNDECIDED];
    write_cycle(rows, engine->system, row, cycle);
}

void es_rows_write_case(const es_rows *rows, const es_engine *engine, const es_case *c)
{
    size_t row = c->row;
    int states = engine->job->model->state_count, claims = engine->questions.claim_count;
    int order[ES_MAX_EQUILIBRIA],
        count = es_atlas_order(&c->atlas, engine->system->n, false, order);
    int filled = count < engine->slots ? count : engine->slots;
    rows->regime[row] = (uint8_t)c->regime;
    rows->notes[row] = (uint8_t)c->notes;
    if (claims)
        memcpy(&rows->verdicts[row * claims], c->verdicts, claims);
    rows->equilibrium_count[row] = (uint16_t)count;
    for (int slot = 0; slot < engine->slots; slot++) {
        size_t cell = row * engine->slots + slot;
        const es_equilibrium *e = slot < filled ? &c->atlas.entries[order[slot]] : NULL;
        if (e)
            es_lift(&c->setting, e->x, &rows->equilibrium_state[cell * states]);
        else
            es_fill(&rows->equilibrium_state[cell * states], NAN, states);
        rows->equilibrium_max_re[cell] = e && e->smooth ? e->eigenvalues[0].re : NAN;
    }
    write_orbits(rows, engine, c, order, filled);
}

static void answer_from_course(const es_engine *engine, const double *course, double *facts)
{
    size_t n = (size_t)engine->job->model->state_count;
    for (int k = 0; k < engine->questions.count; k++) {
        const es_fact *fact = &engine->questions.questions[k].fact;
        if (fact->kind == ES_FACT_AT)
            facts[k] = course[engine->stop_of_question[k] * n + fact->state];
        else if (fact->kind == ES_FACT_PEAK || fact->kind == ES_FACT_PEAK_TIME)
            facts[k] = course[(engine->plan.stop_count + (fact->kind == ES_FACT_PEAK_TIME)) * n +
                              fact->state];
    }
}

void es_rows_write_outputs(const es_rows *rows, size_t row, es_worker *worker,
                           const double *parameters, const es_case *c, const double *course)
{
    const es_engine *engine = worker->engine;
    const es_job *job = engine->job;
    size_t n = (size_t)job->model->state_count, times = (size_t)job->time_count;
    double *facts = c ? c->answers.values : worker->facts;
    es_set_status status = c ? c->status : ES_SET_DONE;
    if (course) {
        answer_from_course(engine, course, facts);
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0; k < times; k++)
                store(&rows->trajectory[(row * n + i) * times + k],
                      &course[engine->stop_of_time[k] * n + i], 1);
        if (status == ES_SET_DONE && isnan(course[(engine->plan.stop_count - 1) * n]))
            status = ES_SET_TRAJECTORY_FAILED;
    }
    if (!es_all_finite(parameters, job->model->parameter_count))
        status = ES_SET_NOT_FINITE;
    rows->status[row] = (uint8_t)status;

    double outputs[1 + ES_MAX_OUTPUTS] = {c ? c->answers.reproduction : NAN},
                       errors[ES_MAX_OUTPUTS];
    es_inputs inputs = {
        .parameters = parameters, .facts = facts, .fact_errors = c ? c->answers.errors : NULL};
    es_tape_evaluate_bounded(&engine->questions.outputs, &inputs,
                             (c ? &worker->hangar : &worker->course_hangar)->scratch.work,
                             outputs + 1, errors);
    store(&rows->outputs[row * (1 + job->output_count)], outputs, 1 + job->output_count);
}
