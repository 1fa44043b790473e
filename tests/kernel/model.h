/* Stands in for the generated header, so that the steppers can be linted. It is the SIR model in S
 * and log I. */
#ifdef REAL

LINKAGE void OP(rates)(const REAL *restrict c, const REAL *restrict t, const REAL *restrict y,
                       REAL *restrict out, REAL *restrict x)
{
    (void)t;
    x[0] = y[0];
    x[1] = OP(exp)(y[1]);
    out[0] = OP(neg)(OP(mul)(OP(mul)(c[0], y[0]), x[1]));
    out[1] = OP(mul_sub)(c[0], y[0], c[1]);
}

LINKAGE void OP(jacobian)(const REAL *restrict c, const REAL *restrict t, const REAL *restrict y,
                          REAL *restrict out, REAL *restrict x)
{
    (void)t, (void)x;
    out[0] = OP(neg)(OP(mul)(c[0], OP(exp)(y[1])));
    out[1] = OP(mul)(out[0], y[0]);
    out[2] = c[0];
    out[3] = OP(constant)(0);
}

#ifdef IN_LANES
/* The series of S and I themselves, which a real header with logarithms would not have. */
INLINE void begin_series(const vec *restrict c, const vec *restrict y, vec *restrict out,
                         vec *restrict x)
{
    x[0] = y[0];
    x[1] = y[1];
    out[0] = v_neg(v_mul(c[0], v_mul(y[0], y[1])));
    out[1] = v_sub_mul(c[1], y[1], v_neg(out[0]));
}

INLINE void extend_series(const vec *restrict c, const native *restrict y, native *restrict out,
                          const vec *restrict x, int k, int d)
{
    native product = x[0].v[d] * y[1] + x[1].v[d] * y[0] + n_middle_sum(y, k, 0, 1);
    out[0] = -c[0].v[d] * product;
    out[1] = -out[0] - c[1].v[d] * y[1];
}
#endif

#else
#define STATES 2
#define WATCHED 2
#define CONSTANTS 2
#ifndef SERIES
#define SERIES 0
#endif
#define SERIES_FACTORS 2
#define LOGARITHMS 2U
#define USES_TIME 0
#define HAS_LANES 1
#define WATCHES_FATE 1
#define WATCHES_TURNS 1
static const uint32_t filled[] = {3U, 3U};

static void prepare(const double *p, double *c)
{
    c[0] = p[0];
    c[1] = p[1];
}
#endif
