/* Every real root of a function of one variable in an interval. */
#ifndef ES_EQUILIBRIA_ROOTS_H
#define ES_EQUILIBRIA_ROOTS_H

#include "equilibria/charts.h"
#include "system/setting.h"

enum { ES_MAX_ROOTS = 64 };

typedef struct {
    int count;
    double values[ES_MAX_ROOTS];
    bool tangent[ES_MAX_ROOTS]; /* a multiple root, as far as rounding can tell */
} es_roots;

/* `errors` bounds the rounding of each coefficient. Returns false if the polynomial is zero. */
bool es_polynomial_roots(const double *coefficients, const double *errors, int degree,
                         es_interval range, es_roots *roots);

/* For an ES_CHART_CURVE. Returns false if some part of the range could not be resolved. */
bool es_curve_roots(const es_setting *setting, const es_chart *chart, es_interval range,
                    es_roots *roots);

#endif
