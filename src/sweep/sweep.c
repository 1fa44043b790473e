#include "sweep/sweep.h"

#include "base/hash.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const char *copy_text(es_arena *arena, const char *text)
{
    return text ? es_arena_copy(arena, text, strlen(text)) : NULL;
}

static es_status prepare(es_sweep *sweep, const es_overrides *given, es_error *err)
{
    es_arena *arena = &sweep->arena;
    const char **sets = es_arena_alloc(arena, (size_t)given->set_count, sizeof *sets);
    for (int i = 0; sets && i < given->set_count; i++)
        sets[i] = copy_text(arena, given->sets[i]);
    sweep->overrides =
        (es_overrides){copy_text(arena, given->samples), copy_text(arena, given->seed),
                       copy_text(arena, given->solver), sets, given->set_count};
    if (arena->failed)
        return es_fail_memory(err);
    ES_TRY(es_design_create(sweep->job, &sweep->design, err));
    ES_TRY(es_engine_create(sweep->job, &sweep->engine, err));
    return es_layout_init(&sweep->layout, sweep->job, es_engine_slots(sweep->engine), err);
}

es_status es_sweep_adopt(es_job *job, const es_overrides *overrides, es_sweep **out, es_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out) {
        es_job_destroy(job);
        return es_fail_memory(err);
    }
    (*out)->job = job;
    es_status status = prepare(*out, overrides ? overrides : &(es_overrides){0}, err);
    if (status != ES_OK) {
        es_sweep_destroy(*out);
        *out = NULL;
    }
    return status;
}

es_status es_sweep_create(const char *job_path, const es_overrides *overrides, es_sweep **out,
                          es_error *err)
{
    es_job *job = NULL;
    *out = NULL;
    ES_TRY(es_job_load(job_path, overrides, &job, err));
    return es_sweep_adopt(job, overrides, out, err);
}

void es_sweep_destroy(es_sweep *sweep)
{
    if (!sweep)
        return;
    es_layout_free(&sweep->layout);
    if (sweep->engine)
        es_engine_destroy(sweep->engine);
    es_design_destroy(sweep->design);
    es_job_destroy(sweep->job);
    es_arena_free(&sweep->arena);
    free(sweep);
}

/* One sample at random from each stretch, so that the audit is spread evenly over a grid too. */
bool es_is_audited(const es_job *job, uint64_t sample)
{
    uint64_t stretch = job->samples / 100;
    stretch = stretch > 1000 ? 1000 : stretch < 1 ? 1 : stretch;
    uint64_t chosen = es_hash_word(es_hash_word(0, job->seed), sample / stretch) % stretch;
    return job->solver == ES_SOLVER_AUTO && sample % stretch == chosen;
}

void es_sweep_warn(const es_sweep_options *options, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (options->on_warning)
        options->on_warning(text, options->context);
}

double es_clock(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
