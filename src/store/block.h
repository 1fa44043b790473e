/* Consecutive rows of a result in memory, column after column, and their checksums. */
#ifndef ES_STORE_BLOCK_H
#define ES_STORE_BLOCK_H

#include "store/layout.h"

typedef struct {
    const es_layout *layout;
    unsigned char *data;
    size_t capacity; /* in rows */
    uint64_t row;    /* of the file, where the block begins */
    size_t count;
    size_t damaged; /* as found by es_block_verify */
} es_block;

/* A capacity of 0 picks one that suits reading a file through. Free the block in any case. */
es_status es_block_init(es_block *block, const es_layout *layout, size_t capacity, es_error *err);
void es_block_free(es_block *block);

/* Makes the block stand for `count` rows, at most its capacity, none of them done. */
void es_block_reset(es_block *block, uint64_t row, size_t count);

/* Each column is padded to this many rows, which keeps the next one aligned. */
static inline size_t es_block_stride(size_t count)
{
    return (count + 7) / 8 * 8;
}

/* The cells of a column from row `at` of the block on. */
static inline void *es_block_cells(const es_block *block, const es_column *column, size_t at)
{
    return block->data + column->offset * es_block_stride(block->count) + at * column->bytes;
}

/* The same by kind and index; NULL where the job has no such column. */
void *es_block_find(const es_block *block, es_column_kind kind, int index, size_t at);

/* Sets the checksums of `count` rows from row `at` on. */
void es_block_seal(const es_block *block, size_t at, size_t count);

/* Marks as not done each row that fails its checksum or holds the wrong sample. */
void es_block_verify(es_block *block, uint64_t first_sample);

/* Moves *at to the next row that is done (or not done), and returns how many such rows follow one
 * another there, at most `most`; 0 at the block's end. */
size_t es_block_next_run(const es_block *block, bool done, size_t *at, size_t most);

#endif
