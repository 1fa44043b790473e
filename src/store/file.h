/* Moving rows between blocks and an existing result file. Use one thread at a time. */
#ifndef ES_STORE_FILE_H
#define ES_STORE_FILE_H

#include "store/block.h"

#include <hdf5.h>

typedef struct es_file {
    const char *path; /* borrowed, like the layout */
    const es_layout *layout;
    hid_t id;
    hid_t *datasets; /* for each column, once bound */
} es_file;

/* With a communicator other than MPI_COMM_NULL, all its ranks open the file through MPI-IO, and
 * must all bind and close it. On failure *out is NULL. */
es_status es_file_open(const char *path, bool writable, MPI_Comm comm, es_file **out,
                       es_error *err);
/* Opens the layout's datasets and checks their shapes. */
es_status es_file_bind(es_file *file, const es_layout *layout, uint64_t rows, es_error *err);
/* Returns `status`, unless that is ES_OK and closing shows a failed write. NULL is accepted. */
es_status es_file_close(es_file *file, es_status status, es_error *err);
/* Waits until what was written is on the disk. Every rank that opened the file calls it. */
es_status es_file_sync(const es_file *file, es_error *err);

bool es_file_is_compressed(const es_file *file);

es_status es_file_read(const es_file *file, const es_column *column, uint64_t row, size_t count,
                       void *cells, es_error *err);
/* Fills the block with the rows it stands for, and verifies them. */
es_status es_file_read_block(const es_file *file, uint64_t first_sample, es_block *block,
                             es_error *err);
/* Writes the block's done rows: data, then checksum, then status. */
es_status es_file_write_block(const es_file *file, const es_block *block, es_error *err);

#endif
