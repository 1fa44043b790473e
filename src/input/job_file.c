/* Reads the top level of a job file. */
#include "base/text.h"
#include "input/sections.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MODEL,
    METHOD,
    SAMPLES,
    SEED,
    VARY,
    SET,
    TABLE,
    STARTS,
    SOLVER,
    RTOL,
    ATOL,
    OUTPUTS,
    TRAJECTORY,
    STABILITY,
    KEYS
};

static const char *const method_names[] = {"lhs", "grid", "random", "sobol", "saltelli", "table"};
static const char *const solver_names[] = {"auto", "cvode"};

typedef struct {
    es_job *job;
    const es_item *items[KEYS]; /* an option takes the place of the file's own item */
    es_item options[KEYS];
    es_place top;
    const es_job_sources *sources;
    es_error *err;
} reader;

const char *es_method_name(es_method method)
{
    return method_names[method];
}

const char *es_solver_name(es_solver solver)
{
    return solver_names[solver];
}

static void take_option(reader *r, int key, const char *label, const char *text)
{
    if (!text)
        return;
    r->options[key] = es_item_from_text(label, text);
    r->items[key] = &r->options[key];
}

static void take_options(reader *r, const es_overrides *overrides)
{
    if (!overrides)
        return;
    take_option(r, SAMPLES, "--samples", overrides->samples);
    take_option(r, SEED, "--seed", overrides->seed);
    take_option(r, SOLVER, "--solver", overrides->solver);
}

/* Reads the file that `item` names, relative to the job's own. */
static es_status read_named_file(const reader *r, const es_item *item, size_t limit,
                                 const char **path, es_decoded *file)
{
    ES_TRY(es_expect_text(item, r->err));
    es_job *job = r->job;
    const char *slash = strrchr(job->path, '/');
    int folder = slash && item->text[0] != '/' ? (int)(slash + 1 - job->path) : 0;
    es_text joined = {0};
    es_text_printf(&joined, "%.*s%s", folder, job->path, item->text);
    char *copy = joined.failed ? NULL : es_arena_copy(&job->arena, joined.data, joined.length);
    es_text_free(&joined);
    if (!copy)
        return es_fail_memory(r->err);
    if (access(copy, F_OK) != 0) /* a path written on Windows */
        for (char *at = copy + folder; (at = strchr(at, '\\'));)
            *at = '/';
    *path = copy;
    return es_read_text(copy, limit, item->place, file, r->err);
}

static es_status load_model(const reader *r)
{
    if (!r->items[MODEL])
        return es_fail_at(r->err, r->top, "the job has no 'model', the path of its model file");
    if (r->sources)
        return es_model_read(r->items[MODEL]->text, r->sources->model_text, false, &r->job->model,
                             r->err);
    const char *path;
    es_decoded file;
    ES_TRY(read_named_file(r, r->items[MODEL], ES_MAX_YAML_BYTES, &path, &file));
    es_status status = es_model_read(path, file.text, file.guessed, &r->job->model, r->err);
    free(file.text);
    return status;
}

static es_status restore_table_columns(const reader *r)
{
    es_job *job = r->job;
    uint64_t seen = 0;
    for (const char *const *name = r->sources->table_columns; name && *name; name++) {
        int parameter;
        ES_TRY(es_model_find_parameter(job->model, *name, &parameter, r->err));
        if (!(seen >> parameter & 1))
            job->varied[job->varied_count++] = (es_varied){parameter, .distribution = ES_COLUMN};
        seen |= UINT64_C(1) << parameter;
    }
    return ES_OK;
}

static es_status load_table(const reader *r)
{
    const es_item *extra = r->items[VARY] ? r->items[VARY] : r->items[SAMPLES];
    if (extra)
        return es_fail_at(r->err, extra->key_place,
                          "'%s' does not go with a table, whose rows are "
                          "the sets",
                          extra->key);
    if (!r->items[TABLE])
        return es_fail_at(r->err, r->top, "method 'table' needs 'table', the path of a CSV file");
    if (r->sources)
        return restore_table_columns(r);
    es_decoded file;
    ES_TRY(read_named_file(r, r->items[TABLE], ES_MAX_TABLE_BYTES, &r->job->table_path, &file));
    es_status status = es_read_table(r->job, r->job->table_path, &file, r->err);
    free(file.text);
    return status;
}

static es_status read_design(const reader *r)
{
    int method = r->items[TABLE] ? ES_TABLE : ES_LHS;
    if (r->items[METHOD])
        ES_TRY(es_read_choice(r->items[METHOD], method_names, ES_COUNT_OF(method_names), &method,
                              r->err));
    r->job->method = (es_method)method;
    if (method == ES_TABLE)
        return load_table(r);
    if (r->items[TABLE])
        return es_fail_at(r->err, r->items[TABLE]->key_place, "'table' needs 'method: table'");
    return es_read_vary(r->job, r->items[VARY], r->err);
}

static es_status count_grid(const reader *r)
{
    es_job *job = r->job;
    double size = 1;
    for (int i = 0; i < job->varied_count; i++)
        size *= (double)job->varied[i].points;
    if (size > (double)ES_MAX_SAMPLES)
        return es_fail_at(r->err, r->items[VARY] ? r->items[VARY]->key_place : r->top,
                          "the grid has %.3g points; the limit is %.0e", size,
                          (double)ES_MAX_SAMPLES);
    job->samples = (uint64_t)size;
    const es_item *samples = r->items[SAMPLES];
    uint64_t stated = 0;
    if (samples && samples != &r->options[SAMPLES])
        ES_TRY(es_read_whole(samples, 1, ES_MAX_SAMPLES, &stated, r->err));
    if (samples && stated != job->samples)
        return es_fail_at(r->err, samples->key_place,
                          "'%s' does not go with a grid, whose size (%" PRIu64
                          ") is the product of its axes' 'points'",
                          samples->key, job->samples);
    return ES_OK;
}

static es_status count_samples(const reader *r)
{
    es_job *job = r->job;
    const es_item *item = r->items[SAMPLES];
    if (job->method == ES_GRID)
        return count_grid(r);
    if (job->method == ES_TABLE)
        return ES_OK;
    if (!item && job->varied_count)
        return es_fail_at(r->err, r->top, "method '%s' needs 'samples'", method_names[job->method]);
    uint64_t block = job->method == ES_SALTELLI ? (uint64_t)job->varied_count + 2 : 1, base = 1;
    if (item)
        ES_TRY(es_read_whole(item, 1, ES_MAX_SAMPLES / block, &base, r->err));
    if (item && (job->method == ES_SOBOL || job->method == ES_SALTELLI) && (base & (base - 1))) {
        uint64_t below = UINT64_C(1) << (63 - __builtin_clzll(base));
        return es_fail_at(r->err, item->place,
                          "Sobol points are balanced only in powers of 2, and %" PRIu64
                          " is not one; use %" PRIu64 " or %" PRIu64,
                          base, below, 2 * below);
    }
    if (job->method == ES_SALTELLI && !job->varied_count)
        return es_fail_at(r->err, r->top, "method 'saltelli' needs a parameter to vary");
    job->base_samples = base;
    job->samples = base * block;
    return ES_OK;
}

static es_status read_tolerances(const reader *r)
{
    es_job *job = r->job;
    const es_item *rtol = r->items[RTOL], *atol = r->items[ATOL];
    job->rtol = 1e-8;
    job->atol = NAN;
    ES_TRY(rtol ? es_read_number(rtol, &job->rtol, r->err) : ES_OK);
    if (rtol && (job->rtol < ES_LEAST_RTOL || job->rtol > 0.1))
        return es_fail_at(r->err, rtol->place, "'rtol' must lie between 1e-14 and 0.1");
    ES_TRY(atol ? es_read_number(atol, &job->atol, r->err) : ES_OK);
    if (atol && job->atol < 0)
        return es_fail_at(r->err, atol->place, "'atol' cannot be negative");
    return ES_OK;
}

static es_status read_solving(const reader *r)
{
    es_job *job = r->job;
    uint64_t starts = 8;
    int solver = ES_SOLVER_AUTO;
    job->seed = 1;
    if (r->items[SEED])
        ES_TRY(es_read_whole(r->items[SEED], 0, UINT64_MAX, &job->seed, r->err));
    if (r->items[STARTS])
        ES_TRY(es_read_whole(r->items[STARTS], 0, ES_MAX_STARTS, &starts, r->err));
    if (r->items[SOLVER])
        ES_TRY(es_read_choice(r->items[SOLVER], solver_names, ES_COUNT_OF(solver_names), &solver,
                              r->err));
    job->starts = (int)starts;
    job->solver = (es_solver)solver;
    return read_tolerances(r);
}

/* Returns why the model's stability cannot be analysed, or NULL. */
static const char *stability_obstacle(const es_model *model, es_place *place)
{
    *place = model->equation_places[0];
    for (int i = model->state_count - 1; i >= 0; i--)
        if (model->graph->nodes[model->equations[i]].uses & ES_USES_TIME)
            *place = model->equation_places[i];
    if (es_model_uses_time(model))
        return "the model uses the time 't', so it suits only a job with 'stability: false'";
    *place = model->region_place;
    if (!model->constraint_count)
        return "the model has no 'region', which bounds the states, so it suits only a job with "
               "'stability: false'";
    return NULL;
}

static es_status read_stability(const reader *r)
{
    es_job *job = r->job;
    const es_item *item = r->items[STABILITY];
    job->stability = true;
    ES_TRY(item ? es_read_boolean(item, &job->stability, r->err) : ES_OK);
    if (item && !job->stability && !r->items[TRAJECTORY] && !r->items[OUTPUTS])
        return es_fail_at(r->err, item->key_place,
                          "with 'stability: false' the job needs a "
                          "'trajectory' or 'outputs', or it has nothing to compute");
    es_place place;
    const char *obstacle = job->stability ? stability_obstacle(job->model, &place) : NULL;
    return obstacle ? es_fail_at(r->err, place, "%s", obstacle) : ES_OK;
}

es_status es_job_read(es_job *job, const es_item *root, bool guessed, const es_job_sources *sources,
                      const es_overrides *overrides, es_error *err)
{
    static const char *const keys[] = {"model", "method",  "samples",    "seed",     "vary",
                                       "set",   "table",   "starts",     "solver",   "rtol",
                                       "atol",  "outputs", "trajectory", "stability"};
    reader r = {job, .top = root->place, .sources = sources, .err = err};
    ES_TRY(es_read_keys(root, keys, KEYS, r.items, err));
    take_options(&r, overrides);
    ES_TRY(load_model(&r));
    ES_TRY(read_design(&r));
    ES_TRY(es_read_settings(job, r.items[SET], overrides, err));
    ES_TRY(count_samples(&r));
    if (sources && job->method == ES_TABLE)
        job->varied_count = 0;
    ES_TRY(read_solving(&r));
    ES_TRY(read_stability(&r));
    ES_TRY(es_read_trajectory(job, r.items[TRAJECTORY], err));
    return es_read_outputs(job, r.items[OUTPUTS], guessed, err);
}

es_status es_job_wrap_model(es_job *job, const es_overrides *overrides, es_error *err)
{
    reader r = {job, .err = err};
    take_options(&r, overrides);
    job->samples = job->base_samples = 1;
    ES_TRY(es_read_settings(job, NULL, overrides, err));
    ES_TRY(read_solving(&r));
    es_place place;
    const char *obstacle = stability_obstacle(job->model, &place);
    job->stability = !obstacle;
    return obstacle ? es_model_warn(job->model, place, err, "%s", obstacle) : ES_OK;
}
