/* Which sweep a file belongs to, and which part of it the file holds. */
#ifndef ES_STORE_ORIGIN_H
#define ES_STORE_ORIGIN_H

#include "base/text.h"
#include "store/layout.h"

typedef struct {
    es_overrides overrides;
    uint64_t shard, shards; /* 0 of 1 for a whole sweep */
    uint64_t first, rows;   /* row r holds sample first + r */
    uint64_t table_hash;    /* of a table design's values, else 0 */
    const char *job_path, *model_path;
    const char *version, *instruction_set;
    uint64_t ranks, threads;
} es_origin;

/* Sets the shard and its range of samples. Shards do not split a saltelli block. */
void es_origin_set_shard(es_origin *origin, const es_job *job, uint64_t shard, uint64_t shards);

/* Appends an indented line to `report` for each way in which the sweep `found` differs from the
 * sweep `wanted`. Comment lines, blank lines and the shard do not count. */
void es_origin_compare(const es_layout *found, const es_origin *found_origin,
                       const es_layout *wanted, const es_origin *wanted_origin, es_text *report);

/* Whether both were computed by one version on one instruction set, which gives the same bits. */
bool es_origin_same_arithmetic(const es_origin *a, const es_origin *b);

#endif
