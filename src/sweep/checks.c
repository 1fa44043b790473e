#include "sweep/checks.h"

#include "store/file.h"
#include "store/result.h"
#include "store/target.h"

#include <inttypes.h>
#include <string.h>

es_origin es_origin_of(const es_sweep *sweep, const es_sweep_options *options)
{
    const es_job *job = sweep->job;
    es_origin origin = {.overrides = sweep->overrides,
                        .table_hash = job->table_hash,
                        .job_path = job->path,
                        .model_path = job->model->path,
                        .version = ES_VERSION,
                        .instruction_set = es_engine_instruction_set(sweep->engine)};
    es_origin_set_shard(&origin, job, options->shard, options->shards ? options->shards : 1);
    return origin;
}

es_status es_check_options(const es_job *job, const es_sweep_options *options, es_error *err)
{
    if (!options->output || !*options->output)
        return es_fail(err, ES_ERR_INPUT, "the result file has no name");
    if (options->shard >= (options->shards ? options->shards : 1))
        return es_fail(err, ES_ERR_INPUT,
                       "there is no shard %" PRIu64 " of %" PRIu64 "; shards count from 0",
                       options->shard, options->shards);
    if (options->threads < 0)
        return es_fail(err, ES_ERR_INPUT, "the number of threads cannot be negative");
    if (options->resume && options->force)
        return es_fail(err, ES_ERR_INPUT,
                       "--resume keeps the file and --force replaces it; choose one");
    if (es_same_file(options->output, job->path) ||
        es_same_file(options->output, job->model->path) ||
        (job->table_path && es_same_file(options->output, job->table_path)))
        return es_fail_at(err, (es_place){.file = options->output},
                          "is an input of this job; name another file for the result");
    return ES_OK;
}

static es_status compare(const es_sweep *sweep, const es_sweep_options *options,
                         const es_result *found, es_error *err)
{
    es_origin wanted = es_origin_of(sweep, options);
    es_place place = {.file = options->output};
    es_text differences = {0};
    es_origin_compare(&found->layout, &found->origin, &sweep->layout, &wanted, &differences);
    if (found->origin.shard != wanted.shard || found->origin.shards != wanted.shards)
        es_text_printf(&differences,
                       "\n  shard: stored %" PRIu64 "/%" PRIu64 ", expected %" PRIu64 "/%" PRIu64,
                       found->origin.shard, found->origin.shards, wanted.shard, wanted.shards);
    es_status status = differences.failed ? es_fail_memory(err) : ES_OK;
    if (differences.length)
        status =
            es_fail_at(err, place,
                       "cannot resume: the file was made from another sweep%s\nGo back to "
                       "those settings, choose another file with -o, or start afresh with --force",
                       differences.data);
    es_text_free(&differences);
    ES_TRY(status);
    if (es_file_is_compressed(found->file))
        return es_fail_at(err, place, "cannot resume a compressed file; a merged file is finished");
    if (!es_origin_same_arithmetic(&found->origin, &wanted))
        es_sweep_warn(
            options,
            "%s was begun by episweep %s with %s, and this is %s with %s; the last digits "
            "may differ from those of an unbroken run",
            place.file, found->origin.version, found->origin.instruction_set, wanted.version,
            wanted.instruction_set);
    return ES_OK;
}

es_status es_check_resumable(const es_sweep *sweep, const es_sweep_options *options, es_error *err)
{
    es_result *found = NULL;
    ES_TRY(es_result_open(options->output, &found, err));
    es_status status = compare(sweep, options, found, err);
    es_result_close(found);
    return status;
}
