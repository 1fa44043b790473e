/* Reading a result file: whole, a shard, or unfinished. Needs no MPI. Use one thread at a time. */
#ifndef ES_STORE_RESULT_H
#define ES_STORE_RESULT_H

#include "store/block.h"
#include "store/origin.h"

typedef struct {
    es_arena arena;
    const char *path;
    /* With the stored overrides applied. A table job has its `samples` and `varied` filled in from
     * the file, but no values, so make no design from it. */
    es_job *job;
    es_layout layout;
    es_origin origin;
    bool finished; /* every row is written and the summary is stored */
    struct es_file *file;
} es_result;

/* On failure *out is NULL. A missing, truncated or foreign file is ES_ERR_INPUT. */
es_status es_result_open(const char *path, es_result **out, es_error *err);
void es_result_close(es_result *result);

/* Whether the file starts as HDF5 files do, to tell a result from a model or a job. */
bool es_is_hdf5(const char *path);

/* Reads rows row .. row + count - 1 of a column (see es_layout_column) in its own type:
 * count * column->bytes bytes. What a row holds means nothing while its status is not done. */
es_status es_result_read(const es_result *result, const es_column *column, uint64_t row,
                         size_t count, void *cells, es_error *err);

/* Reads the es_set_status of those rows. In an unfinished file, a row that fails its checksum is
 * given as ES_SET_NOT_DONE. */
es_status es_result_read_status(const es_result *result, uint64_t row, size_t count,
                                uint8_t *status, es_error *err);

/* Reads whole rows, from `row` on, as many as the block has room for and the file holds. Rows that
 * fail their checksum become ES_SET_NOT_DONE and are counted in block->damaged. */
es_status es_result_read_block(const es_result *result, uint64_t row, es_block *block,
                               es_error *err);

/* Writes all the model's parameters for one sample, counted over the whole sweep. Fails, saying
 * why, if the sample is outside the file, not done or damaged. */
es_status es_result_parameters(const es_result *result, uint64_t sample, double *parameters,
                               es_error *err);

/* Writes all the model's parameters, given the values of job->varied. */
es_status es_job_complete_parameters(const es_job *job, const double *varied, double *parameters,
                                     es_error *err);

#endif
