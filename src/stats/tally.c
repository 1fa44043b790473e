#include "stats/tally.h"

#include "base/hash.h"
#include "engine/engine.h"
#include "stats/agreement.h"

#include <math.h>
#include <stdlib.h>

/* Holds up to twice `keep` entries, and is cut back to the best `keep` when full. */
typedef struct {
    size_t offset, entry_bytes, keep, count;
    uint64_t worst; /* no higher priority can be among the best */
} pool;

struct es_tally {
    size_t bytes;
    int varied_count, claim_count, output_count;
    es_summary counts;
    pool pools[1 + ES_MAX_CLAIMS];
};

static size_t lay_out_pool(pool *it, size_t offset, size_t entry_bytes, size_t keep)
{
    *it = (pool){.offset = offset, .entry_bytes = entry_bytes, .keep = keep, .worst = UINT64_MAX};
    return offset + 2 * keep * entry_bytes;
}

es_tally *es_tally_create(const es_layout *layout)
{
    es_tally head = {.bytes = sizeof head,
                     .varied_count = layout->job->varied_count,
                     .claim_count = layout->claim_count,
                     .output_count = 1 + layout->job->output_count,
                     .counts = {.first_failed = -1, .first_disagreed = -1}};
    for (int i = 0; i < head.output_count; i++)
        head.counts.output_min[i] = head.counts.output_max[i] = NAN;
    size_t entry = sizeof(es_pooled) + (size_t)head.varied_count * sizeof(double);
    size_t verdicts = ((size_t)head.claim_count + 7) / 8 * 8;
    if (head.claim_count)
        head.bytes = lay_out_pool(&head.pools[0], head.bytes, entry + verdicts, ES_REFERENCE_POOL);
    for (int claim = 0; claim < head.claim_count; claim++)
        head.bytes = lay_out_pool(&head.pools[1 + claim], head.bytes, entry, ES_FAILURE_POOL);
    es_tally *tally = calloc(1, head.bytes);
    if (tally)
        *tally = head;
    return tally;
}

size_t es_tally_bytes(const es_tally *tally)
{
    return tally->bytes;
}

static es_pooled *entry_at(const es_tally *tally, const pool *it, size_t index)
{
    return (es_pooled *)((char *)tally + it->offset + index * it->entry_bytes);
}

static int by_priority(const void *a, const void *b)
{
    uint64_t first = ((const es_pooled *)a)->priority;
    uint64_t second = ((const es_pooled *)b)->priority;
    return (first > second) - (first < second);
}

static void cut_back(es_tally *tally, pool *it)
{
    qsort(entry_at(tally, it, 0), it->count, it->entry_bytes, by_priority);
    if (it->count >= it->keep) {
        it->count = it->keep;
        it->worst = entry_at(tally, it, it->keep - 1)->priority;
    }
}

/* Returns room for an entry, or NULL if one of this priority cannot be among the best. */
static es_pooled *admit(es_tally *tally, pool *it, uint64_t priority)
{
    if (it->count == 2 * it->keep)
        cut_back(tally, it);
    return priority <= it->worst ? entry_at(tally, it, it->count++) : NULL;
}

static void offer(es_tally *tally, int claim, const es_block *block, size_t row, uint64_t sample)
{
    /* The hash is one to one, so priorities never tie. */
    uint64_t priority = es_hash_word((uint64_t)(claim + 1) << 48, sample);
    es_pooled *entry = admit(tally, &tally->pools[1 + claim], priority);
    if (!entry)
        return;
    const es_column *columns = block->layout->columns;
    const int *starts = block->layout->starts;
    entry->priority = priority;
    entry->sample = sample;
    for (int i = 0; i < tally->varied_count; i++)
        entry->varied[i] =
            *(double *)es_block_cells(block, &columns[starts[ES_COL_PARAMETER] + i], row);
    uint8_t *verdicts = (uint8_t *)(entry->varied + tally->varied_count);
    for (int i = 0; claim == ES_ANY_ROW && i < tally->claim_count; i++)
        verdicts[i] = *(uint8_t *)es_block_cells(block, &columns[starts[ES_COL_CLAIM] + i], row);
}

static void keep_lowest(int64_t *lowest, int64_t sample)
{
    if (sample >= 0 && (*lowest < 0 || sample < *lowest))
        *lowest = sample;
}

/* `codes` may be NULL. */
static void count_codes(int64_t *counts, int code_count, const uint8_t *codes, size_t length)
{
    for (size_t i = 0; codes && i < length; i++)
        if (codes[i] < code_count)
            counts[codes[i]]++;
}

static void add_outputs(es_summary *counts, int output, const double *values, size_t length)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < length; i++) {
        if (!isfinite(values[i])) {
            counts->output_missing[output]++;
            continue;
        }
        low = values[i] < low ? values[i] : low;
        high = values[i] > high ? values[i] : high;
    }
    /* Adding zero turns -0 into 0, of which fmin would keep whichever came first. */
    if (low <= high) {
        counts->output_min[output] = fmin(counts->output_min[output], low + 0.0);
        counts->output_max[output] = fmax(counts->output_max[output], high + 0.0);
    }
}

static void add_run(es_tally *tally, const es_block *block, size_t at, size_t length)
{
    es_summary *counts = &tally->counts;
    const int64_t *samples = es_block_find(block, ES_COL_SAMPLE, 0, at);
    const uint8_t *status = es_block_find(block, ES_COL_STATUS, 0, at);
    const uint8_t *audit = es_block_find(block, ES_COL_AUDIT, 0, at);
    const uint8_t *notes = es_block_find(block, ES_COL_NOTES, 0, at);
    count_codes(counts->statuses, ES_SET_STATUS_COUNT, status, length);
    count_codes(counts->regimes, ES_REGIME_COUNT, es_block_find(block, ES_COL_REGIME, 0, at),
                length);
    for (size_t i = 0; i < length; i++) {
        if (status[i] != ES_SET_DONE)
            keep_lowest(&counts->first_failed, samples[i]);
        counts->audit_checked += audit[i] != ES_AUDIT_NONE;
        if (audit[i] == ES_AUDIT_DISAGREED) {
            counts->audit_disagreed++;
            keep_lowest(&counts->first_disagreed, samples[i]);
        }
        for (int bit = 0; notes && notes[i] >> bit && bit < ES_NOTE_COUNT; bit++)
            counts->note_counts[bit] += notes[i] >> bit & 1;
        if (tally->claim_count)
            offer(tally, ES_ANY_ROW, block, at + i, (uint64_t)samples[i]);
    }
    for (int output = 0; output < tally->output_count; output++)
        add_outputs(counts, output, es_block_find(block, ES_COL_OUTPUT, output, at), length);
    for (int claim = 0; claim < tally->claim_count; claim++) {
        const uint8_t *verdicts = es_block_find(block, ES_COL_CLAIM, claim, at);
        count_codes(counts->verdicts[claim], ES_VERDICT_COUNT, verdicts, length);
        for (size_t i = 0; i < length; i++)
            if (verdicts[i] == ES_COUNTEREXAMPLE)
                offer(tally, claim, block, at + i, (uint64_t)samples[i]);
    }
}

void es_tally_add(es_tally *tally, const es_block *block)
{
    size_t length = 0;
    for (size_t at = 0; (length = es_block_next_run(block, true, &at, SIZE_MAX)); at += length)
        add_run(tally, block, at, length);
}

static void add_counts(int64_t *into, const int64_t *from, int count)
{
    for (int i = 0; i < count; i++)
        into[i] += from[i];
}

void es_tally_merge(es_tally *into, const es_tally *from)
{
    es_summary *sum = &into->counts;
    const es_summary *more = &from->counts;
    add_counts(sum->statuses, more->statuses, ES_SET_STATUS_COUNT);
    add_counts(sum->regimes, more->regimes, ES_REGIME_COUNT);
    add_counts(sum->note_counts, more->note_counts, ES_NOTE_COUNT);
    add_counts(sum->output_missing, more->output_missing, into->output_count);
    sum->audit_checked += more->audit_checked;
    sum->audit_disagreed += more->audit_disagreed;
    keep_lowest(&sum->first_failed, more->first_failed);
    keep_lowest(&sum->first_disagreed, more->first_disagreed);
    for (int i = 0; i < into->output_count; i++) {
        sum->output_min[i] = fmin(sum->output_min[i], more->output_min[i]);
        sum->output_max[i] = fmax(sum->output_max[i], more->output_max[i]);
    }
    for (int claim = 0; claim < into->claim_count; claim++)
        add_counts(sum->verdicts[claim], more->verdicts[claim], ES_VERDICT_COUNT);
    for (int p = 0; p <= into->claim_count; p++) {
        for (size_t i = 0; i < from->pools[p].count; i++) {
            const es_pooled *entry = entry_at(from, &from->pools[p], i);
            es_pooled *room = admit(into, &into->pools[p], entry->priority);
            if (room)
                memcpy(room, entry, into->pools[p].entry_bytes);
        }
    }
}

void es_tally_finish(es_tally *tally, const es_job *job, es_summary *summary)
{
    for (int p = 0; tally->claim_count && p <= tally->claim_count; p++)
        cut_back(tally, &tally->pools[p]);
    *summary = tally->counts;
    summary->done = summary->statuses[ES_SET_DONE];
    for (int status = ES_SET_DONE + 1; status < ES_SET_STATUS_COUNT; status++)
        summary->failed += summary->statuses[status];
    for (int claim = 0; claim < tally->claim_count; claim++) {
        es_agreement agreement = es_agreement_of(job, summary->verdicts[claim][ES_AGREES],
                                                 summary->verdicts[claim][ES_COUNTEREXAMPLE]);
        summary->agreement[claim] = agreement.rate;
        summary->agreement_low[claim] = agreement.low;
        summary->agreement_high[claim] = agreement.high;
        for (int i = 0; i < ES_WITNESSES; i++)
            summary->witnesses[claim][i] = -1;
    }
}

size_t es_tally_pool_size(const es_tally *tally, int claim)
{
    return tally->pools[1 + claim].count;
}

const es_pooled *es_tally_pooled(const es_tally *tally, int claim, size_t index)
{
    return entry_at(tally, &tally->pools[1 + claim], index);
}

es_verdict es_tally_verdict(const es_tally *tally, const es_pooled *reference, int claim)
{
    return (es_verdict)((const uint8_t *)(reference->varied + tally->varied_count))[claim];
}
