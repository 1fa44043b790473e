/* A `vec` is several hardware vectors, so that independent chains of arithmetic hide each other's
 * latency. Every lane gets the same operations in the same order, and fusing is explicit, so an
 * orbit's bits do not depend on its lane or its neighbours. */
#ifndef ES_KERNEL_STEPPERS_VECTOR_H
#define ES_KERNEL_STEPPERS_VECTOR_H

#include <math.h>
#include <stdint.h>

#if defined(__AVX512F__)
#define WIDTH 8
#elif defined(__AVX2__)
#define WIDTH 4
#else
#define WIDTH 2
#endif

/* Exponentials make long chains, while many states give enough independent work by themselves. A
 * series goes one hardware vector at a time, and gains from short code around it. */
#define DEPTH (STATES > 12 ? 1 : SERIES ? 2 : STATES <= 4 && LOGARITHMS ? 4 : 3)
enum { LANES = WIDTH * DEPTH };

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
#define EACH UNROLL for (int d = 0; d < DEPTH; d++)

typedef double native __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t native_bits __attribute__((vector_size(8 * WIDTH)));

/* A mask is a vec whose lanes are all ones or all zeros. */
typedef struct {
    native v[DEPTH];
} vec;

typedef double lane_value __attribute__((may_alias));
#define LANE(vector, lane) (((lane_value *)&(vector))[lane])

#define n_and(a, b) ((native)((native_bits)(a) & (native_bits)(b)))
#define n_or(a, b) ((native)((native_bits)(a) | (native_bits)(b)))
#define n_unless(a, b) ((native)((native_bits)(a) & ~(native_bits)(b)))
#define n_splat(a) ((a) - (native){0})

/* The compiler's builtins, for the intrinsics' header alone takes longer to read than a kernel. */
#if WIDTH == 8
#include <immintrin.h>
#define n_fma(a, b, c) _mm512_fmadd_pd(a, b, c)
#define n_min(a, b) _mm512_min_pd(a, b)
#define n_max(a, b) _mm512_max_pd(a, b)
#define n_sqrt(a) _mm512_sqrt_pd(a)
#define n_bits(m) _mm512_test_epi64_mask((__m512i)(m), (__m512i)(m))
#elif WIDTH == 4
#define n_fma(a, b, c) __builtin_ia32_vfmaddpd256(a, b, c)
#define n_min(a, b) __builtin_ia32_minpd256(a, b)
#define n_max(a, b) __builtin_ia32_maxpd256(a, b)
#define n_sqrt(a) __builtin_ia32_sqrtpd256(a)
#define n_bits(m) __builtin_ia32_movmskpd256(m)
#define n_select(m, a, b) __builtin_ia32_blendvpd256(b, a, m)
#else
#ifdef __aarch64__
#include <arm_neon.h>
#define n_fma(a, b, c) ((native)vfmaq_f64((float64x2_t)(c), (float64x2_t)(a), (float64x2_t)(b)))
#else
#define n_fma(a, b, c) ((a) * (b) + (c))
#endif
#define n_min(a, b) n_select((native)((a) < (b)), a, b)
#define n_max(a, b) n_select((native)((a) > (b)), a, b)
#define n_sqrt(a) ((native){sqrt((a)[0]), sqrt((a)[1])})
#define n_bits(m) ((((native_bits)(m))[0] & 1) | (((native_bits)(m))[1] & 2))
#endif
#ifndef n_select
#define n_select(m, a, b) n_or(n_and(a, m), n_unless(b, m))
#endif

/* On one hardware vector, as a recurrence uses them. */
#define n_constant(a) n_splat((double)(a))
#define n_neg(a) (-(a))
#define n_add(a, b) ((a) + (b))
#define n_sub(a, b) ((a) - (b))
#define n_mul(a, b) ((a) * (b))
#define n_mul_add n_fma
#define n_mul_sub(a, b, c) n_fma(a, b, -(c))
#define n_sub_mul(a, b, c) n_fma(-(a), b, c)

#define LIFT(name, parameters, expression)                                                         \
    INLINE vec name parameters                                                                     \
    {                                                                                              \
        vec result;                                                                                \
        EACH result.v[d] = (expression);                                                           \
        return result;                                                                             \
    }

// clang-format off
LIFT(v_constant, (double a), n_constant(a))
LIFT(v_neg, (vec a), n_neg(a.v[d]))
LIFT(v_abs, (vec a), n_unless(a.v[d], n_splat(-0.0)))
LIFT(v_sqrt, (vec a), n_sqrt(a.v[d]))
LIFT(v_step, (vec a), n_and(a.v[d] >= 0, n_splat(1.0)))
LIFT(v_add, (vec a, vec b), n_add(a.v[d], b.v[d]))
LIFT(v_sub, (vec a, vec b), n_sub(a.v[d], b.v[d]))
LIFT(v_mul, (vec a, vec b), n_mul(a.v[d], b.v[d]))
LIFT(v_div, (vec a, vec b), a.v[d] / b.v[d])
LIFT(v_scale, (double a, vec b), a * b.v[d])
/* Both give b if either is NaN. */
LIFT(v_min, (vec a, vec b), n_min(a.v[d], b.v[d]))
LIFT(v_max, (vec a, vec b), n_max(a.v[d], b.v[d]))
LIFT(v_mul_add, (vec a, vec b, vec c), n_mul_add(a.v[d], b.v[d], c.v[d]))
LIFT(v_mul_sub, (vec a, vec b, vec c), n_mul_sub(a.v[d], b.v[d], c.v[d]))
LIFT(v_sub_mul, (vec a, vec b, vec c), n_sub_mul(a.v[d], b.v[d], c.v[d]))
LIFT(v_scale_add, (double a, vec b, vec c), n_fma(n_splat(a), b.v[d], c.v[d]))
LIFT(v_below, (vec a, vec b), (native)(a.v[d] < b.v[d]))
LIFT(v_at_most, (vec a, vec b), (native)(a.v[d] <= b.v[d]))
LIFT(v_and, (vec a, vec b), n_and(a.v[d], b.v[d]))
LIFT(v_or, (vec a, vec b), n_or(a.v[d], b.v[d]))
LIFT(v_select, (vec mask, vec a, vec b), n_select(mask.v[d], a.v[d], b.v[d]))
// clang-format on

/* Bit i: lane i of the mask is set. */
INLINE uint64_t v_bits(vec mask)
{
    uint64_t bits = 0;
    EACH bits |= (uint64_t)n_bits(mask.v[d]) << (d * WIDTH);
    return bits;
}

#endif
