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

/* Order k of the product of series a and b, without the two terms that hold `row`, which is k. */
INLINE vec v_middle_sum(const vec *row, int k, int a, int b)
{
    const vec *low = row - (k - 1) * SERIES, *high = row - SERIES;
    vec sum = v_constant(0);
    if (a != b) {
        for (; low < row; low += SERIES, high -= SERIES)
            sum = v_mul_add(low[a], high[b], sum);
        return sum;
    }
    for (; low < high; low += SERIES, high -= SERIES)
        sum = v_mul_add(low[a], high[a], sum);
    sum = v_add(sum, sum);
    return low == high ? v_mul_add(low[a], low[a], sum) : sum;
}

#define IN_LANES
#define REAL vec
#define OP(name) v_##name
#define LINKAGE static __attribute__((noinline))
#include "model.h"
#endif

#endif
