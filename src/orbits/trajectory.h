/* One time course a parameter set, at given times. It is integrated in the states themselves, and
 * moves to logarithms only if a state that can recover sinks towards underflow. */
#ifndef ES_ORBITS_TRAJECTORY_H
#define ES_ORBITS_TRAJECTORY_H

#include "orbits/cvode.h"
#include "system/setting.h"

typedef struct {
    const es_system *system;  /* with every state free */
    const es_kernel *kernels; /* plain, logarithmic */
    es_tape initial;
    int stop_count;
    const double *stops; /* increasing, from 0 up */
    uint32_t peaks;      /* the states whose peak is wanted */
    double rtol, atol;   /* atol may be NaN */
} es_trajectory_plan;

/* A set's results are its states at each stop, then their peaks, then the times of those. */
static inline size_t es_trajectory_size(const es_trajectory_plan *plan)
{
    return (size_t)(plan->stop_count + 2) * (size_t)plan->system->n;
}

/* What one thread has to fly with. */
typedef struct {
    es_cvode *cvode;
    es_scratch scratch;

} es_hangar;

/* Flies `count` sets; `results` is NaN from where a set failed, and then in its peaks too.
 * Returns false when out of memory. */
bool es_fly_trajectories(const es_trajectory_plan *plan, es_hangar *hangar, es_solver solver,
                         const double *parameters, size_t count, double *results);

#endif
