#include "store/result.h"

#include "expr/tape.h"
#include "store/h5.h"
#include "store/summary.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool es_is_hdf5(const char *path)
{
    static const char signature[8] = "\211HDF\r\n\032\n";
    char start[sizeof signature];
    struct stat info;
    /* Looking into a pipe would use up its first bytes. */
    FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    bool found =
        fread(start, sizeof start, 1, file) == 1 && !memcmp(start, signature, sizeof start);
    (void)fclose(file);
    return found;
}

static es_status fail_damaged(const es_result *result, const char *part, es_error *err)
{
    return es_fail_at(err, (es_place){.file = result->path}, "the file is damaged: cannot read %s",
                      part);
}

static es_status check_format(es_result *result, es_error *err)
{
    es_place place = {.file = result->path};
    const char *program = NULL;
    uint64_t format = 0;
    if (!es_h5_get_text(result->file->id, "program", &result->arena, &program) ||
        strcmp(program, "episweep") != 0 ||
        !es_h5_get_count(result->file->id, "format_version", &format))
        return es_fail_at(err, place, "not an episweep result file, though it is in HDF5 format");
    if (format != ES_FORMAT_VERSION)
        return es_fail_at(err, place,
                          "the file has format %" PRIu64 " and this release reads format %d; "
                          "use a newer episweep",
                          format, ES_FORMAT_VERSION);
    return ES_OK;
}

static const char *copy_string(es_arena *arena, const json_t *value)
{
    return json_is_string(value)
               ? es_arena_copy(arena, json_string_value(value), json_string_length(value))
               : NULL;
}

static bool read_overrides(es_result *result)
{
    es_arena *arena = &result->arena;
    const char *text = NULL;
    if (!es_h5_get_text(result->file->id, "overrides", arena, &text))
        return false;
    json_t *object = json_loads(text, 0, NULL);
    json_t *listed = json_object_get(object, "set");
    const char **sets = es_arena_alloc(arena, json_array_size(listed), sizeof *sets);
    bool ok = json_is_object(object) && sets;
    for (size_t i = 0; ok && i < json_array_size(listed); i++) {
        sets[i] = copy_string(arena, json_array_get(listed, i));
        ok = sets[i] != NULL;
    }
    result->origin.overrides =
        (es_overrides){.samples = copy_string(arena, json_object_get(object, "samples")),
                       .seed = copy_string(arena, json_object_get(object, "seed")),
                       .solver = copy_string(arena, json_object_get(object, "solver")),
                       .sets = sets,
                       .set_count = (int)json_array_size(listed)};
    json_decref(object);
    return ok && !arena->failed;
}

static bool read_origin(es_result *result)
{
    hid_t file = result->file->id;
    es_arena *arena = &result->arena;
    es_origin *origin = &result->origin;
    return read_overrides(result) && es_h5_get_count(file, "shard", &origin->shard) &&
           es_h5_get_count(file, "shards", &origin->shards) && origin->shard < origin->shards &&
           es_h5_get_count(file, "first_sample", &origin->first) &&
           es_h5_get_count(file, "rows", &origin->rows) &&
           es_h5_get_count(file, "table_hash", &origin->table_hash) &&
           es_h5_get_count(file, "ranks", &origin->ranks) &&
           es_h5_get_count(file, "threads", &origin->threads) &&
           es_h5_get_text(file, "job_path", arena, &origin->job_path) &&
           es_h5_get_text(file, "model_path", arena, &origin->model_path) &&
           es_h5_get_text(file, "program_version", arena, &origin->version) &&
           es_h5_get_text(file, "instruction_set", arena, &origin->instruction_set);
}

static es_status restore_job(es_result *result, es_error *err)
{
    hid_t file = result->file->id;
    const char *job_text = NULL;
    const char *model_text = NULL;
    const char *sampled[ES_MAX_PARAMETERS + 1];
    uint64_t samples = 0;
    if (!es_h5_get_text(file, "job", &result->arena, &job_text) ||
        !es_h5_get_text(file, "model", &result->arena, &model_text) ||
        !es_h5_get_count(file, "samples", &samples) ||
        !es_h5_read_texts(file, "/parameter", &result->arena, sampled))
        return fail_damaged(result, "its job and model", err);
    es_error cause = {0};
    if (es_job_restore(job_text, model_text, sampled, &result->origin.overrides, &result->job,
                       &cause) != ES_OK)
        return es_fail_at(err, (es_place){.file = result->path},
                          "cannot read the job and model stored in it: %s", cause.message);
    es_job *job = result->job;
    if (job->method == ES_TABLE) {
        job->samples = samples;
        for (job->varied_count = 0; sampled[job->varied_count]; job->varied_count++) {
            es_varied *varied = &job->varied[job->varied_count];
            *varied = (es_varied){.distribution = ES_COLUMN};
            ES_TRY(es_model_find_parameter(job->model, sampled[job->varied_count],
                                           &varied->parameter, err));
        }
    }
    const es_origin *origin = &result->origin;
    if (job->samples != samples || origin->first > samples ||
        origin->rows > samples - origin->first)
        return fail_damaged(result, "its range of samples", err);
    return ES_OK;
}

static es_status restore_table_bounds(es_result *result, es_error *err)
{
    es_job *job = result->job;
    for (int i = 0; job->method == ES_TABLE && i < job->varied_count; i++) {
        hid_t dataset = result->file->datasets[result->layout.starts[ES_COL_PARAMETER] + i];
        if (!es_h5_get_number(dataset, "low", &job->varied[i].low) ||
            !es_h5_get_number(dataset, "high", &job->varied[i].high))
            return fail_damaged(result, "its parameters' bounds", err);
    }
    return ES_OK;
}

static es_status load(es_result *result, const char *path, es_error *err)
{
    result->path = es_arena_copy(&result->arena, path, strlen(path));
    if (!result->path)
        return es_fail_memory(err);
    ES_TRY(es_file_open(result->path, false, MPI_COMM_NULL, &result->file, err));
    ES_TRY(check_format(result, err));
    uint64_t slots = 0;
    if (!read_origin(result) || !es_h5_get_count(result->file->id, "slots", &slots) ||
        slots > UINT16_MAX)
        return fail_damaged(result, "its attributes", err);
    ES_TRY(restore_job(result, err));
    ES_TRY(es_layout_init(&result->layout, result->job, (int)slots, err));
    ES_TRY(es_file_bind(result->file, &result->layout, result->origin.rows, err));
    ES_TRY(restore_table_bounds(result, err));
    return es_summary_is_stored(result->file, &result->finished, err);
}

es_status es_result_open(const char *path, es_result **out, es_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return es_fail_memory(err);
    es_status status = load(*out, path, err);
    if (status != ES_OK) {
        es_result_close(*out);
        *out = NULL;
    }
    return status;
}

void es_result_close(es_result *result)
{
    if (!result)
        return;
    (void)es_file_close(result->file, ES_OK, NULL);
    es_layout_free(&result->layout);
    es_job_destroy(result->job);
    es_arena_free(&result->arena);
    free(result);
}

es_status es_result_read(const es_result *result, const es_column *column, uint64_t row,
                         size_t count, void *cells, es_error *err)
{
    return es_file_read(result->file, column, row, count, cells, err);
}

es_status es_result_read_block(const es_result *result, uint64_t row, es_block *block,
                               es_error *err)
{
    uint64_t left = result->origin.rows - row;
    es_block_reset(block, row, left < block->capacity ? left : block->capacity);
    return es_file_read_block(result->file, result->origin.first, block, err);
}

es_status es_result_read_status(const es_result *result, uint64_t row, size_t count,
                                uint8_t *status, es_error *err)
{
    const es_column *column = es_layout_column(&result->layout, ES_COL_STATUS, 0);
    if (result->finished)
        return es_result_read(result, column, row, count, status, err);
    es_block block;
    es_status outcome = es_block_init(&block, &result->layout, 0, err);
    for (size_t at = 0; outcome == ES_OK && at < count; at += block.count) {
        es_block_reset(&block, row + at, count - at < block.capacity ? count - at : block.capacity);
        outcome = es_file_read_block(result->file, result->origin.first, &block, err);
        memcpy(status + at, es_block_cells(&block, column, 0), block.count);
    }
    es_block_free(&block);
    return outcome;
}

es_status es_job_complete_parameters(const es_job *job, const double *varied, double *parameters,
                                     es_error *err)
{
    double given[ES_MAX_PARAMETERS] = {0};
    for (int i = 0; i < job->varied_count; i++)
        given[job->varied[i].parameter] = varied[i];
    es_arena arena = {0};
    es_tape tape;
    double *work = NULL;
    if (es_tape_build(&tape, job->model->graph, job->parameters, job->model->parameter_count,
                      &arena))
        work = es_arena_alloc(&arena, (size_t)tape.length, sizeof *work);
    if (work)
        es_tape_evaluate(&tape, &(es_inputs){.parameters = given}, work, parameters);
    es_status status = work ? ES_OK : es_fail_memory(err);
    es_arena_free(&arena);
    return status;
}

static es_status read_varied(const es_result *result, uint64_t sample, es_block *block,
                             double *varied, es_error *err)
{
    ES_TRY(es_result_read_block(result, sample - result->origin.first, block, err));
    if (*(uint8_t *)es_block_find(block, ES_COL_STATUS, 0, 0) == ES_SET_NOT_DONE)
        return es_fail_at(err, (es_place){.file = result->path},
                          "sample %" PRIu64 " %s; 'episweep run --resume' computes it", sample,
                          block->damaged ? "is damaged" : "is not done yet");
    for (int i = 0; i < result->job->varied_count; i++)
        varied[i] = *(double *)es_block_find(block, ES_COL_PARAMETER, i, 0);
    return ES_OK;
}

es_status es_result_parameters(const es_result *result, uint64_t sample, double *parameters,
                               es_error *err)
{
    const es_origin *origin = &result->origin;
    es_place place = {.file = result->path};
    if (!origin->rows)
        return es_fail_at(err, place, "this shard holds no samples");
    if (sample < origin->first || sample - origin->first >= origin->rows)
        return es_fail_at(err, place,
                          "there is no sample %" PRIu64 "; the file holds %" PRIu64 " to %" PRIu64,
                          sample, origin->first, origin->first + origin->rows - 1);
    double varied[ES_MAX_PARAMETERS] = {0};
    es_block block;
    es_status status = es_block_init(&block, &result->layout, 1, err);
    if (status == ES_OK)
        status = read_varied(result, sample, &block, varied, err);
    es_block_free(&block);
    ES_TRY(status);
    return es_job_complete_parameters(result->job, varied, parameters, err);
}
