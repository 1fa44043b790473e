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

/* Order k of the product of each pair of series, without the two terms that hold `row`, which is
 * k. Working inwards from both ends, for several pairs at once, spares loads. */
INLINE void v_middle_sums(const vec *row, int k, const int (*pairs)[2], int count, vec *sums)
{
#define EACH_PAIR UNROLL for (int m = 0; m < count; m++)
    const vec *low = row - (k - 1) * SERIES, *high = row - SERIES;
    EACH_PAIR sums[m] = v_constant(0);
    for (; low < high; low += SERIES, high -= SERIES)
        EACH_PAIR
        {
            int a = pairs[m][0], b = pairs[m][1];
            sums[m] = v_mul_add(low[a], high[b], sums[m]);
            if (a != b)
                sums[m] = v_mul_add(low[b], high[a], sums[m]);
        }
    EACH_PAIR if (pairs[m][0] == pairs[m][1]) sums[m] = v_add(sums[m], sums[m]);
    if (low == high)
        EACH_PAIR sums[m] = v_mul_add(low[pairs[m][0]], low[pairs[m][1]], sums[m]);
}

#define IN_LANES
#define REAL vec
#define OP(name) v_##name
#define LINKAGE static __attribute__((noinline))
#include "model.h"
#endif

#endif
