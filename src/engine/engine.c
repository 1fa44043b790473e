#include "engine/internal.h"

#include "design/design.h"
#include "kernel/isa.h"

#include <stdlib.h>

enum { TRIAL_SETS = 16, MAX_SLOTS = 8 };

static int count_slots(const es_charts *charts)
{
    int slots = 0;
    for (int k = 0; k < charts->count; k++) {
        const es_chart *chart = &charts->charts[k];
        if (chart->kind == ES_CHART_POLYNOMIAL)
            slots += chart->degree;
        else if (chart->kind != ES_CHART_EMPTY)
            slots += chart->kind == ES_CHART_POINT ? 1 : 3;
    }
    return slots < 1 ? 1 : (slots > MAX_SLOTS ? MAX_SLOTS : slots);
}

static es_status prepare_stability(es_engine *engine, es_error *err)
{
    ES_TRY(es_system_create(engine->job, true, &engine->system, err));
    es_system *system = engine->system;
    ES_TRY(es_kernel_write(&engine->kernels[0], system, 0, (es_kernel_needs){0}, err));
    ES_TRY(es_kernel_write(&engine->kernels[1], system, system->logarithmic,
                           (es_kernel_needs){true, true, true}, err));
    es_generation_build(&engine->generation, system);
    es_questions_build(&engine->questions, system, engine->job);
    es_charts_build(&engine->charts, system);
    ES_TRY(es_system_check(system, err));
    es_spread_init(&engine->spread);
    engine->slots = count_slots(&engine->charts);
    return ES_OK;
}

static int find_stop(const es_trajectory_plan *plan, double time)
{
    const double *stop =
        bsearch(&time, plan->stops, plan->stop_count, sizeof time, es_compare_numbers);
    return stop ? (int)(stop - plan->stops) : 0;
}

/* The orbit stops at the job's times and at those that its outputs ask about. */
static void plan_stops(es_engine *engine)
{
    const es_job *job = engine->job;
    const es_questions *all = &engine->questions;
    es_trajectory_plan *plan = &engine->plan;
    es_arena *arena = &engine->course_system->arena;
    double *stops = es_arena_alloc(arena, (size_t)job->time_count + all->count, sizeof *stops);
    engine->stop_of_time = es_arena_alloc(arena, job->time_count, sizeof(int));
    engine->stop_of_question = es_arena_alloc(arena, all->count, sizeof(int));
    if (arena->failed)
        return;
    int count = job->time_count;
    es_copy(stops, job->times, count);
    for (int k = 0; k < all->count; k++) {
        const es_fact *fact = &all->questions[k].fact;
        if (fact->kind == ES_FACT_AT)
            stops[count++] = fact->time;
        if (fact->kind == ES_FACT_PEAK || fact->kind == ES_FACT_PEAK_TIME)
            plan->peaks |= 1U << fact->state;
    }
    qsort(stops, count, sizeof *stops, es_compare_numbers);
    for (int k = 0; k < count; k++)
        if (k == 0 || stops[k] != stops[plan->stop_count - 1])
            stops[plan->stop_count++] = stops[k];
    plan->stops = stops;
    for (int k = 0; k < job->time_count; k++)
        engine->stop_of_time[k] = find_stop(plan, job->times[k]);
    for (int k = 0; k < all->count; k++)
        engine->stop_of_question[k] = find_stop(plan, all->questions[k].fact.time);
}

/* A job with neither part still needs a system for its outputs. */
static es_status prepare_trajectory(es_engine *engine, es_error *err)
{
    const es_job *job = engine->job;
    ES_TRY(es_system_create(job, false, &engine->course_system, err));
    es_system *system = engine->course_system;
    if (!job->stability)
        es_questions_build(&engine->questions, system, job);
    if (job->time_count == 0)
        return es_system_check(system, err);
    engine->plan = (es_trajectory_plan){
        .system = system, .kernels = &engine->kernels[2], .rtol = job->rtol, .atol = job->atol};
    es_system_tape(system, &engine->plan.initial, job->initial, system->n);
    plan_stops(engine);
    es_kernel_needs needs = {true, false, engine->plan.peaks != 0};
    ES_TRY(es_kernel_write(&engine->kernels[2], system, 0, needs, err));
    return es_kernel_write(&engine->kernels[3], system, system->logarithmic, needs, err);
}

static es_status check_on_design(const es_engine *engine, es_error *err)
{
    const es_job *job = engine->job;
    bool restored_table = job->method == ES_TABLE && !(job->varied_count && job->varied[0].values);
    if (restored_table || job->samples == 0)
        return ES_OK;
    es_design *design;
    ES_TRY(es_design_create(job, &design, err));
    double sets[TRIAL_SETS * ES_MAX_PARAMETERS];
    size_t count = job->samples < TRIAL_SETS ? job->samples : TRIAL_SETS;
    bool filled = true;
    for (size_t k = 0; k < count; k++)
        filled &= es_design_fill(design, count > 1 ? k * (job->samples - 1) / (count - 1) : 0, 1,
                                 &sets[k * job->model->parameter_count]);
    es_design_destroy(design);
    return filled ? es_check_region(engine->system, sets, count, err) : es_fail_memory(err);
}

static es_status analyse(const es_job *job, bool on_defaults, es_engine **out, es_error *err)
{
    es_engine *engine = *out = calloc(1, sizeof *engine);
    if (!engine)
        return es_fail_memory(err);
    engine->job = job;
    if (job->stability) {
        ES_TRY(prepare_stability(engine, err));
        ES_TRY(on_defaults ? es_check_region(engine->system, job->model->defaults, 1, err)
                           : check_on_design(engine, err));
    }
    return job->time_count || !job->stability ? prepare_trajectory(engine, err) : ES_OK;
}

static es_status create(const es_job *job, bool on_defaults, es_engine **out, es_error *err)
{
    es_status status = analyse(job, on_defaults, out, err);
    for (int k = 0; k < 4 && status == ES_OK; k++)
        if ((*out)->kernels[k].source.data)
            status = es_kernel_load(&(*out)->kernels[k], err);
    if (status != ES_OK) {
        es_engine_destroy(*out);
        *out = NULL;
    }
    return status;
}

es_status es_engine_create(const es_job *job, es_engine **out, es_error *err)
{
    return create(job, false, out, err);
}

es_status es_engine_create_for_defaults(const es_job *job, es_engine **out, es_error *err)
{
    return create(job, true, out, err);
}

es_status es_engine_precompile(const es_job *job, es_text *report, es_error *err)
{
    es_engine *engine;
    es_status status = analyse(job, false, &engine, err);
    for (int k = 0; k < 4 && status == ES_OK; k++)
        if (engine->kernels[k].source.data)
            status = es_kernel_precompile(&engine->kernels[k], report, err);
    es_engine_destroy(engine);
    return status;
}

void es_engine_destroy(es_engine *engine)
{
    if (!engine)
        return;
    for (int k = 0; k < 4; k++)
        es_kernel_free(&engine->kernels[k]);
    es_system_destroy(engine->system);
    es_system_destroy(engine->course_system);
    free(engine);
}

int es_engine_slots(const es_engine *engine)
{
    return engine->slots;
}

const char *es_engine_instruction_set(const es_engine *engine)
{
    return es_isa_at(engine->kernels[engine->system ? 1 : 2].isa)->name;
}

const char *es_best_instruction_set(void)
{
    int isa;
    return es_isa_at(es_isa_choose(&isa, NULL) == ES_OK ? isa : es_isa_best())->name;
}
