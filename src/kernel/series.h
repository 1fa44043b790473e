/* Writes the recurrence of a solution's Taylor series. */
#ifndef ES_KERNEL_SERIES_H
#define ES_KERNEL_SERIES_H

#include "kernel/writer.h"

typedef struct {
    int row;     /* series that are kept: the states, then factors of products */
    int factors; /* numbers that order 0 leaves for the higher orders */
} es_series_sizes;

/* Writes nothing, and returns zeros, unless the rates are rational and a series is the cheaper
 * method. */
es_series_sizes es_write_series(es_writer *w, const es_node *rates, int n);

#endif
