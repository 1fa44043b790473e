#include "store/layout.h"

#include "base/text.h"

#include <string.h>

typedef struct {
    const char *group, *name; /* no name: a dataset for each parameter, output, claim or state */
    es_cell_type type;
    unsigned axes;
    bool needs_stability;
} kind_info;

static const kind_info kinds[ES_COL_KINDS] = {
    [ES_COL_SAMPLE] = {"", "sample", ES_I64, 0, false},
    [ES_COL_PARAMETER] = {"/parameters", NULL, ES_F64, 0, false},
    [ES_COL_DERIVED] = {"/parameters", NULL, ES_F64, 0, false},
    [ES_COL_REGIME] = {"", "regime", ES_U8, 0, true},
    [ES_COL_OUTPUT] = {"/outputs", NULL, ES_F64, 0, false},
    [ES_COL_CLAIM] = {"/claims", NULL, ES_U8, 0, true},
    [ES_COL_NOTES] = {"", "notes", ES_U8, 0, true},
    [ES_COL_AUDIT] = {"", "audit", ES_U8, 0, false},
    [ES_COL_EQUILIBRIUM_COUNT] = {"/equilibria", "count", ES_U16, 0, true},
    [ES_COL_EQUILIBRIUM_STATE] = {"/equilibria", "state", ES_F64, ES_AXIS_SLOT | ES_AXIS_STATE,
                                  true},
    [ES_COL_EQUILIBRIUM_MAX_RE] = {"/equilibria", "max_re", ES_F64, ES_AXIS_SLOT, true},
    [ES_COL_TO_EQUILIBRIUM] = {"/orbits", "to_equilibrium", ES_U16, ES_AXIS_SLOT, true},
    [ES_COL_TO_OTHER] = {"/orbits", "to_other", ES_U16, 0, true},
    [ES_COL_TO_CYCLE] = {"/orbits", "to_cycle", ES_U16, 0, true},
    [ES_COL_ESCAPED] = {"/orbits", "escaped", ES_U16, 0, true},
    [ES_COL_UNDECIDED] = {"/orbits", "undecided", ES_U16, 0, true},
    [ES_COL_PERIOD] = {"/orbits", "period", ES_F64, 0, true},
    [ES_COL_CYCLE_MIN] = {"/orbits", "cycle_min", ES_F64, ES_AXIS_STATE, true},
    [ES_COL_CYCLE_MAX] = {"/orbits", "cycle_max", ES_F64, ES_AXIS_STATE, true},
    [ES_COL_TRAJECTORY] = {"/trajectory", NULL, ES_F64, ES_AXIS_TIME, false},
    [ES_COL_CHECKSUM] = {"", "checksum", ES_U32, 0, false},
    [ES_COL_STATUS] = {"", "status", ES_U8, 0, false},
};

static bool is_derived(const es_job *job, int parameter)
{
    for (int i = 0; i < job->varied_count; i++)
        if (job->varied[i].parameter == parameter)
            return false;
    return job->model->graph->nodes[job->parameters[parameter]].uses & ES_USES_PARAMETER;
}

static int index_count(const es_job *job, es_column_kind kind)
{
    if (kinds[kind].needs_stability && !job->stability)
        return 0;
    switch (kind) {
    case ES_COL_PARAMETER: return job->varied_count;
    case ES_COL_DERIVED: return job->model->parameter_count;
    case ES_COL_OUTPUT: return 1 + job->output_count;
    case ES_COL_CLAIM: return job->model->claim_count;
    case ES_COL_TRAJECTORY: return job->model->state_count;
    default: return 1;
    }
}

/* Returns NULL where the index has no column. */
static const char *column_name(const es_job *job, es_column_kind kind, int index)
{
    const es_model *model = job->model;
    switch (kind) {
    case ES_COL_PARAMETER: return model->parameter_names[job->varied[index].parameter];
    case ES_COL_DERIVED: return is_derived(job, index) ? model->parameter_names[index] : NULL;
    case ES_COL_OUTPUT: return index ? job->outputs[index - 1].name : "R0";
    case ES_COL_CLAIM: return model->claims[index].id;
    case ES_COL_TRAJECTORY: return model->state_names[index];
    default: return kinds[kind].name;
    }
}

/* HDF5 reads "/" and "." as parts of a path, and a claim's id may hold anything. */
static const char *dataset_path(es_arena *arena, const char *group, const char *name)
{
    es_text path = {0};
    es_text_printf(&path, "%s/", group);
    for (const char *at = name; *at; at++) {
        if (*at == '/' || *at == '%' || strcmp(name, ".") == 0)
            es_text_printf(&path, "%%%02X", (unsigned)*at);
        else
            es_text_append(&path, at, 1);
    }
    const char *copy = path.failed ? NULL : es_arena_copy(arena, path.data, path.length);
    es_text_free(&path);
    return copy;
}

static es_status add_column(es_layout *layout, es_column_kind kind, int index, es_error *err)
{
    static const size_t cell_bytes[] = {
        [ES_U8] = 1, [ES_U16] = 2, [ES_U32] = 4, [ES_I64] = 8, [ES_F64] = 8};
    es_column column = {.kind = kind,
                        .index = index,
                        .name = column_name(layout->job, kind, index),
                        .type = kinds[kind].type,
                        .axes = kinds[kind].axes,
                        .width = 1,
                        .offset = layout->row_bytes};
    uint64_t shape[ES_MAX_AXES];
    for (int axis = es_column_shape(layout, &column, 1, shape); axis-- > 0;)
        column.width *= shape[axis];
    if (!column.name || !column.width)
        return ES_OK;
    column.bytes = column.width * cell_bytes[column.type];
    column.path = dataset_path(&layout->arena, kinds[kind].group, column.name);
    if (!column.path)
        return es_fail_memory(err);
    layout->columns[layout->count++] = column;
    layout->row_bytes += column.bytes;
    return ES_OK;
}

es_status es_layout_init(es_layout *layout, const es_job *job, int slots, es_error *err)
{
    *layout =
        (es_layout){.job = job, .slots = slots, .claim_count = index_count(job, ES_COL_CLAIM)};
    size_t most = 0;
    for (es_column_kind kind = 0; kind < ES_COL_KINDS; kind++)
        most += (size_t)index_count(job, kind);
    layout->columns = es_arena_alloc(&layout->arena, most, sizeof *layout->columns);
    if (!layout->columns)
        return es_fail_memory(err);
    for (es_column_kind kind = 0; kind < ES_COL_KINDS; kind++) {
        for (int index = 0; index < index_count(job, kind); index++)
            ES_TRY(add_column(layout, kind, index, err));
        layout->starts[kind + 1] = layout->count;
    }
    return ES_OK;
}

void es_layout_free(es_layout *layout)
{
    es_arena_free(&layout->arena);
}

const es_column *es_layout_column(const es_layout *layout, es_column_kind kind, int index)
{
    for (int i = layout->starts[kind]; i < layout->starts[kind + 1]; i++)
        if (layout->columns[i].index == index)
            return &layout->columns[i];
    return NULL;
}

int es_column_shape(const es_layout *layout, const es_column *column, uint64_t rows,
                    uint64_t *shape)
{
    int rank = 0;
    shape[rank++] = rows;
    if (column->axes & ES_AXIS_SLOT)
        shape[rank++] = (uint64_t)layout->slots;
    if (column->axes & ES_AXIS_STATE)
        shape[rank++] = (uint64_t)layout->job->model->state_count;
    else if (column->axes & ES_AXIS_TIME)
        shape[rank++] = (uint64_t)layout->job->time_count;
    return rank;
}

double es_cell_number(const es_column *column, const void *cells, size_t at)
{
    switch (column->type) {
    case ES_U8: return ((const uint8_t *)cells)[at];
    case ES_U16: return ((const uint16_t *)cells)[at];
    case ES_U32: return ((const uint32_t *)cells)[at];
    case ES_I64: return (double)((const int64_t *)cells)[at];
    default: return ((const double *)cells)[at];
    }
}

const char *es_column_code_name(const es_layout *layout, es_column_kind kind, int code)
{
    static const char *const notes[] = {"continuum", "conserved", "r0_ambiguous", "searched"};
    static const char *const audits[] = {"not_audited", "agreed", "disagreed"};
    switch (kind) {
    case ES_COL_STATUS: return es_set_status_name((es_set_status)code);
    case ES_COL_REGIME: return es_regime_name((es_regime)code, layout->job->model->infected != 0);
    case ES_COL_CLAIM: return es_verdict_name((es_verdict)code);
    case ES_COL_AUDIT: return (unsigned)code < 3 ? audits[code] : NULL;
    case ES_COL_NOTES: return (unsigned)code < ES_NOTE_COUNT ? notes[code] : NULL;
    default: return NULL;
    }
}
