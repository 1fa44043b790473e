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

/* Order k of the product of series a and b, without the two terms that hold `row`, which is k. The
 * newest coefficients come last, so that the rest need not wait for them. */
INLINE native n_middle_sum(const native *row, int k, int a, int b)
{
#define TERM(order, series) row[((order)-k) * SERIES + (series)]
    native centre = k % 2 ? n_constant(0) : TERM(k / 2, a) * TERM(k / 2, b);
    native sum = a == b ? n_constant(0) : centre;
    UNROLL for (int low = (k - 1) / 2; low > 0; low--)
    {
        if (a != b)
            sum = n_fma(TERM(low, b), TERM(k - low, a), sum);
        sum = n_fma(TERM(low, a), TERM(k - low, b), sum);
    }
    return a == b ? (native)n_fma(n_constant(2), sum, centre) : sum;
}

#define IN_LANES
#define REAL vec
#define OP(name) v_##name
#define LINKAGE static __attribute__((noinline))
#include "model.h"
#endif

#endif
