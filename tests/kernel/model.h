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

#else
#define STATES 2
#define WATCHED 2
#define CONSTANTS 2
#define SERIES 0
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
