/* The generated model.h, read once for its sizes, once for plain numbers and once for lanes. */
#ifndef ES_KERNEL_STEPPERS_COMPILED_MODEL_H
#define ES_KERNEL_STEPPERS_COMPILED_MODEL_H

#include "flight.h"
#include "scalar.h"

#include "model.h"

#define STATES_ARE_COORDINATES (LOGARITHMS == 0 && WATCHED == STATES)

#define REAL double
#define OP(name) s_##name
#define LINKAGE static
#include "model.h"
#undef REAL
#undef OP
#undef LINKAGE

#if HAS_LANES
#include "vector_math.h"

/* Order k of the product of series a and b, whose latest row is `row`; `first` terms are left out.
 */
INLINE vec v_convolve(const vec *row, int k, int a, int b, int first)
{
    /* The two terms that need the latest row come last, so the others need not wait for it. */
    vec sum = v_constant(0);
    for (int j = 1; j < k; j++)
        sum = j == 1 ? v_mul(row[(j - k) * SERIES + a], row[b - j * SERIES])
                     : v_mul_add(row[(j - k) * SERIES + a], row[b - j * SERIES], sum);
    if (k > 0)
        sum = v_mul_add(row[a], row[b - k * SERIES], sum);
    if (first == 0)
        sum = v_mul_add(row[a - k * SERIES], row[b], sum);
    return sum;
}

/* Order k of the series `self`, which is a numerator over the series `divisor`. */
INLINE vec v_deconvolve(const vec *row, int k, vec numerator, int divisor, int self)
{
    return v_div(v_sub(numerator, v_convolve(row, k, divisor, self, 1)), row[divisor - k * SERIES]);
}

#define IN_LANES
#define REAL vec
#define OP(name) v_##name
#define LINKAGE static __attribute__((noinline))
#include "model.h"
#endif

#endif
