#include "sweep/evaluate.h"

#include <string.h>

enum { MOST_ROWS = 4096, MOST_BYTES = 4 << 20 };

size_t es_evaluator_capacity(const es_layout *layout)
{
    size_t rows = MOST_BYTES / layout->row_bytes + 1;
    return rows < MOST_ROWS ? rows : MOST_ROWS;
}

es_status es_evaluator_init(es_evaluator *evaluator, const es_sweep *sweep, es_error *err)
{
    *evaluator = (es_evaluator){.sweep = sweep};
    const es_job *job = sweep->job;
    const es_model *model = job->model;
    es_arena *arena = &evaluator->arena;
    size_t rows = es_evaluator_capacity(&sweep->layout);
    size_t course = (size_t)model->state_count * (size_t)job->time_count;
    evaluator->parameters =
        es_arena_alloc(arena, rows * (size_t)model->parameter_count, sizeof(double));
    evaluator->outputs =
        es_arena_alloc(arena, rows * (size_t)(1 + job->output_count), sizeof(double));
    evaluator->trajectory = es_arena_alloc(arena, rows * course, sizeof(double));
    evaluator->verdicts = es_arena_alloc(arena, rows, (size_t)model->claim_count + 1);
    if (arena->failed)
        return es_fail_memory(err);
    return es_worker_create(sweep->engine, &evaluator->worker, err);
}

void es_evaluator_free(es_evaluator *evaluator)
{
    if (evaluator->worker)
        es_worker_destroy(evaluator->worker);
    es_arena_free(&evaluator->arena);
}

static es_rows rows_in(const es_evaluator *evaluator, const es_block *block, size_t at)
{
    return (es_rows){
        .status = es_block_find(block, ES_COL_STATUS, 0, at),
        .regime = es_block_find(block, ES_COL_REGIME, 0, at),
        .notes = es_block_find(block, ES_COL_NOTES, 0, at),
        .audit = es_block_find(block, ES_COL_AUDIT, 0, at),
        .verdicts = evaluator->verdicts,
        .outputs = evaluator->outputs,
        .equilibrium_count = es_block_find(block, ES_COL_EQUILIBRIUM_COUNT, 0, at),
        .equilibrium_state = es_block_find(block, ES_COL_EQUILIBRIUM_STATE, 0, at),
        .equilibrium_max_re = es_block_find(block, ES_COL_EQUILIBRIUM_MAX_RE, 0, at),
        .to_equilibrium = es_block_find(block, ES_COL_TO_EQUILIBRIUM, 0, at),
        .to_other = es_block_find(block, ES_COL_TO_OTHER, 0, at),
        .to_cycle = es_block_find(block, ES_COL_TO_CYCLE, 0, at),
        .escaped = es_block_find(block, ES_COL_ESCAPED, 0, at),
        .undecided = es_block_find(block, ES_COL_UNDECIDED, 0, at),
        .period = es_block_find(block, ES_COL_PERIOD, 0, at),
        .cycle_min = es_block_find(block, ES_COL_CYCLE_MIN, 0, at),
        .cycle_max = es_block_find(block, ES_COL_CYCLE_MAX, 0, at),
        .trajectory = evaluator->trajectory,
    };
}

/* Copies item `index` of the `items` in each row of `from`. */
static inline void gather(void *to, const void *from, int index, int items, size_t bytes,
                          size_t count)
{
    for (size_t row = 0; row < count; row++)
        memcpy((char *)to + row * bytes,
               (const char *)from + (row * (size_t)items + (size_t)index) * bytes, bytes);
}

static void fill_column(const es_evaluator *evaluator, const es_column *column, void *cells,
                        size_t count)
{
    const es_job *job = evaluator->sweep->job;
    const es_model *model = job->model;
    int index = column->index;
    switch (column->kind) {
    case ES_COL_PARAMETER:
    case ES_COL_DERIVED:
        index = column->kind == ES_COL_PARAMETER ? job->varied[index].parameter : index;
        gather(cells, evaluator->parameters, index, model->parameter_count, sizeof(double), count);
        break;
    case ES_COL_OUTPUT:
        gather(cells, evaluator->outputs, index, 1 + job->output_count, sizeof(double), count);
        break;
    case ES_COL_CLAIM:
        gather(cells, evaluator->verdicts, index, model->claim_count, 1, count);
        break;
    case ES_COL_TRAJECTORY:
        gather(cells, evaluator->trajectory, index, model->state_count, column->bytes, count);
        break;
    default: break; /* already in place */
    }
}

es_status es_evaluate(es_evaluator *evaluator, uint64_t sample, const es_block *block, size_t at,
                      size_t count, es_error *err)
{
    const es_sweep *sweep = evaluator->sweep;
    if (!es_design_fill(sweep->design, sample, count, evaluator->parameters))
        return es_fail_memory(err);
    es_rows rows = rows_in(evaluator, block, at);
    uint64_t *samples = es_block_find(block, ES_COL_SAMPLE, 0, at);
    for (size_t i = 0; i < count; i++) {
        samples[i] = sample + i;
        rows.audit[i] = es_is_audited(sweep->job, sample + i);
    }
    es_status status =
        es_worker_evaluate(evaluator->worker, evaluator->parameters, count, &rows, err);
    if (status != ES_OK) {
        memset(rows.status, ES_SET_NOT_DONE, count);
        return status;
    }
    for (int c = 0; c < sweep->layout.count; c++) {
        const es_column *column = &sweep->layout.columns[c];
        fill_column(evaluator, column, es_block_cells(block, column, at), count);
    }
    es_block_seal(block, at, count);
    return ES_OK;
}
