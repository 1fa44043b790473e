/* The Taylor series of the solution, by the recurrences of automatic differentiation. Where the
 * rates are rational with few nonlinear terms, it costs far less than a Runge-Kutta step. Its last
 * terms show how far it may be followed, so the step is chosen afterwards and seldom rejected. */
#ifndef ES_KERNEL_STEPPERS_TAYLOR_H
#define ES_KERNEL_STEPPERS_TAYLOR_H

#include "pool.h"

/* At this order, a step that is 6% shorter has half the error. */
#define SERIES_SAFETY 0.8

/* Row k of the series holds the coefficients of order k, times h to that power. They are found for
 * one hardware vector at a time, so that the factors of a product stay in registers. */
static __attribute__((noinline)) void expand_series(pool *p)
{
    vec rates[STATES];
    begin_series(p->constants, p->y, rates, p->series_factors);
    ROLLED for (int d = 0; d < DEPTH; d++)
    {
        native rows[TAYLOR_ORDER + 1][SERIES], next[STATES], h = p->h.v[d];
        ALL_STATES p->series[1][i].v[d] = rows[1][i] = h * rates[i].v[d];
        UNROLL for (int k = 1; k < TAYLOR_ORDER; k++)
        {
            extend_series(p->constants, rows[k], next, p->series_factors, k, d);
            native stride = h * (1.0 / (k + 1));
            ALL_STATES p->series[k + 1][i].v[d] = rows[k + 1][i] = stride * next[i];
        }
    }
}

/* 1/a to within 5%, from its bits. */
INLINE vec rough_inverse(vec a)
{
    EACH a.v[d] = (native)(0x7fde6238da3c2118U - (native_bits)a.v[d]);
    return a;
}

/* The last two terms, squared, in units of the tolerance. */
INLINE void measure_tail(const pool *p, vec *last, vec *before)
{
    *last = *before = v_constant(0);
    EACH_STATE
    {
        vec weight = rough_inverse(v_mul_add(p->rtol, v_abs(p->y[i]), p->floor[i]));
        vec part = v_mul(weight, p->series[TAYLOR_ORDER][i]);
        *last = v_mul_add(part, part, *last);
        part = v_mul(weight, p->series[TAYLOR_ORDER - 1][i]);
        *before = v_mul_add(part, part, *before);
    }
}

/* About error^(-1/23), from its bits: they are nearly its logarithm. */
INLINE vec series_root(vec error)
{
#define SERIES_ROOT(bits) (((bits) >> 5) + ((bits) >> 7) + ((bits) >> 8))
    const uint64_t one = 0x3ff0000000000000U;
    vec root;
    EACH root.v[d] = (native)(one + SERIES_ROOT(one) - SERIES_ROOT((native_bits)error.v[d]));
    return root;
}

/* Takes a step and sets the next h. Returns the lanes whose step ends at t_stop. */
INLINE vec attempt_taylor(pool *p)
{
    expand_series(p);
    vec zero = v_constant(0), unit = p->h, per_unit = v_div(v_constant(1), unit);
    vec last, before;
    measure_tail(p, &last, &before);
    /* The term before guards against a last one that vanishes by symmetry. */
    vec error = v_scale(1.0 / STATES, v_scale_add(0.01, before, last));
    /* A series this far out of scale is formed again. */
    p->error = v_scale(1e-20, error);
    vec factor = v_scale(SERIES_SAFETY, series_root(v_min(error, v_constant(1e20))));
    vec wanted = v_min(v_mul(unit, v_min(factor, v_constant(6))), p->h_max);
    if (WATCHES_TURNS)
        wanted = v_select(v_below(zero, p->straying), unit, wanted);
    vec clipped = clip_step(p, wanted);
    p->h = v_select(v_below(zero, p->moving), wanted, unit);

    vec share = v_mul(p->taken, per_unit);
    EACH_STATE_ALIKE
    {
        vec sum = p->series[TAYLOR_ORDER][i];
        UNROLL for (int k = TAYLOR_ORDER - 1; k > 0; k--) sum =
            v_mul_add(sum, share, p->series[k][i]);
        p->trial[i] = v_mul_add(sum, share, p->y[i]);
    }
    if (WATCHES_TURNS)
        v_rates(p->constants, &p->t, p->trial, p->trial_rates, p->x);
    /* In a fast mode each term is the one before times step times rate, over its order. */
    const double ratio = 0.8 * STIFF_UNTIL / TAYLOR_ORDER;
    p->unsuited = v_below(v_scale(ratio * ratio, before), v_mul(last, v_mul(share, share)));
    return clipped;
}

#endif
