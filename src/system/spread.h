/* Fixed weights that spread points over any region. They are the same for every parameter set, so
 * a set's results depend on its parameters alone. */
#ifndef ES_SYSTEM_SPREAD_H
#define ES_SYSTEM_SPREAD_H

#include "system/setting.h"

enum { ES_SPREAD_ROWS = 1024, ES_SPREAD_COLUMNS = 48 };

/* Even rows are uniform over a simplex; odd rows are log-uniform towards its faces. */
typedef struct {
    double weights[ES_SPREAD_ROWS][ES_SPREAD_COLUMNS];
} es_spread;

void es_spread_init(es_spread *spread);

static inline double es_spread_weight(const es_spread *spread, int row, int vertex)
{
    int shifted = row + 74 * (vertex / ES_SPREAD_COLUMNS);
    return spread->weights[shifted % ES_SPREAD_ROWS][vertex % ES_SPREAD_COLUMNS];
}

/* An interior point of the region. */
void es_spread_point(const es_spread *spread, const es_setting *setting, int row, double *x);

#endif
