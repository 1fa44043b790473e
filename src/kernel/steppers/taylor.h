/* The Taylor series of the solution, by the recurrences of automatic differentiation. Where the
 * rates are rational with few nonlinear terms, it costs far less than a Runge-Kutta step. */
#ifndef ES_KERNEL_STEPPERS_TAYLOR_H
#define ES_KERNEL_STEPPERS_TAYLOR_H

#include "pool.h"

/* Row k of the series holds the coefficients of order k, times the step to that power. */
static __attribute__((noinline)) void attempt_taylor(pool *p)
{
    vec *row = p->series[1], rates[STATES];
    begin_series(p->constants, p->y, rates, p->series_factors);
    SMALL_LOOP for (int i = 0; i < STATES; i++) row[i] = v_mul(p->taken, rates[i]);
    /* Unrolled, this is twice as slow: it outgrows the instruction cache. */
    ROLLED for (int k = 1; k < TAYLOR_ORDER; k++, row += SERIES)
    {
        FORGET();
        extend_series(p->constants, row, rates, p->series_factors, k);
        vec stride = v_scale(1.0 / (k + 1), p->taken);
        SMALL_LOOP for (int i = 0; i < STATES; i++) row[SERIES + i] = v_mul(stride, rates[i]);
    }
    EACH_STATE_ALIKE
    {
        vec sum = p->series[TAYLOR_ORDER][i];
        UNROLL for (int k = TAYLOR_ORDER - 1; k > 0; k--) sum = v_add(sum, p->series[k][i]);
        p->trial[i] = v_add(p->y[i], sum);
    }
    if (WATCHES_TURNS)
        v_rates(p->constants, &p->t, p->trial, p->trial_rates, p->x);
    weigh(p);
    vec last = v_constant(0), before = last;
    EACH_STATE_ALIKE
    {
        vec part = v_mul(p->weights[i], p->series[TAYLOR_ORDER][i]);
        last = v_mul_add(part, part, last);
        part = v_mul(p->weights[i], p->series[TAYLOR_ORDER - 1][i]);
        before = v_mul_add(part, part, before);
    }
    /* The term before guards against a last one that vanishes by symmetry. */
    p->error = v_scale(1.0 / STATES, v_scale_add(0.01, before, last));
    /* In a fast mode each term is the one before times step times rate, over its order. */
    const double ratio = 0.8 * STIFF_UNTIL / TAYLOR_ORDER;
    p->unsuited = v_below(v_scale(ratio * ratio, before), last);
}

#endif
