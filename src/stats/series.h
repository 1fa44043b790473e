/* One number for each sample, read piece by piece, and what the estimators share. */
#ifndef ES_STATS_SERIES_H
#define ES_STATS_SERIES_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most rows that an estimator asks for at once. */
enum { ES_SERIES_PIECE = 1 << 16 };

/* A value that is not finite marks a sample as missing. */
typedef struct {
    es_status (*read)(const void *source, uint64_t first, size_t count, double *values,
                      es_error *err);
    const void *source;
} es_series;

/* How many rows the piece at `first` has, out of `rows`. */
static inline size_t es_series_piece(uint64_t first, uint64_t rows)
{
    return rows - first < ES_SERIES_PIECE ? (size_t)(rows - first) : ES_SERIES_PIECE;
}

/* A value with its 95% interval; NaN where undefined. */
typedef struct {
    double value, low, high;
} es_estimate;

/* The extent of some finite values. Starts as {0}. */
typedef struct {
    uint64_t count;
    double min, max;
    uint64_t bits; /* the union of the values' bit patterns */
} es_series_spread;

void es_series_spread_add(es_series_spread *spread, double value);
/* Whether there are values and rounding alone explains their differences. */
bool es_series_spread_is_constant(const es_series_spread *spread);

#endif
