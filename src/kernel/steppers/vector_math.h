/* exp, log and pow to about 1e-13, which is far inside any tolerance of the steppers. The
 * polynomials are Chebyshev fits on the reduced ranges. */
#ifndef ES_KERNEL_STEPPERS_VECTOR_MATH_H
#define ES_KERNEL_STEPPERS_VECTOR_MATH_H

#include "vector.h"

/* Horner's rule. Schemes with shorter chains are slower, for they run out of registers. */
INLINE vec v_polynomial(const double *coefficients, int count, vec x)
{
    vec sum = v_constant(coefficients[0]);
    UNROLL for (int k = 1; k < count; k++) sum = v_mul_add(sum, x, v_constant(coefficients[k]));
    return sum;
}

/* For |a| <= 700. */
INLINE vec v_exp_in_range(vec a)
{
    static const double fit[] = {2.7625102005388107e-6,
                                 2.4876164022625968e-5,
                                 0.00019841208756992321,
                                 0.0013888821677630363,
                                 0.008333333353717157,
                                 0.041666666890956999,
                                 0.16666666666648303,
                                 0.49999999999797934,
                                 1.0,
                                 1.0};
    const double rounder = 0x1.8p52;
    vec shifted = v_scale_add(1.4426950408889634, a, v_constant(rounder));
    vec reduced = v_scale_add(-0.6931471805599453, v_sub(shifted, v_constant(rounder)), a);
    vec result = v_polynomial(fit, 10, reduced);
    EACH result.v[d] = (native)((native_bits)result.v[d] + ((native_bits)shifted.v[d] << 52));
    return result;
}

INLINE vec v_exp_of_floored(vec a)
{
    return v_exp_in_range(v_min(v_constant(700), a));
}

INLINE vec v_exp(vec a)
{
    return v_exp_of_floored(v_max(v_constant(-700), a));
}

/* For normal positive numbers. */
INLINE vec v_log_in_range(vec a)
{
    static const double fit[] = {0.16621817152858928,
                                 0.18140193802865991,
                                 0.22222862280108716,
                                 0.28571424138324161,
                                 0.40000000011206506,
                                 0.66666666666662083,
                                 2.0};
    const uint64_t root_half = 0x3fe6a09e667f3bcdU, one = 0x3ff0000000000000U;
    vec exponent, mantissa;
    EACH
    {
        native_bits moved = (native_bits)a.v[d] + (one - root_half);
        exponent.v[d] = (native)((moved >> 52) | 0x4330000000000000U) - (0x1p52 + 1023);
        mantissa.v[d] = (native)((moved & 0x000fffffffffffffU) + root_half);
    }
    vec s = v_div(v_sub(mantissa, v_constant(1)), v_add(mantissa, v_constant(1)));
    return v_scale_add(0.6931471805599453, exponent, v_mul(s, v_polynomial(fit, 7, v_mul(s, s))));
}

INLINE uint64_t lanes_out_of_log_range(vec a)
{
    vec normal = v_and(v_below(v_constant(1e-305), a), v_below(a, v_constant(1e305)));
    return ~v_bits(normal) & (UINT64_MAX >> (64 - LANES));
}

/* The C library takes the lanes in `lanes`, with one operand if `b` is NULL. */
static __attribute__((noinline, unused)) void
mend_lanes(vec *result, uint64_t lanes, double (*function)(double), const vec *a, const vec *b)
{
    for (; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctzll(lanes);
        LANE(*result, lane) = b ? pow(LANE(*a, lane), LANE(*b, lane)) : function(LANE(*a, lane));
    }
}

INLINE vec mended(vec result, uint64_t lanes, double (*function)(double), vec a, const vec *b)
{
    if (__builtin_expect(!lanes, 1))
        return result;
    vec copies[2] = {result, a};
    mend_lanes(&copies[0], lanes, function, &copies[1], b);
    return copies[0];
}

INLINE vec v_log(vec a)
{
    return mended(v_log_in_range(a), lanes_out_of_log_range(a), log, a, 0);
}

INLINE vec v_pow(vec a, vec b)
{
    return mended(v_exp(v_mul(b, v_log_in_range(a))), lanes_out_of_log_range(a), log, a, &b);
}

#define v_sin(a) mended(a, UINT64_MAX >> (64 - LANES), sin, a, 0)
#define v_cos(a) mended(a, UINT64_MAX >> (64 - LANES), cos, a, 0)
#define v_tanh(a) mended(a, UINT64_MAX >> (64 - LANES), tanh, a, 0)

#endif
