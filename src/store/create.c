#include "store/create.h"

#include "store/h5.h"
#include "store/summary.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Fits HDF5's default chunk cache, so that no chunk is compressed twice. */
enum { CHUNK_BYTES = 256 << 10 };

double es_store_size(const es_layout *layout, uint64_t rows)
{
    size_t texts =
        strlen(layout->job->text ? layout->job->text : "") + strlen(layout->job->model->text);
    return (double)rows * (double)layout->row_bytes + 2.0 * (double)texts + 1500.0 * layout->count +
           8.0 * layout->job->time_count + 32768;
}

static bool put_overrides(hid_t file, const es_overrides *overrides)
{
    json_t *sets = overrides->set_count ? json_array() : NULL;
    bool ok = true;
    for (int i = 0; ok && i < overrides->set_count; i++)
        ok = json_array_append_new(sets, json_string(overrides->sets[i])) == 0;
    json_t *object = json_pack("{s:s*, s:s*, s:s*, s:o*}", "samples", overrides->samples, "seed",
                               overrides->seed, "solver", overrides->solver, "set", sets);
    char *text = json_dumps(object, 0);
    ok = ok && text && es_h5_put_text(file, "overrides", text);
    free(text);
    json_decref(object);
    return ok;
}

static bool put_root_texts(hid_t file, const es_job *job, const es_origin *origin)
{
    char host[256] = "";
    char created[32] = "";
    time_t now = time(NULL);
    struct tm utc;
    (void)gethostname(host, sizeof host - 1);
    if (gmtime_r(&now, &utc))
        (void)strftime(created, sizeof created, "%Y-%m-%dT%H:%M:%SZ", &utc);
    const char *const texts[][2] = {
        {"program", "episweep"},
        {"program_version", origin->version},
        {"job", job->text},
        {"model", job->model->text},
        {"job_path", origin->job_path},
        {"model_path", origin->model_path},
        {"model_name", job->model->name},
        {"method", es_method_name(job->method)},
        {"solver", es_solver_name(job->solver)},
        {"created", created},
        {"host", host},
        {"instruction_set", origin->instruction_set},
    };
    bool ok = put_overrides(file, &origin->overrides);
    for (size_t i = 0; ok && i < sizeof texts / sizeof *texts; i++)
        ok = es_h5_put_text(file, texts[i][0], texts[i][1]);
    return ok;
}

static bool put_root_counts(hid_t file, const es_layout *layout, const es_origin *origin)
{
    const es_job *job = layout->job;
    const struct {
        const char *name;
        uint64_t value;
    } counts[] = {
        {"format_version", ES_FORMAT_VERSION},
        {"seed", job->seed},
        {"starts", (uint64_t)job->starts},
        {"stability", job->stability},
        {"samples", job->samples},
        {"shard", origin->shard},
        {"shards", origin->shards},
        {"first_sample", origin->first},
        {"rows", origin->rows},
        {"slots", (uint64_t)layout->slots},
        {"table_hash", origin->table_hash},
        {"ranks", origin->ranks},
        {"threads", origin->threads},
    };
    bool ok =
        job->method != ES_SALTELLI || es_h5_put_count(file, "base_samples", job->base_samples);
    for (size_t i = 0; ok && i < sizeof counts / sizeof *counts; i++)
        ok = es_h5_put_count(file, counts[i].name, counts[i].value);
    return ok;
}

static bool make_name_scale(hid_t file, const char *path, const es_layout *layout,
                            es_column_kind kind)
{
    const char *names[1 + ES_MAX_OUTPUTS + ES_MAX_CLAIMS];
    int count = 0;
    for (int c = layout->starts[kind]; c < layout->starts[kind + 1]; c++)
        names[count++] = layout->columns[c].name;
    return es_h5_make_text_scale(file, path, count, names);
}

static bool make_scales(hid_t file, const es_layout *layout)
{
    const es_job *job = layout->job;
    int slot_count = job->stability ? layout->slots : 0;
    int64_t *slots = calloc((size_t)slot_count + 1, sizeof *slots);
    for (int i = 0; slots && i < slot_count; i++)
        slots[i] = i;
    bool ok = slots && make_name_scale(file, "/parameter", layout, ES_COL_PARAMETER) &&
              es_h5_make_text_scale(file, "/compartment", job->model->state_count,
                                    job->model->state_names) &&
              make_name_scale(file, "/claim", layout, ES_COL_CLAIM) &&
              make_name_scale(file, "/output", layout, ES_COL_OUTPUT) &&
              es_h5_make_scale(file, "/slot", H5T_NATIVE_INT64, slot_count, slots) &&
              es_h5_make_scale(file, "/time", H5T_NATIVE_DOUBLE, job->time_count, job->times);
    free(slots);
    return ok;
}

static bool put_codes(hid_t dataset, const es_layout *layout, es_column_kind kind)
{
    bool bits = kind == ES_COL_NOTES;
    uint8_t codes[UINT8_MAX];
    es_text meanings = {0};
    int count = 0;
    for (const char *name; (name = es_column_code_name(layout, kind, count)); count++) {
        codes[count] = (uint8_t)(bits ? 1 << count : count);
        es_text_printf(&meanings, "%s%s", count ? " " : "", name);
    }
    bool ok = !count || (!meanings.failed &&
                         es_h5_put(dataset, bits ? "flag_masks" : "flag_values", H5T_NATIVE_UINT8,
                                   (uint64_t)count, codes) &&
                         es_h5_put_text(dataset, "flag_meanings", meanings.data));
    es_text_free(&meanings);
    return ok;
}

static void find_bounds(const es_varied *varied, double *low, double *high)
{
    bool listed = varied->values != NULL;
    *low = listed ? INFINITY : varied->low;
    *high = listed ? -INFINITY : varied->high;
    for (uint64_t i = 0; listed && i < varied->points; i++) {
        *low = fmin(*low, varied->values[i]);
        *high = fmax(*high, varied->values[i]);
    }
}

static bool put_distribution(hid_t dataset, const es_job *job, const es_varied *varied)
{
    /* The name, and what its centre and spread are called. */
    static const char *const words[][3] = {
        [ES_UNIFORM] = {"uniform"},
        [ES_LOGUNIFORM] = {"loguniform"},
        [ES_NORMAL] = {"normal", "mean", "sd"},
        [ES_LOGNORMAL] = {"lognormal", "median", "sigma"},
        [ES_TRIANGULAR] = {"triangular", "mode"},
        [ES_VALUES] = {"values"},
        [ES_COLUMN] = {"table"},
    };
    const char *const *word = words[varied->distribution];
    bool counted = job->method == ES_GRID || varied->distribution == ES_VALUES;
    double low = 0;
    double high = 0;
    find_bounds(varied, &low, &high);
    return es_h5_put_text(dataset, "distribution", word[0]) &&
           es_h5_put_number(dataset, "low", low) && es_h5_put_number(dataset, "high", high) &&
           (!word[1] || es_h5_put_number(dataset, word[1], varied->centre)) &&
           (!word[2] || es_h5_put_number(dataset, word[2], varied->spread)) &&
           (!counted || es_h5_put_count(dataset, "points", varied->points));
}

static bool put_claim(hid_t dataset, const es_claim *claim)
{
    return es_h5_put_text(dataset, "id", claim->id) &&
           es_h5_put_text(dataset, "if", claim->if_text) &&
           es_h5_put_text(dataset, "then", claim->then_text) &&
           es_h5_put_text(dataset, "says", claim->says) &&
           es_h5_put_text(dataset, "from", claim->from_text);
}

static bool describe(hid_t dataset, const es_job *job, const es_column *column)
{
    switch (column->kind) {
    case ES_COL_PARAMETER: return put_distribution(dataset, job, &job->varied[column->index]);
    case ES_COL_DERIVED: return es_h5_put_text(dataset, "distribution", "derived");
    case ES_COL_CLAIM: return put_claim(dataset, &job->model->claims[column->index]);
    default: return true;
    }
}

static bool attach_scales(hid_t dataset, const es_column *column)
{
    if (column->kind == ES_COL_SAMPLE)
        return H5DSset_scale(dataset, "sample") >= 0;
    unsigned axis = 0;
    return es_h5_attach(dataset, axis++, "/sample") &&
           (!(column->axes & ES_AXIS_SLOT) || es_h5_attach(dataset, axis++, "/slot")) &&
           (!(column->axes & ES_AXIS_STATE) || es_h5_attach(dataset, axis, "/compartment")) &&
           (!(column->axes & ES_AXIS_TIME) || es_h5_attach(dataset, axis, "/time"));
}

static bool make_column(hid_t file, const es_layout *layout, const es_column *column, uint64_t rows,
                        bool compress)
{
    char group[32];
    int group_length = (int)(strrchr(column->path, '/') - column->path);
    (void)snprintf(group, sizeof group, "%.*s", group_length, column->path);
    if (group_length && !es_h5_make_group(file, group))
        return false;
    uint64_t shape[ES_MAX_AXES];
    int rank = es_column_shape(layout, column, rows, shape);
    uint64_t chunk_rows = compress ? CHUNK_BYTES / column->bytes + 1 : 0;
    hid_t dataset = es_h5_make_dataset(file, column->path, es_h5_cell_type(column->type), rank,
                                       shape, chunk_rows < rows ? chunk_rows : rows * compress);
    bool ok = attach_scales(dataset, column) && put_codes(dataset, layout, column->kind) &&
              describe(dataset, layout->job, column);
    return es_h5_close(dataset) && ok;
}

es_status es_store_create(const char *path, const es_layout *layout, const es_origin *origin,
                          bool compress, es_error *err)
{
    es_h5_silence();
    hid_t access = es_h5_unlocked_access();
    hid_t file = H5Fcreate(path, H5F_ACC_EXCL, H5P_DEFAULT, access);
    es_h5_close(access);
    if (file >= 0)
        errno = 0;
    bool ok = file >= 0 && put_root_texts(file, layout->job, origin) &&
              put_root_counts(file, layout, origin) && make_scales(file, layout) &&
              es_summary_create(file, layout);
    for (int c = 0; ok && c < layout->count; c++)
        ok = make_column(file, layout, &layout->columns[c], origin->rows, compress);
    if (!es_h5_close(file) || !ok)
        return es_fail(err, ES_ERR_FAILURE, "cannot create %s: %s", path, es_h5_cause());
    return ES_OK;
}
