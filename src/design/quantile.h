/* From a place in the unit interval to a parameter's value. */
#ifndef ES_DESIGN_QUANTILE_H
#define ES_DESIGN_QUANTILE_H

#include "input/job.h"

/* A distribution with what does not depend on the sample worked out. */
typedef struct {
    const es_varied *varied;
    double start, width; /* of the logarithm's range, or of a normal's range of probabilities */
    bool upper_tail;     /* those probabilities are counted from above, which keeps their digits */
} es_quantile;

/* Borrows `varied`. */
es_quantile es_quantile_prepare(const es_varied *varied);
/* `u` is in (0, 1), or at an end if the distribution is bounded. The value is within the bounds. */
double es_quantile_value(const es_quantile *quantile, double u);

#endif
