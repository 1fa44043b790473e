/* The seam between the library and a compiled kernel, and between an orbit and its integrator. */
#ifndef ES_KERNEL_STEPPERS_FLIGHT_H
#define ES_KERNEL_STEPPERS_FLIGHT_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

enum { ES_FLIGHT_STATES = 32, ES_FLIGHT_TRAPS = 2 };

typedef enum {
    ES_EVENT_TRAPPED,       /* entered trap `index`; it cannot go on from there */
    ES_EVENT_CROSSED,       /* rose through the section */
    ES_EVENT_TURNED,        /* coordinate `index` is at an extreme */
    ES_EVENT_OUT_OF_BOUNDS, /* a state is below `lower` or beyond `upper` in size */
    ES_EVENT_ON_TIME,       /* reached t_stop */
    ES_EVENT_LEG,           /* took `leg` more steps */
    ES_EVENT_STALLED,       /* t stood still in a step, as when a logarithm's state reaches zero */
    ES_EVENT_STUCK          /* cannot take a step */
} es_event;

typedef enum {
    ES_GO_ON, /* perhaps with other things to watch */
    ES_MOVED, /* go on from a new y, or with a new rtol and floor */
    ES_LAND
} es_order;

/* An orbit being integrated. Its coordinates y are the states, or for some their logarithms. */
typedef struct es_flight {
    /* At an event: where it happened. */
    double t;
    int index;
    double h, h_max, t_stop, rtol;
    int leg;
    int section; /* a coordinate, or -1 */
    double level;
    uint32_t turning; /* coordinates whose extremes beyond [low, high] are events */
    int trap_count;
    /* A trap is a centre and the rows of a triangular U: it holds the states with |U (x - c)| <= 1.
     */
    const double *traps[ES_FLIGHT_TRAPS];
    const double *constants; /* from the kernel's `prepare` */
    /* The absolute tolerance of a state; for a logarithm, the level below which it is a trough. */
    const double *floor;
    const double *lower, *upper;
    const double *first_rates; /* those at y, if the owner has them; the lanes use them once */
    /* The lanes' own. */
    struct es_flight *next;
    double leg_left, reluctance;
    double y[ES_FLIGHT_STATES];
    double low[ES_FLIGHT_STATES], high[ES_FLIGHT_STATES]; /* range of y; the owner resets it */
} es_flight;

/* Whoever owns the orbits. Neither call may integrate with the caller's integrator. */
typedef struct {
    es_flight *(*next)(void *context); /* NULL when there is none for now */
    es_order (*report)(void *context, es_flight *flight, es_event event);
    void *context;
} es_tower;

typedef struct {
    void (*prepare)(const double *parameters, double *constants);
    /* Writes y' and the watched states: the free ones, then removed ones that must stay >= 0. */
    void (*rates)(const double *constants, double t, const double *y, double *f, double *x);
    /* Writes the Jacobian by rows and then, if the rates use time, their derivative by it. */
    void (*jacobian)(const double *constants, double t, const double *y, double *matrix);
    /* Flies until the tower has no more and all have landed. False: out of memory. May be NULL. */
    bool (*fly)(const es_tower *tower);
} es_kernel_calls;

/* Deep in a trough the tolerance on a logarithm grows by this share of the depth. */
#define ES_TROUGH_SLACK 0.02
/* A rising logarithm may gain this much in a step, plus most of its depth: more would step over
 * the next outbreak. */
#define ES_RISE_LIMIT 3.0
#define ES_RISE_SHARE 0.95
/* A state that turns upwards in a step may have dipped out of bounds if the tangents at both ends,
 * drawn over this many steps, do. One would be enough for a convex curve. */
#define ES_DIP_REACH 2.0

static inline bool es_may_dip(double y0, double f0, double y1, double f1, double h, double lower)
{
    return f0 < 0 && f1 > 0 && y0 + ES_DIP_REACH * h * f0 < lower &&
           y1 - ES_DIP_REACH * h * f1 < lower;
}

#endif
