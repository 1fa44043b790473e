/* How often a claim holds where it applies, with a 95% interval. */
#ifndef ES_STATS_AGREEMENT_H
#define ES_STATS_AGREEMENT_H

#include "input/job.h"

typedef struct {
    double rate;      /* NaN if no set was decided */
    double low, high; /* NaN too if the sets are not random draws */
} es_agreement;

bool es_has_intervals(const es_job *job);

/* Wilson's score interval, or the exact one-sided bound where all sets fall on one side. */
es_agreement es_agreement_of(const es_job *job, int64_t agrees, int64_t fails);

#endif
