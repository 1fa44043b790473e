/* One parameter set with the geometry of its region: what every numerical step works within. */
#ifndef ES_SYSTEM_SETTING_H
#define ES_SYSTEM_SETTING_H

#include "system/system.h"

enum { ES_MAX_VERTICES = 1024 };

/* Bit k: constraint k holds with equality. */
typedef unsigned __int128 es_tight;

/* One thread's scratch space, sized for the system's tapes. */
typedef struct {
    double *work;
    double *lines, *rays;
    es_tight *tight;
} es_scratch;

typedef struct {
    const es_system *system;
    const es_scratch *scratch;
    const double *parameters;

    double *planes; /* [constraint][n + 1] */
    /* Component c has the vertices first_vertex[c] .. first_vertex[c + 1] - 1. */
    int first_vertex[ES_MAX_STATES + 1];
    double *vertices; /* [vertex][n], zero outside the vertex's component */
    es_tight *tight;  /* [vertex] */
    double low[ES_MAX_STATES], high[ES_MAX_STATES], extent[ES_MAX_STATES], centre[ES_MAX_STATES];
    int unbounded_state;
} es_setting;

typedef enum {
    ES_REGION_OK,
    ES_REGION_NOT_FINITE,
    ES_REGION_EMPTY,     /* or without an interior */
    ES_REGION_UNBOUNDED, /* in unbounded_state */
    ES_REGION_TOO_INTRICATE
} es_region_fault;

/* Call these once the system has all its tapes. Failure shows in arena->failed. */
void es_scratch_init(es_scratch *scratch, const es_system *system, es_arena *arena);
void es_setting_init(es_setting *setting, const es_system *system, const es_scratch *scratch,
                     es_arena *arena);

/* Moves to another parameter set, which is borrowed, and finds the region's vertices. */
es_region_fault es_setting_load(es_setting *setting, const double *parameters);

/* Whether x is in the closed region, allowing for rounding and for `errors`, which may be NULL.
 * `tight`, which may be NULL too, receives the constraints that x lies on. */
bool es_region_contains(const es_setting *setting, const double *x, const double *errors,
                        es_tight *tight);

/* The point with these weights, one for each vertex; they are normalised in each component. */
void es_region_mix(const es_setting *setting, const double *weights, double *x);

/* The first equality that the flow leaves, or -1. */
int es_region_broken_equality(const es_setting *setting);

static inline int es_vertex_count(const es_setting *setting)
{
    return setting->first_vertex[setting->system->component_count];
}

/* The size against which a change of state i near x is measured. */
static inline double es_size_near(const es_setting *setting, const double *x, int i)
{
    bool signless = setting->low[i] < 0 && setting->high[i] > 0;
    return x[i] == 0 || signless ? setting->extent[i] : es_min(fabs(x[i]), setting->extent[i]);
}

/* Evaluate a tape that uses parameters and states only. */
static inline void es_evaluate(const es_setting *setting, const es_tape *tape, const double *x,
                               double *results)
{
    es_inputs inputs = {.parameters = setting->parameters, .states = x};
    es_tape_evaluate(tape, &inputs, setting->scratch->work, results);
}

static inline void es_evaluate_bounded(const es_setting *setting, const es_tape *tape,
                                       const double *x, const double *x_errors, double *results,
                                       double *errors)
{
    es_inputs inputs = {.parameters = setting->parameters, .states = x, .state_errors = x_errors};
    es_tape_evaluate_bounded(tape, &inputs, setting->scratch->work, results, errors);
}

/* On a face, fractional powers and 0/0 give NaN or infinity. Replaces such results of a tape, which
 * has at most 2 * ES_MAX_ENTRIES, by their limits from inside; these may be infinite too. */
void es_take_limits(const es_setting *setting, const es_tape *tape, const double *x,
                    double *results, double *errors);

/* The model's states at x; a removed state that is zero but for rounding is exactly zero. */
void es_lift(const es_setting *setting, const double *x, double *model_states);

#endif
