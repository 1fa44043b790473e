#include "store/summary.h"

#include "store/h5.h"

#include <errno.h>
#include <string.h>

typedef enum { NO_AXIS, STATUS, REGIME, NOTE, VERDICT, WITNESS, OUTPUT, CLAIM } axis;

static const struct {
    const char *scale;
    int length;           /* 0: it depends on the job */
    es_column_kind codes; /* whose names label it, up to VERDICT */
} axes[] = {
    [STATUS] = {"/summary/status_name", ES_SET_STATUS_COUNT, ES_COL_STATUS},
    [REGIME] = {"/summary/regime_name", ES_REGIME_COUNT, ES_COL_REGIME},
    [NOTE] = {"/summary/note_name", ES_NOTE_COUNT, ES_COL_NOTES},
    [VERDICT] = {"/summary/verdict", ES_VERDICT_COUNT, ES_COL_CLAIM},
    [WITNESS] = {.scale = "/summary/witness", .length = ES_WITNESSES},
    [OUTPUT] = {.scale = "/output"},
    [CLAIM] = {.scale = "/claim"},
};

typedef struct {
    const char *path;
    size_t offset;
    es_cell_type type;
    axis axes[2];
} field;

#define FIELD(name, type, outer, inner)                                                            \
    {                                                                                              \
        "/summary/" #name, offsetof(es_summary, name), type,                                       \
        {                                                                                          \
            outer, inner                                                                           \
        }                                                                                          \
    }

static const field fields[] = {
    FIELD(done, ES_I64, NO_AXIS, NO_AXIS),
    FIELD(failed, ES_I64, NO_AXIS, NO_AXIS),
    FIELD(first_failed, ES_I64, NO_AXIS, NO_AXIS),
    FIELD(statuses, ES_I64, STATUS, NO_AXIS),
    FIELD(regimes, ES_I64, REGIME, NO_AXIS),
    FIELD(note_counts, ES_I64, NOTE, NO_AXIS),
    FIELD(audit_checked, ES_I64, NO_AXIS, NO_AXIS),
    FIELD(audit_disagreed, ES_I64, NO_AXIS, NO_AXIS),
    FIELD(first_disagreed, ES_I64, NO_AXIS, NO_AXIS),
    FIELD(output_min, ES_F64, OUTPUT, NO_AXIS),
    FIELD(output_max, ES_F64, OUTPUT, NO_AXIS),
    FIELD(output_missing, ES_I64, OUTPUT, NO_AXIS),
    FIELD(verdicts, ES_I64, CLAIM, VERDICT),
    FIELD(agreement, ES_F64, CLAIM, NO_AXIS),
    FIELD(agreement_low, ES_F64, CLAIM, NO_AXIS),
    FIELD(agreement_high, ES_F64, CLAIM, NO_AXIS),
    FIELD(witnesses, ES_I64, CLAIM, WITNESS),
    FIELD(unconfirmed, ES_I64, CLAIM, NO_AXIS),
};
static const size_t field_count = sizeof fields / sizeof *fields;
static const field finished = {.path = "/summary/finished", .type = ES_I64};

/* Returns the rank, or -1 for a field that the job lacks. */
static int field_shape(const field *it, const es_layout *layout, uint64_t *shape)
{
    int rank = 0;
    for (; rank < 2 && it->axes[rank] != NO_AXIS; rank++) {
        axis along = it->axes[rank];
        shape[rank] = (uint64_t)axes[along].length;
        if (along == OUTPUT || along == CLAIM)
            shape[rank] =
                (uint64_t)(along == CLAIM ? layout->claim_count : 1 + layout->job->output_count);
        if (!shape[rank])
            return -1;
    }
    return rank;
}

static bool create_field(hid_t file, const field *it, const es_layout *layout)
{
    uint64_t shape[ES_MAX_AXES];
    int rank = field_shape(it, layout, shape);
    if (rank < 0)
        return true;
    hid_t dataset = es_h5_make_dataset(file, it->path, es_h5_cell_type(it->type), rank, shape, 0);
    bool ok = true;
    for (int i = 0; ok && i < rank; i++)
        ok = es_h5_attach(dataset, (unsigned)i, axes[it->axes[i]].scale);
    return es_h5_close(dataset) && ok;
}

static bool transfer(hid_t file, const field *it, const es_layout *layout, void *base, bool writing)
{
    uint64_t shape[ES_MAX_AXES];
    int rank = field_shape(it, layout, shape);
    if (rank < 0)
        return true;
    void *cells = (char *)base + it->offset;
    hid_t type = es_h5_cell_type(it->type);
    /* With the memory's extent spelt out, HDF5 refuses a dataset of any other size. */
    hid_t memory = es_h5_space(rank, shape);
    hid_t dataset = H5Dopen2(file, it->path, H5P_DEFAULT);
    bool ok = (writing ? H5Dwrite(dataset, type, memory, H5S_ALL, H5P_DEFAULT, cells)
                       : H5Dread(dataset, type, memory, H5S_ALL, H5P_DEFAULT, cells)) >= 0;
    es_h5_close(memory);
    return es_h5_close(dataset) && ok;
}

bool es_summary_create(hid_t file, const es_layout *layout)
{
    static const int64_t places[ES_WITNESSES] = {0, 1, 2};
    bool ok = es_h5_make_group(file, "/summary") &&
              es_h5_make_scale(file, axes[WITNESS].scale, H5T_NATIVE_INT64, ES_WITNESSES, places);
    for (axis along = STATUS; ok && along <= VERDICT; along++) {
        const char *names[UINT8_MAX];
        for (int code = 0; code < axes[along].length; code++)
            names[code] = es_column_code_name(layout, axes[along].codes, code);
        ok = es_h5_make_text_scale(file, axes[along].scale, axes[along].length, names);
    }
    for (size_t i = 0; ok && i < field_count; i++)
        ok = create_field(file, &fields[i], layout);
    return ok && create_field(file, &finished, layout) &&
           transfer(file, &finished, layout, &(int64_t){0}, true);
}

es_status es_summary_write(const es_file *file, const es_summary *summary, es_error *err)
{
    bool ok = true;
    errno = 0;
    for (size_t i = 0; ok && summary && i < field_count; i++)
        ok = transfer(file->id, &fields[i], file->layout, (void *)summary, true);
    if (!ok || !transfer(file->id, &finished, file->layout, &(int64_t){summary != NULL}, true))
        return es_fail(err, ES_ERR_FAILURE, "cannot write the summary to %s: %s", file->path,
                       es_h5_cause());
    return ES_OK;
}

static es_status read_field(const es_file *file, const field *it, void *base, es_error *err)
{
    if (!transfer(file->id, it, file->layout, base, false))
        return es_fail_at(err, (es_place){.file = file->path},
                          "the file is damaged: cannot read %s", it->path);
    return ES_OK;
}

es_status es_summary_is_stored(const es_file *file, bool *stored, es_error *err)
{
    int64_t flag = 0;
    ES_TRY(read_field(file, &finished, &flag, err));
    *stored = flag == 1;
    return ES_OK;
}

es_status es_summary_read(const es_file *file, es_summary *summary, es_error *err)
{
    memset(summary, 0, sizeof *summary);
    for (size_t i = 0; i < field_count; i++)
        ES_TRY(read_field(file, &fields[i], summary, err));
    return ES_OK;
}
