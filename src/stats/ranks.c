/* Sorting is nearly all of a PRCC's time, so this is a radix sort, most significant digit first.
 * Each level takes its digit from the range of keys it is given and therefore adapts to any
 * distribution. Equal keys never part, so the buckets of the first level are ranked separately. */
#include "stats/ranks.h"

enum { DIGIT_BITS = 12, BUCKETS = 1 << DIGIT_BITS, FEW = 24 };

static int bit_length(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

/* Copies `from` to `to` in order of a leading digit and writes where each bucket ends. Returns the
 * number of buckets, or 0, with nothing copied, if all keys are equal. */
static size_t distribute(const es_ranked *from, es_ranked *to, size_t count, uint32_t *ends)
{
    uint64_t low = UINT64_MAX;
    uint64_t high = 0;
    for (size_t i = 0; i < count; i++) {
        low = from[i].key < low ? from[i].key : low;
        high = from[i].key > high ? from[i].key : high;
    }
    if (low >= high)
        return 0;
    int digit_bits = bit_length(count) < DIGIT_BITS ? bit_length(count) + 1 : DIGIT_BITS;
    int shift = bit_length((high - low) >> digit_bits);
    size_t buckets = ((high - low) >> shift) + 1;

    memset(ends, 0, buckets * sizeof *ends);
    for (size_t i = 0; i < count; i++)
        ends[(from[i].key - low) >> shift]++;
    uint32_t start = 0;
    for (size_t b = 0; b < buckets; b++) {
        uint32_t size = ends[b];
        ends[b] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++)
        to[ends[(from[i].key - low) >> shift]++] = from[i];
    return buckets;
}

/* Brings every item to within FEW places of its own. Each level uses up six bits or more. */
static void sort_roughly(es_ranked *items, es_ranked *scratch, size_t count)
{
    uint32_t ends[BUCKETS];
    size_t buckets = distribute(items, scratch, count, ends);
    if (buckets == 0)
        return;
    memcpy(items, scratch, count * sizeof *items);
    for (size_t b = 0, start = 0; b < buckets; start = ends[b++])
        if (ends[b] - start > FEW)
            sort_roughly(items + start, scratch, ends[b] - start);
}

static void sort_by_insertion(es_ranked *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        es_ranked item = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1].key > item.key; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

/* Ranks the sorted items from `first` to before `last` out of `count`; returns how many are tied.
 */
static size_t assign(const es_ranked *items, size_t first, size_t last, size_t count,
                     int32_t *ranks)
{
    size_t tied = 0;
    while (first < last) {
        size_t end = first + 1;
        while (end < last && items[end].key == items[first].key)
            end++;
        tied += end - first > 1 ? end - first : 0;
        int32_t rank = (int32_t)((int64_t)(first + end) - (int64_t)count);
        for (; first < end; first++)
            ranks[items[first].index] = rank;
    }
    return tied;
}

size_t es_rank(es_ranked *items, es_ranked *scratch, size_t count, int32_t *ranks)
{
    uint32_t ends[BUCKETS];
    size_t buckets = distribute(items, scratch, count, ends);
    if (buckets == 0)
        return assign(items, 0, count, count, ranks);

    size_t tied = 0;
#pragma omp parallel for schedule(dynamic, 4) reduction(+ : tied) if (count > 100000)
    for (size_t b = 0; b < buckets; b++) {
        size_t start = b > 0 ? ends[b - 1] : 0;
        sort_roughly(scratch + start, items + start, ends[b] - start);
        sort_by_insertion(scratch + start, ends[b] - start);
        tied += assign(scratch, start, ends[b], count, ranks);
    }
    return tied;
}
