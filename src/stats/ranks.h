/* Mid-ranks of many numbers. */
#ifndef ES_STATS_RANKS_H
#define ES_STATS_RANKS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define ES_MAX_RANKED INT32_MAX

/* Packed, since two arrays of these are the largest use of memory. */
typedef struct __attribute__((packed, aligned(4))) {
    uint64_t key;
    uint32_t index;
} es_ranked;

/* Maps a number that is not NaN to an integer of the same order; both zeros get one key. */
static inline uint64_t es_rank_key(double value)
{
    uint64_t bits = 0;
    value += 0.0;
    memcpy(&bits, &value, sizeof bits);
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

/* Writes 2 * (mid-rank - mean rank), a whole number, to ranks[item.index] for each item, and
 * returns how many items share their key with another. Overwrites `items` and `scratch`. */
size_t es_rank(es_ranked *items, es_ranked *scratch, size_t count, int32_t *ranks);

#endif
