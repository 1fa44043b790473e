/* Linear systems in (shift - J), for a real shift or a complex one. A complex array holds all its
 * real parts and then all its imaginary parts. */
#ifndef ES_KERNEL_STEPPERS_SHIFTED_JACOBIAN_H
#define ES_KERNEL_STEPPERS_SHIFTED_JACOBIAN_H

#include "pool.h"

#define AT(i, j) ((i)*STATES + (j))
/* Whether the factors can be non-zero there. */
#define FILLED(i, j) ((filled[i] >> (j)) & 1)

#if STATES <= 5
#define EACH_ROW UNROLL
#else
#define EACH_ROW ROLLED
#endif

/* In a real system `im` is never read, and the compiler drops it. */
typedef struct {
    vec re, im;
} number;

INLINE number fetch(const vec *array, int at, int size, bool paired)
{
    return (number){array[at], array[paired ? at + size : at]};
}

INLINE void deposit(vec *array, int at, int size, bool paired, number value)
{
    array[at] = value.re;
    if (paired)
        array[at + size] = value.im;
}

INLINE number times(number a, number b, bool paired)
{
    vec re = v_mul(a.re, b.re);
    return (number){paired ? v_sub_mul(a.im, b.im, re) : re,
                    v_mul_add(a.im, b.re, v_mul(a.re, b.im))};
}

/* sum + a b */
INLINE number times_add(number a, number b, number sum, bool paired)
{
    vec re = v_mul_add(a.re, b.re, sum.re);
    return (number){paired ? v_sub_mul(a.im, b.im, re) : re,
                    v_mul_add(a.im, b.re, v_mul_add(a.re, b.im, sum.im))};
}

/* 1 / (shift - a) */
INLINE number invert_gap(number shift, number a, bool paired)
{
    vec re = v_sub(shift.re, a.re), minus_im = v_sub(a.im, shift.im);
    if (!paired)
        return (number){v_div(v_constant(1), re), re};
    vec inverse = v_div(v_constant(1), v_mul_add(re, re, v_mul(minus_im, minus_im)));
    return (number){v_mul(re, inverse), v_mul(minus_im, inverse)};
}

/* Keeps the reciprocal pivots, and the other entries negated. Lanes cannot pivot apart; a poor
 * pivot shows as a large error, and a shorter step makes the diagonal dominate. */
INLINE void factor(vec *restrict lu, const vec *restrict jacobian, number shift, bool paired)
{
    EACH_ROW for (int i = 0; i < STATES; i++)
    {
        number row[STATES];
        SMALL_LOOP for (int j = 0; j < STATES; j++) row[j] =
            (number){jacobian[AT(i, j)], v_constant(0)};
        EACH_ROW for (int k = 0; k < i; k++) if (FILLED(i, k))
        {
            row[k] = times(row[k], fetch(lu, AT(k, k), ENTRIES, paired), paired);
            EACH_ROW for (int j = k + 1; j < STATES; j++) if (FILLED(k, j)) row[j] =
                times_add(row[k], fetch(lu, AT(k, j), ENTRIES, paired), row[j], paired);
        }
        row[i] = invert_gap(shift, row[i], paired);
        EACH_ROW for (int j = 0; j < STATES; j++) if (FILLED(i, j))
            deposit(lu, AT(i, j), ENTRIES, paired, row[j]);
    }
}

INLINE void solve(const vec *restrict lu, vec *restrict x, bool paired)
{
    EACH_ROW for (int i = 1; i < STATES; i++)
    {
        number sum = fetch(x, i, STATES, paired);
        EACH_ROW for (int j = 0; j < i; j++) if (FILLED(i, j)) sum = times_add(
            fetch(lu, AT(i, j), ENTRIES, paired), fetch(x, j, STATES, paired), sum, paired);
        deposit(x, i, STATES, paired, sum);
    }
    EACH_ROW for (int i = STATES - 1; i >= 0; i--)
    {
        number sum = fetch(x, i, STATES, paired);
        EACH_ROW for (int j = STATES - 1; j > i; j--) if (FILLED(i, j)) sum = times_add(
            fetch(lu, AT(i, j), ENTRIES, paired), fetch(x, j, STATES, paired), sum, paired);
        deposit(x, i, STATES, paired, times(sum, fetch(lu, AT(i, i), ENTRIES, paired), paired));
    }
}

static __attribute__((noinline)) void solve_real(const vec *restrict lu, vec *restrict x)
{
    solve(lu, x, false);
}

/* The trace of J^2 is the sum of the squared eigenvalues, whatever the units of the states. */
INLINE vec stiffest_rate_squared(const vec *jacobian)
{
    vec sum = v_constant(0);
    EACH_ROW for (int i = 0; i < STATES; i++)
        EACH_ROW for (int j = 0; j <= i; j++) if (FILLED(i, j) && FILLED(j, i)) sum =
            v_scale_add(i == j ? 1 : 2, v_abs(v_mul(jacobian[AT(i, j)], jacobian[AT(j, i)])), sum);
    return sum;
}

#endif
