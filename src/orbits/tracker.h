/* Decides an orbit's fate from the events of its flight. Both integrators report here, so they
 * share one definition of every fate. */
#ifndef ES_ORBITS_TRACKER_H
#define ES_ORBITS_TRACKER_H

#include "orbits/return_map.h"
#include "orbits/trail.h"

/* The search for a fixed point of the return map. */
typedef struct {
    enum { ES_SEEKING, ES_RETURNING, ES_MEASURING } phase;
    int turns;
    /* The map takes the orbit one lap, of `stride` turns; `passed` of the current one are done. */
    int stride, passed, laps;
    int pushed_at; /* the lap */
    int crossings; /* laps in one period */
    int closed;    /* periods in a row that have closed since the push */
    double last_time;
    es_return_map map;
    bool astray; /* moved from `origin`, and not yet back at the section */
    double origin[ES_MAX_STATES], origin_step;
    double candidate[ES_MAX_STATES];
    double linear_radius; /* where the spiral was first seen to decay as the focus does */
    int measured;
    double measured_from;
} es_returns;

typedef struct es_tracker {
    es_flight flight; /* first, so that a flight is its tracker */
    const es_portrait *portrait;
    const es_kernel *kernel;
    es_orbit *orbit;
    es_trail *trail;       /* may be NULL */
    es_equilibrium *spare; /* scratch space */
    void *owner;

    double floor[ES_MAX_STATES], lower[ES_MAX_STATES], first_rates[ES_MAX_STATES];
    es_section section;
    int loops; /* times released from a state that repels only at second order */
    int legs, idle_legs, patience;
    double last_leg[ES_MAX_STATES], window_start[ES_MAX_STATES];
    es_returns returns;
} es_tracker;

typedef enum { ES_IN_LANES, ES_IN_CVODE, ES_IN_PLAIN_CVODE } es_integrator;

/* Fill in portrait, orbit, trail and spare first. `kernels` are the plain and the logarithmic one;
 * rtol is scaled by `tightening`. Returns false if the orbit is settled or handed off at once. */
bool es_tracker_launch(es_tracker *tracker, const es_kernel *kernels, es_integrator integrator,
                       double tightening);

/* On ES_LAND the orbit holds its fate. */
es_order es_tracker_report(es_tracker *tracker, es_event event);

/* Between tracker.c, returns.c and settle.c. */
static inline bool es_is_logarithm(const es_tracker *tracker, int i)
{
    return tracker->kernel->flow.logarithms >> i & 1;
}

es_order es_tracker_crossed(es_tracker *tracker);
/* Takes back a move that threw the orbit out of its winding. */
es_order es_tracker_take_back(es_tracker *tracker);
void es_tracker_use_section(es_tracker *tracker, es_section section);
es_order es_tracker_land_at(es_tracker *tracker, int equilibrium);
/* Lands the orbit if x is at an equilibrium that holds it; with `exactly`, at any equilibrium. */
bool es_tracker_settle(es_tracker *tracker, const double *x, bool exactly);

/* Moves the orbit on if x is caught at an equilibrium that cannot hold it, and returns that one. */
const es_equilibrium *es_tracker_release(es_tracker *tracker, const double *x);
/* Lands on a cycle with the flight's range; states whose weight is 0 vanish on it. */
es_order es_tracker_land_on_cycle(es_tracker *tracker, double period, const double *weights);

#endif
