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

#define REAL vec
#define OP(name) v_##name
#define LINKAGE static __attribute__((noinline))
#include "model.h"
#endif

#endif
