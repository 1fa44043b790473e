#include "stats/agreement.h"

#include <math.h>

bool es_has_intervals(const es_job *job)
{
    return job->method != ES_GRID && job->method != ES_TABLE && job->varied_count > 0;
}

es_agreement es_agreement_of(const es_job *job, int64_t agrees, int64_t fails)
{
    double n = (double)(agrees + fails);
    double rate = n > 0 ? (double)agrees / n : NAN;
    if (!(n > 0) || !es_has_intervals(job))
        return (es_agreement){rate, NAN, NAN};
    /* The rows of a Saltelli block share their values, so a block counts as one draw. */
    if (job->method == ES_SALTELLI)
        n /= job->varied_count + 2;
    if (!fails)
        return (es_agreement){rate, pow(0.05, 1 / n), 1};
    if (!agrees)
        return (es_agreement){rate, 0, 1 - pow(0.05, 1 / n)};
    const double z = 1.959963984540054;
    double centre = (rate + z * z / (2 * n)) / (1 + z * z / n);
    double half = z * sqrt(rate * (1 - rate) / n + z * z / (4 * n * n)) / (1 + z * z / n);
    return (es_agreement){rate, centre - half, centre + half};
}
