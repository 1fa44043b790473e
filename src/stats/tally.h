/* Counts over a sweep's rows, and bounded pools of rows from which witnesses are chosen. The
 * outcome does not depend on the order in which rows are added or tallies merged. */
#ifndef ES_STATS_TALLY_H
#define ES_STATS_TALLY_H

#include "store/summary.h"

enum { ES_REFERENCE_POOL = 4096, ES_FAILURE_POOL = 256 };

/* One allocation without pointers, so that it can be sent as bytes. Release it with free. */
typedef struct es_tally es_tally;

/* In the reference pool, each claim's verdict follows the values. */
typedef struct {
    uint64_t priority; /* a hash of the sample; a pool keeps the lowest */
    uint64_t sample;
    double varied[];
} es_pooled;

/* Returns NULL when out of memory. */
es_tally *es_tally_create(const es_layout *layout);
size_t es_tally_bytes(const es_tally *tally);

/* Adds the block's done rows. */
void es_tally_add(es_tally *tally, const es_block *block);
void es_tally_merge(es_tally *into, const es_tally *from);

/* Fills in all of the summary, with no witnesses, and puts the pools in their final order. */
void es_tally_finish(es_tally *tally, const es_job *job, es_summary *summary);

/* A claim's pool holds its counterexamples; that of ES_ANY_ROW holds rows of every kind. */
enum { ES_ANY_ROW = -1 };
size_t es_tally_pool_size(const es_tally *tally, int claim);
const es_pooled *es_tally_pooled(const es_tally *tally, int claim, size_t index);
es_verdict es_tally_verdict(const es_tally *tally, const es_pooled *reference, int claim);

#endif
