/* Summaries and merges of result files. `why_none` is as for es_conclude_stored. */
#ifndef ES_SWEEP_STORED_H
#define ES_SWEEP_STORED_H

#include "store/result.h"
#include "store/summary.h"

/* The stored summary, or for an unfinished file that of the rows that verify. */
es_status es_result_summary(const es_result *result, es_summary *summary, es_error *why_none,
                            es_error *err);

typedef struct {
    const char *const *shards;
    int count;
    const char *output;
    bool force, compress;
    bool *mixed; /* set if the shards come from different versions or instruction sets */
} es_merge_request;

/* Joins all the shards of one sweep. The output appears whole or not at all. */
es_status es_merge(const es_merge_request *request, es_error *why_none, es_error *err);

#endif
