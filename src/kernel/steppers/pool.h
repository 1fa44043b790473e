/* A pool of lanes that take steps together, each with its own orbit and step size. */
#ifndef ES_KERNEL_STEPPERS_POOL_H
#define ES_KERNEL_STEPPERS_POOL_H

#include "compiled_model.h"

#include <stddef.h>

/* Without it the compiler keeps copies of the pool on the stack, which costs more than reloading.
 */
#define FORGET() __asm__ volatile("" ::: "memory")
#if STATES <= 4
#define EACH_STATE UNROLL for (int i = 0; i < STATES; i++, ({ FORGET(); }))
#else
#define EACH_STATE _Pragma("GCC unroll 1") for (int i = 0; i < STATES; i++)
#endif
/* For loops that do the same for every state, and stay rolled to fit the instruction cache. */
#define EACH_STATE_ALIKE _Pragma("GCC unroll 1") for (int i = 0; i < STATES; i++, ({ FORGET(); }))

#define ALL_STATES _Pragma("GCC unroll 32") for (int i = 0; i < STATES; i++)

#define ROLLED _Pragma("GCC unroll 1")
#if STATES <= 12
#define SMALL_LOOP UNROLL
#else
#define SMALL_LOOP _Pragma("GCC unroll 1")
#endif

#define IS_LOGARITHM(i) ((LOGARITHMS >> (i)) & 1)

enum { TRAP_SIZE = STATES + STATES * (STATES + 1) / 2, ENTRIES = STATES * STATES };
enum { MAX_STAGES = 13, RADAU_STAGES = 5, TAYLOR_ORDER = 12 };

/* A step in which something must be located is taken again, shorter, to end at that very point. */
typedef struct {
    double y0[STATES], f0[STATES], y1[STATES], f1[STATES];
    double powers[RADAU_STAGES][STATES];
    double t0, t1, h, next_h, memory;
    uint64_t pending; /* bit i: coordinate i turns; CROSSING_BIT: the section is crossed */
    unsigned later;   /* 1 << es_event, for the step's end */
    int tries;
} detour;

enum { CROSSING_BIT = 32 };

typedef struct {
    vec constants[CONSTANTS + 1];
    vec y[STATES], t, h, h_max, t_stop, rtol;
    vec floor[STATES], lower[WATCHED], upper[STATES];
    vec low[STATES], high[STATES];
    vec section[STATES], level; /* the section is where the sum of section * y is level */
    vec turning[STATES];        /* 1 or 0 */
    vec traps[ES_FLIGHT_TRAPS][WATCHES_FATE ? TRAP_SIZE : 1];
    vec leg;        /* steps until the next report */
    vec misses;     /* rejected steps in a row */
    vec doubt;      /* grows while the other method would suit better */
    vec reluctance; /* the doubt at which to switch */
    vec stay;       /* accepted steps since boarding */
    vec bar;        /* the stiff method must beat this step times rate, squared */
    vec memory;     /* the last accepted step times its growth factor */
    vec moving;     /* 1, or 0 in an empty lane */
    vec straying;   /* 1 on a detour, whose step is always accepted */

    /* The stiff method's last polynomial about y, from the first power up, in units of `span`. */
    vec powers[RADAU_STAGES][STATES], span;

    /* The latest attempt. stages[0] holds the rates at y. */
    vec stages[MAX_STAGES][STATES];
    vec trial[STATES], trial_rates[STATES], x[WATCHED], inner[STATES], weights[STATES];
    vec matrix[ENTRIES + STATES], factors[RADAU_STAGES][ENTRIES], modes[RADAU_STAGES][STATES];
    vec series[SERIES ? TAYLOR_ORDER + 1 : 1][STATES];
    vec series_factors[SERIES_FACTORS + 1];
    vec error;    /* squared; 1 is the tolerance */
    vec unsuited; /* mask */
    vec taken, t_before;

    uint64_t occupied, detoured, trapping[ES_FLIGHT_TRAPS];
    int count;
    bool stiff, primed;
    es_flight *flights[LANES];
    detour detours[LANES];
    es_flight *waiting;
} pool;

INLINE vec trial_state(const pool *p, int i)
{
    return STATES_ARE_COORDINATES ? p->trial[i] : p->x[i];
}

/* Sets the step to be taken. Returns the lanes where it ends at t_stop instead. */
INLINE vec clip_step(pool *p, vec wanted)
{
    vec room = v_sub(p->t_stop, p->t), clipped = v_at_most(room, v_scale(1.0001, wanted));
    p->taken = v_select(clipped, room, wanted);
    return clipped;
}

/* One over each coordinate's tolerance, for the step from y to trial. */
INLINE void weigh(pool *p)
{
    EACH_STATE
    {
        vec tolerance;
        if (IS_LOGARITHM(i)) {
            vec depth = v_max(v_sub(p->floor[i], p->y[i]), v_constant(0));
            tolerance = v_mul(p->rtol, v_scale_add(ES_TROUGH_SLACK, depth, v_constant(1)));
        } else {
            tolerance = v_mul_add(p->rtol, v_max(v_abs(p->y[i]), v_abs(p->trial[i])), p->floor[i]);
        }
        p->weights[i] = v_div(v_constant(1), tolerance);
    }
}

/* Adds to `sum` the stages from `first` up to `end`, each times its coefficient. */
INLINE vec blend(const pool *p, int i, const double *coefficients, int first, int end, vec sum)
{
    UNROLL for (int j = first; j < end; j++) if (coefficients[j] != 0) sum =
        v_scale_add(coefficients[j], p->stages[j][i], sum);
    return sum;
}

#endif
