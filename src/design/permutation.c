/* A Feistel network on a rectangle that barely exceeds the range. Each round shifts one coordinate
 * by a keyed function of the other, so it can be undone whatever that function is. An index that
 * lands beyond the range goes through again, which keeps the map one to one. */
#include "design/permutation.h"

#include "base/hash.h"
#include "design/random.h"

#include <math.h>

void es_permutation_init(es_permutation *permutation, uint64_t size, uint64_t key)
{
    permutation->size = size;
    permutation->columns = (uint64_t)ceil(sqrt((double)size));
    permutation->rows = (size - 1) / permutation->columns + 1;
    /* A small rectangle gives a round few values to mix, so it takes more rounds. */
    permutation->rounds = size < 65536 ? ES_MAX_ROUNDS : 6;
    for (int i = 0; i < permutation->rounds; i++)
        permutation->keys[i] = es_random_bits(key, ES_STREAM_ROUND, (uint64_t)i);
}

static uint64_t shift(uint64_t value, uint64_t modulus, uint64_t key, uint64_t other)
{
    value += (es_hash_word(key, other) >> 32) * modulus >> 32;
    return value >= modulus ? value - modulus : value;
}

uint64_t es_permutation_apply(const es_permutation *permutation, uint64_t index)
{
    uint64_t row = index / permutation->columns, column = index % permutation->columns;
    do {
        for (int i = 0; i < permutation->rounds; i += 2) {
            row = shift(row, permutation->rows, permutation->keys[i], column);
            column = shift(column, permutation->columns, permutation->keys[i + 1], row);
        }
        index = row * permutation->columns + column;
    } while (index >= permutation->size);
    return index;
}
