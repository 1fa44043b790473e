/* A model as the numerics see it: states fixed by an equality are gone, parameters that the job
 * holds at zero are folded in, and the structure of the region and the flow is known. */
#ifndef ES_SYSTEM_SYSTEM_H
#define ES_SYSTEM_SYSTEM_H

#include "base/dense.h"
#include "expr/tape.h"
#include "input/job.h"

/* States that the region couples; the region is the product of its components. */
typedef struct {
    int size, states[ES_MAX_STATES];
    int constraint_count, constraints[ES_MAX_CONSTRAINTS];
} es_component;

/* Masks and state leaves count the n free states unless they say "model". */
typedef struct {
    es_arena arena;
    const es_model *model;
    es_graph *graph; /* starts as a copy of the model's; grows while the engine is made */
    int longest_tape;

    int n;
    int model_state[ES_MAX_STATES];    /* of each free state */
    es_node lifted[ES_MAX_STATES];     /* each model state in terms of the free ones */
    es_node zeroed[ES_MAX_PARAMETERS]; /* ES_ZERO, or ES_NO_NODE for a parameter that stays */
    es_node rates[ES_MAX_STATES];
    es_node jacobian[ES_MAX_ENTRIES];
    bool uses_time;

    uint32_t infected;
    uint32_t nonnegative;       /* declared >= 0 */
    uint32_t model_nonnegative; /* the same among the model's states */

    /* The smallest sets of states that stay zero once they all are. */
    int siphon_count;
    uint32_t siphons[ES_MAX_STATES];
    uint32_t logarithmic; /* states that can recover from any depth, so need relative accuracy */

    /* Inequality k is row k of region_tape: n coefficients and a constant, whose sum is >= 0. */
    int constraint_count;
    const es_constraint *constraints[ES_MAX_CONSTRAINTS];
    es_node slacks[ES_MAX_CONSTRAINTS];
    /* Planes that the flow keeps but can repel from, so that an error across one would grow. */
    int ridge_count, ridges[ES_MAX_STATES];
    int component_count;
    es_component *components;
    int equality_count;
    const es_constraint *equalities[ES_MAX_STATES];

    es_tape region_tape;
    es_tape drift_tape;    /* how fast the flow leaves each equality */
    es_tape lift_tape;     /* the model's states */
    es_tape rate_tape;     /* rates */
    es_tape jacobian_tape; /* Jacobian */
    es_tape local_tape;    /* rates, then Jacobian */
} es_system;

/* Borrows the job's model. Without the region, every state is free and may have any sign. */
es_status es_system_create(const es_job *job, bool with_region, es_system **out, es_error *err);
void es_system_destroy(es_system *system);

/* Translates an expression of the model into one in the free states. */
es_node es_system_adopt(es_system *system, es_node node);

/* Builds a tape that lives as long as the system. Failure shows in es_system_check. */
void es_system_tape(es_system *system, es_tape *tape, const es_node *roots, int count);

/* Fails if memory or the graph's room ran out at any point. */
es_status es_system_check(const es_system *system, es_error *err);

/* Parts of es_system_create. */
es_status es_system_remove_equalities(es_system *system, es_error *err);
es_status es_system_read_inequalities(es_system *system, es_error *err);
es_status es_system_check_infections(es_system *system, es_error *err);
void es_system_find_ridges(es_system *system);
void es_system_find_siphons(es_system *system, uint32_t candidates);

static inline uint32_t es_all_states(int n)
{
    return n >= 32 ? UINT32_MAX : (1U << n) - 1;
}

#endif
