#include "store/file.h"

#include "store/h5.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static herr_t note_truncation(unsigned depth, const H5E_error2_t *error, void *truncated)
{
    (void)depth;
    *(bool *)truncated |= error->min_num == H5E_TRUNCATED;
    return 0;
}

/* Call it straight after the failed H5Fopen, whose error stack it reads. */
static es_status explain_open(const char *path, bool writable, es_error *err)
{
    es_place place = {.file = path};
    bool truncated = false;
    (void)H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, note_truncation, &truncated);
    if (truncated)
        return es_fail_at(err, place,
                          "the file is truncated; copy it again, or sweep afresh with --force");
    if (H5Fis_hdf5(path) <= 0)
        return es_fail_at(err, place, "not an episweep result file: it is not in HDF5 format");
    if (writable)
        return es_fail(err, ES_ERR_FAILURE, "cannot open %s for writing", path);
    return es_fail_at(err, place, "cannot be opened: the file is truncated or damaged");
}

static es_status check_access(const char *path, bool writable, es_error *err)
{
    struct stat info;
    if (stat(path, &info) != 0 || access(path, R_OK) != 0)
        return es_fail_at(err, (es_place){.file = path}, "cannot be read: %s", strerror(errno));
    if (!S_ISREG(info.st_mode))
        return es_fail_at(err, (es_place){.file = path}, "not a result file: it is a %s",
                          S_ISDIR(info.st_mode) ? "folder" : "pipe or device");
    if (writable && access(path, W_OK) != 0)
        return es_fail(err, ES_ERR_FAILURE, "cannot write to %s: %s", path, strerror(errno));
    return ES_OK;
}

es_status es_file_open(const char *path, bool writable, MPI_Comm comm, es_file **out, es_error *err)
{
    *out = NULL;
    es_h5_silence();
    /* A rank must not skip a collective call, so there the caller checks access beforehand. */
    if (comm == MPI_COMM_NULL)
        ES_TRY(check_access(path, writable, err));
    hid_t access = es_h5_unlocked_access();
    hid_t id = H5I_INVALID_HID;
    if (comm == MPI_COMM_NULL || (H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL) >= 0 &&
                                  H5Pset_all_coll_metadata_ops(access, true) >= 0))
        id = H5Fopen(path, writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access);
    es_status status = id < 0 ? explain_open(path, writable, err) : ES_OK;
    es_h5_close(access);
    ES_TRY(status);
    *out = malloc(sizeof **out);
    if (!*out) {
        es_h5_close(id);
        return es_fail_memory(err);
    }
    **out = (es_file){.path = path, .id = id};
    return ES_OK;
}

static bool has_shape(hid_t dataset, int rank, const uint64_t *shape)
{
    hsize_t found[ES_MAX_AXES];
    hid_t space = H5Dget_space(dataset);
    bool same = H5Sget_simple_extent_ndims(space) == rank &&
                H5Sget_simple_extent_dims(space, found, NULL) == rank;
    for (int axis = 0; same && axis < rank; axis++)
        same = found[axis] == shape[axis];
    es_h5_close(space);
    return same;
}

es_status es_file_bind(es_file *file, const es_layout *layout, uint64_t rows, es_error *err)
{
    file->datasets = calloc((size_t)layout->count, sizeof *file->datasets);
    if (!file->datasets)
        return es_fail_memory(err);
    file->layout = layout;
    for (int c = 0; c < layout->count; c++) {
        const es_column *column = &layout->columns[c];
        uint64_t shape[ES_MAX_AXES];
        int rank = es_column_shape(layout, column, rows, shape);
        file->datasets[c] = H5Dopen2(file->id, column->path, H5P_DEFAULT);
        if (!has_shape(file->datasets[c], rank, shape))
            return es_fail_at(err, (es_place){.file = file->path},
                              "the file is damaged: %s is missing or has the wrong shape",
                              column->path);
    }
    return ES_OK;
}

static es_status fail_write(const es_file *file, es_error *err)
{
    return es_fail(err, ES_ERR_FAILURE, "cannot write to %s: %s", file->path, es_h5_cause());
}

es_status es_file_close(es_file *file, es_status status, es_error *err)
{
    if (!file)
        return status;
    bool ok = true;
    errno = 0;
    for (int c = 0; file->datasets && c < file->layout->count; c++)
        if (file->datasets[c] > 0)
            ok &= es_h5_close(file->datasets[c]);
    ok &= H5Fclose(file->id) >= 0;
    if (!ok && status == ES_OK)
        status = fail_write(file, err);
    free(file->datasets);
    free(file);
    return status;
}

es_status es_file_sync(const es_file *file, es_error *err)
{
    errno = 0;
    return H5Fflush(file->id, H5F_SCOPE_LOCAL) < 0 ? fail_write(file, err) : ES_OK;
}

bool es_file_is_compressed(const es_file *file)
{
    hid_t creation = H5Dget_create_plist(file->datasets[0]);
    bool chunked = H5Pget_layout(creation) == H5D_CHUNKED;
    es_h5_close(creation);
    return chunked;
}

static bool transfer(const es_file *file, const es_column *column, uint64_t row, size_t count,
                     void *cells, bool writing)
{
    uint64_t shape[ES_MAX_AXES] = {0};
    int rank = es_column_shape(file->layout, column, count, shape);
    hsize_t start[ES_MAX_AXES] = {row};
    hsize_t lengths[ES_MAX_AXES] = {shape[0], shape[1], shape[2]};
    hid_t dataset = file->datasets[column - file->layout->columns];
    hid_t type = es_h5_cell_type(column->type);
    hid_t memory = es_h5_space(rank, shape);
    hid_t space = H5Dget_space(dataset);
    errno = 0;
    bool ok = H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, lengths, NULL) >= 0 &&
              (writing ? H5Dwrite(dataset, type, memory, space, H5P_DEFAULT, cells)
                       : H5Dread(dataset, type, memory, space, H5P_DEFAULT, cells)) >= 0;
    es_h5_close(space);
    es_h5_close(memory);
    return ok;
}

es_status es_file_read(const es_file *file, const es_column *column, uint64_t row, size_t count,
                       void *cells, es_error *err)
{
    es_h5_silence();
    if (count && !transfer(file, column, row, count, cells, false))
        return es_fail(err, ES_ERR_FAILURE, "cannot read %s of %s: %s", column->path, file->path,
                       errno ? strerror(errno) : "the file is damaged");
    return ES_OK;
}

es_status es_file_read_block(const es_file *file, uint64_t first_sample, es_block *block,
                             es_error *err)
{
    /* The status first: whatever it calls done was written before, even in a running sweep. */
    for (int c = file->layout->count; c-- > 0;) {
        const es_column *column = &file->layout->columns[c];
        ES_TRY(es_file_read(file, column, block->row, block->count,
                            es_block_cells(block, column, 0), err));
        if (column->kind == ES_COL_STATUS && !es_block_next_run(block, true, &(size_t){0}, 1))
            return ES_OK;
    }
    es_block_verify(block, first_sample);
    return ES_OK;
}

es_status es_file_write_block(const es_file *file, const es_block *block, es_error *err)
{
    es_h5_silence();
    size_t length = 0;
    for (size_t at = 0; (length = es_block_next_run(block, true, &at, SIZE_MAX)); at += length) {
        for (int c = 0; c < file->layout->count; c++) {
            const es_column *column = &file->layout->columns[c];
            if (!transfer(file, column, block->row + at, length, es_block_cells(block, column, at),
                          true))
                return fail_write(file, err);
        }
    }
    return ES_OK;
}
