/* Solves the equilibrium equations symbolically, once for a model, as far as they allow. Each chart
 * covers the equilibria at which some states are zero and some others are not. */
#ifndef ES_EQUILIBRIA_CHARTS_H
#define ES_EQUILIBRIA_CHARTS_H

#include "system/system.h"

typedef enum {
    ES_CHART_EMPTY,      /* no equilibrium */
    ES_CHART_POINT,      /* one, in closed form */
    ES_CHART_POLYNOMIAL, /* the roots of a polynomial in one state */
    ES_CHART_CURVE,      /* the roots of another function of one state */
    ES_CHART_SEARCH      /* elimination got no further, or the equilibria are not isolated */
} es_chart_kind;

enum { ES_MAX_CHARTS = 256, ES_MAX_DEGREE = 24, ES_MAX_GUARDS = 2 * ES_MAX_STATES };

typedef struct {
    es_chart_kind kind;
    uint32_t zero, nonzero;
    int unknown; /* the state that remains */
    int degree;
    uint32_t linear; /* the states that are linear in the unknown of a curve */
    /* A guard is a divisor of the elimination: where one vanishes, only a search will do. */
    int guard_count;
    es_tape setup;  /* guards, then coefficients from the constant up */
    es_tape states; /* every state in terms of the unknown */
    es_tape curve;  /* the function and its slope */
    es_tape survey; /* the same, then every state */
} es_chart;

typedef struct {
    es_chart *charts;
    int count;
    bool conserves; /* some weighted sum of the states never changes */
} es_charts;

/* The charts live in the system's arena; failure shows in es_system_check. */
void es_charts_build(es_charts *charts, es_system *system);

#endif
