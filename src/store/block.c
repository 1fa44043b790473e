#include "store/block.h"

#include "base/hash.h"

#include <stdlib.h>

enum { READING_BYTES = 8 << 20, TILE = 256 };

es_status es_block_init(es_block *block, const es_layout *layout, size_t capacity, es_error *err)
{
    if (!capacity)
        capacity = READING_BYTES / layout->row_bytes + 1;
    *block = (es_block){.layout = layout, .capacity = capacity};
    block->data = calloc(es_block_stride(capacity), layout->row_bytes);
    return block->data ? ES_OK : es_fail_memory(err);
}

void es_block_free(es_block *block)
{
    free(block->data);
    block->data = NULL;
}

void es_block_reset(es_block *block, uint64_t row, size_t count)
{
    block->row = row;
    block->count = count;
    block->damaged = 0;
    memset(es_block_find(block, ES_COL_STATUS, 0, 0), ES_SET_NOT_DONE, count);
}

void *es_block_find(const es_block *block, es_column_kind kind, int index, size_t at)
{
    const es_column *column = es_layout_column(block->layout, kind, index);
    return column ? es_block_cells(block, column, at) : NULL;
}

/* Rows are the inner loop, so that the processor overlaps their hashes. */
static inline void mix_words(uint64_t *hashes, size_t count, const unsigned char *cells,
                             size_t stride, size_t length)
{
    for (size_t row = 0; row < count; row++) {
        uint64_t word = 0;
        memcpy(&word, cells + row * stride, length);
        hashes[row] = es_hash_word(hashes[row], word);
    }
}

static void hash_tile(const es_block *block, size_t at, size_t count, uint64_t *hashes)
{
    memset(hashes, 0, count * sizeof *hashes);
    for (int c = 0; c < block->layout->count; c++) {
        const es_column *column = &block->layout->columns[c];
        const unsigned char *cells = es_block_cells(block, column, at);
        for (size_t done = 0; column->kind != ES_COL_CHECKSUM && done < column->bytes; done += 8) {
            size_t left = column->bytes - done;
            /* Constant lengths turn the copy into one load. */
            if (left >= 8)
                mix_words(hashes, count, cells + done, column->bytes, 8);
            else if (left == 1)
                mix_words(hashes, count, cells + done, column->bytes, 1);
            else if (left == 2)
                mix_words(hashes, count, cells + done, column->bytes, 2);
            else
                mix_words(hashes, count, cells + done, column->bytes, left);
        }
    }
}

void es_block_seal(const es_block *block, size_t at, size_t count)
{
    uint32_t *checksums = es_block_find(block, ES_COL_CHECKSUM, 0, 0);
    uint64_t hashes[TILE];
    for (size_t end = at + count; at < end; at += TILE) {
        size_t length = end - at < TILE ? end - at : TILE;
        hash_tile(block, at, length, hashes);
        for (size_t i = 0; i < length; i++)
            checksums[at + i] = (uint32_t)hashes[i];
    }
}

void es_block_verify(es_block *block, uint64_t first_sample)
{
    const uint32_t *checksums = es_block_find(block, ES_COL_CHECKSUM, 0, 0);
    const uint64_t *samples = es_block_find(block, ES_COL_SAMPLE, 0, 0);
    uint8_t *status = es_block_find(block, ES_COL_STATUS, 0, 0);
    uint64_t hashes[TILE];
    size_t length = 0;
    for (size_t at = 0; (length = es_block_next_run(block, true, &at, TILE)); at += length) {
        hash_tile(block, at, length, hashes);
        for (size_t row = at; row < at + length; row++) {
            if (checksums[row] != (uint32_t)hashes[row - at] ||
                samples[row] != first_sample + block->row + row) {
                status[row] = ES_SET_NOT_DONE;
                block->damaged++;
            }
        }
    }
}

size_t es_block_next_run(const es_block *block, bool done, size_t *at, size_t most)
{
    const uint8_t *status = es_block_find(block, ES_COL_STATUS, 0, 0);
    while (*at < block->count && (status[*at] != ES_SET_NOT_DONE) != done)
        ++*at;
    size_t length = 0;
    while (length < most && *at + length < block->count &&
           (status[*at + length] != ES_SET_NOT_DONE) == done)
        length++;
    return length;
}
