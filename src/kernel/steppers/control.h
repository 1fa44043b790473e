/* One step in every lane: its size, its acceptance, and what happened during it. */
#ifndef ES_KERNEL_STEPPERS_CONTROL_H
#define ES_KERNEL_STEPPERS_CONTROL_H

/* In units of the step times the stiffest rate. The explicit pair is stable up to STIFF_UNTIL, but
 * a fast mode that follows a slow one spoils its accuracy far sooner. So from STIFF_FROM on, if the
 * rates change by less than CALM in a step, the stiff method gets a trial. It keeps the orbit if
 * its steps are STIFF_GAIN times as long, which is about what they cost. */
#define STIFF_FROM 0.9
#define STIFF_UNTIL 5.0
#define STIFF_GAIN 2.5
#define CALM 0.15
#define SAFETY 0.85

#if SERIES
#include "taylor.h"
#else
#include "explicit.h"
#endif
#include "radau.h"

/* Steps of doubt before leaving the explicit method for the first time, and the stiff one. */
enum { DOUBT_LIMIT = STATES <= 4 ? 4 : 2 * STATES, STIFF_DOUBT_LIMIT = 3, MAX_MISSES = 80 };

/* Lanes, as bits. */
typedef struct {
    uint64_t trapped[ES_FLIGHT_TRAPS], located, out_of_bounds, on_time, leg, stalled, stuck,
        switching;
} happenings;

/* About error^(-1/16), from its bits: they are nearly its logarithm. */
INLINE vec growth(vec error)
{
    const uint64_t one = 0x3ff0000000000000U;
    vec result;
    error = v_min(v_max(v_constant(1e-30), error), v_constant(1e30));
    EACH result.v[d] = (native)(one + (one >> 4) - ((native_bits)error.v[d] >> 4));
    return v_scale(SAFETY, result);
}

/* The smaller of the classical step and Gustafsson's, which sees the error's trend and so is
 * rejected less often as an outbreak builds up. */
INLINE void choose_step(pool *p, vec accepted, vec clipped)
{
    vec zero = v_constant(0), factor = growth(p->error), h = v_mul(p->taken, factor);
    vec trend = v_div(v_mul(h, h), v_max(p->memory, v_constant(1e-300)));
    trend = v_select(v_below(factor, v_constant(4)), trend, h);
    vec ceiling = v_select(v_below(zero, p->misses), p->taken, v_scale(6, p->taken));
    vec next = v_select(accepted, v_min(v_min(trend, h), ceiling), h);
    next = v_max(next, v_scale(0.2, p->taken));
    clipped = v_and(clipped, accepted);
    next = v_select(clipped, v_max(next, v_min(p->h, v_scale(100, h))), next);
    p->memory = v_select(accepted, v_select(clipped, zero, h), p->memory);
    EACH_STATE if (IS_LOGARITHM(i))
    {
        vec depth = v_max(v_sub(p->floor[i], p->y[i]), zero);
        vec rise = v_scale_add(ES_RISE_SHARE, depth, v_constant(ES_RISE_LIMIT));
        next = v_min(v_div(rise, v_max(p->stages[0][i], v_constant(1e-200))), next);
    }
    p->h = v_select(v_below(zero, p->moving), v_min(next, p->h_max), p->h);
}

INLINE vec in_trap(const pool *p, const vec *trap)
{
    vec offset[STATES], square = v_constant(0);
    const vec *entry = trap + STATES;
    EACH_STATE offset[i] = v_sub(trial_state(p, i), trap[i]);
    EACH_STATE
    {
        vec row = v_mul(*entry++, offset[i]);
        for (int j = i + 1; j < STATES; j++)
            row = v_mul_add(*entry++, offset[j], row);
        square = v_mul_add(row, row, square);
    }
    return v_at_most(square, v_constant(1));
}

/* Compares the step's two ends; the caller keeps the lanes whose step was accepted. */
INLINE void watch(const pool *p, happenings *seen)
{
    vec zero = v_constant(0), outside = zero, located = zero, before = zero, after = zero;
    EACH_STATE
    {
        outside = v_or(outside, v_below(p->upper[i], v_abs(trial_state(p, i))));
        if (WATCHES_FATE) {
            before = v_mul_add(p->section[i], p->y[i], before);
            after = v_mul_add(p->section[i], p->trial[i], after);
        }
        if (WATCHES_FATE && !IS_LOGARITHM(i)) {
            vec reach = v_scale(ES_DIP_REACH, p->taken);
            vec dip = v_max(v_mul_add(reach, p->stages[0][i], p->y[i]),
                            v_sub_mul(reach, p->trial_rates[i], p->trial[i]));
            located = v_or(located, v_below(dip, p->lower[i]));
        }
        if (WATCHES_TURNS) {
            vec product = v_mul(v_mul(p->turning[i], p->stages[0][i]), p->trial_rates[i]);
            located = v_or(located, v_below(product, zero));
        }
    }
    SMALL_LOOP for (int i = 0; i < WATCHED; i++) outside =
        v_or(outside, v_below(trial_state(p, i), p->lower[i]));
    if (WATCHES_FATE)
        located = v_or(located, v_and(v_below(before, p->level), v_at_most(p->level, after)));
    UNROLL for (int k = 0; k < ES_FLIGHT_TRAPS; k++) seen->trapped[k] =
        WATCHES_FATE && p->trapping[k] ? v_bits(in_trap(p, p->traps[k])) : 0;
    seen->located = v_bits(located);
    seen->out_of_bounds = v_bits(outside);
}

/* Afterwards `trial` and `trial_rates` hold the start of the step. */
INLINE void accept(pool *p, vec accepted, bool with_rates)
{
    EACH_STATE
    {
        vec y = p->y[i], rate = p->stages[0][i];
        p->y[i] = v_select(accepted, p->trial[i], y);
        if (with_rates)
            p->stages[0][i] = v_select(accepted, p->trial_rates[i], rate);
        if (WATCHES_TURNS) {
            p->trial[i] = y;
            p->trial_rates[i] = rate;
            p->low[i] = v_min(p->y[i], p->low[i]);
            p->high[i] = v_max(p->y[i], p->high[i]);
        }
    }
}

/* Returns the lanes whose step ends at t_stop. */
INLINE vec attempt(pool *p, bool stiff)
{
#if SERIES
    if (!stiff)
        return attempt_taylor(p);
#endif
    vec clipped = clip_step(p, p->h);
    if (stiff)
        attempt_stiff(p);
#if !SERIES
    else
        attempt_explicit(p);
#endif
    return clipped;
}

static void step(pool *p, bool stiff, happenings *seen)
{
    vec zero = v_constant(0), one = v_constant(1), clipped = attempt(p, stiff);
    vec passed = v_at_most(p->error, one);
    if (WATCHES_TURNS)
        passed = v_or(passed, v_below(zero, p->straying));
    vec accepted = v_and(passed, v_below(zero, p->moving));
    watch(p, seen);
    if (stiff)
        keep_polynomial(p, accepted);
    accept(p, accepted, stiff || !SERIES || WATCHES_TURNS);
    if (stiff || !SERIES)
        choose_step(p, accepted, clipped);

    p->t_before = p->t;
    p->t = v_select(accepted, v_select(clipped, p->t_stop, v_add(p->t, p->taken)), p->t);
    p->misses = v_select(accepted, zero, v_add(p->misses, one));
    p->leg = v_sub(p->leg, one);
    p->stay = v_add(p->stay, v_and(accepted, one));
    vec change = v_select(p->unsuited, one, v_constant(-0.5));
    p->doubt = v_max(v_add(p->doubt, v_and(accepted, change)), zero);

    uint64_t advanced = v_bits(accepted);
    UNROLL for (int k = 0; k < ES_FLIGHT_TRAPS; k++) seen->trapped[k] &= advanced;
    seen->located &= advanced;
    seen->out_of_bounds &= advanced;
    seen->on_time = v_bits(clipped) & advanced;
    seen->leg = v_bits(v_at_most(p->leg, zero));
    seen->stuck = v_bits(v_below(v_constant(MAX_MISSES), p->misses));
    seen->stalled = LOGARITHMS ? v_bits(v_at_most(p->t, p->t_before)) & advanced : 0;
    seen->switching =
        v_bits(v_at_most(stiff ? v_constant(STIFF_DOUBT_LIMIT) : p->reluctance, p->doubt));
}

#endif
