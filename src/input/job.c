/* A job's life; job_file.c reads it. */
#include "input/sections.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *path;
    es_decoded file;
    const es_job_sources *sources;
    const es_overrides *overrides;
    bool *is_model; /* NULL if only a job will do */
} request;

static const es_item *model_key(const es_item *root)
{
    const es_item *equations = NULL;
    for (const es_item *item = root->first; item; item = item->next) {
        if (es_same_key(item->key, "model") && !equations)
            return NULL;
        if (es_same_key(item->key, "equations") || es_same_key(item->key, "parameters"))
            equations = item;
    }
    return equations;
}

static es_status fill(es_job *job, const request *wanted, es_error *err)
{
    job->path = es_arena_copy(&job->arena, wanted->path, strlen(wanted->path));
    job->text = es_arena_copy(&job->arena, wanted->file.text, strlen(wanted->file.text));
    if (job->arena.failed)
        return es_fail_memory(err);
    const es_item *root;
    ES_TRY(es_document_parse(job->path, job->text, &job->arena, &root, err));
    const es_item *key = model_key(root);
    if (wanted->is_model)
        *wanted->is_model = key != NULL;
    if (!key)
        return es_job_read(job, root, wanted->file.guessed, wanted->sources, wanted->overrides,
                           err);
    if (!wanted->is_model)
        return es_fail_at(err, key->key_place,
                          "this is a model file, but a job file is needed here; "
                          "a job names its model with 'model:' and says what to vary");
    ES_TRY(es_model_read(job->path, job->text, wanted->file.guessed, &job->model, err));
    return es_job_wrap_model(job, wanted->overrides, err);
}

static es_status create(const request *wanted, es_job **out, es_error *err)
{
    es_job *job = calloc(1, sizeof *job);
    es_status status = job ? fill(job, wanted, err) : es_fail_memory(err);
    if (status == ES_OK)
        status = es_model_warn_unused(job->model, err);
    *out = status == ES_OK ? job : NULL;
    if (status != ES_OK)
        es_job_destroy(job);
    return status;
}

es_status es_job_load_either(const char *path, const es_overrides *overrides, es_job **out,
                             bool *is_model, es_error *err)
{
    *out = NULL;
    request wanted = {.path = path, .overrides = overrides};
    wanted.is_model = is_model;
    ES_TRY(es_read_text(path, ES_MAX_YAML_BYTES, (es_place){0}, &wanted.file, err));
    es_status status = create(&wanted, out, err);
    free(wanted.file.text);
    return status;
}

es_status es_job_load(const char *path, const es_overrides *overrides, es_job **out, es_error *err)
{
    return es_job_load_either(path, overrides, out, NULL, err);
}

es_status es_job_restore(const char *job_text, const char *model_text,
                         const char *const *table_columns, const es_overrides *overrides,
                         es_job **out, es_error *err)
{
    *out = NULL;
    es_job_sources sources = {model_text, table_columns};
    request wanted = {"stored job", {strdup(job_text), false}, &sources, overrides, NULL};
    es_status status = wanted.file.text ? create(&wanted, out, err) : es_fail_memory(err);
    free(wanted.file.text);
    return status;
}

void es_job_destroy(es_job *job)
{
    if (!job)
        return;
    es_model_destroy(job->model);
    es_arena_free(&job->arena);
    free(job);
}
