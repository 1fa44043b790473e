#include "orbits/small_algebra.h"

#include "base/dense.h"

#include <math.h>
#include <sunmatrix/sunmatrix_dense.h>

#define EACH_ENTRY(n) _Pragma("GCC unroll 4") for (int i = 0; i < (n); i++)

/* Defines the operations for vectors of length `n`, which may be an expression in x. */
#define DEFINE_OPERATIONS(suffix, n)                                                               \
    static void linear_sum_##suffix(double a, N_Vector x, double b, N_Vector y, N_Vector z)        \
    {                                                                                              \
        const double *left = NV_DATA_S(x), *right = NV_DATA_S(y);                                  \
        double *sum = NV_DATA_S(z);                                                                \
        EACH_ENTRY(n)                                                                              \
        sum[i] = a * left[i] + b * right[i];                                                       \
    }                                                                                              \
    static void scale_##suffix(double a, N_Vector x, N_Vector z)                                   \
    {                                                                                              \
        const double *from = NV_DATA_S(x);                                                         \
        double *to = NV_DATA_S(z);                                                                 \
        EACH_ENTRY(n)                                                                              \
        to[i] = a * from[i];                                                                       \
    }                                                                                              \
    static void constant_##suffix(double a, N_Vector x)                                            \
    {                                                                                              \
        es_fill(NV_DATA_S(x), a, (int)(n));                                                        \
    }                                                                                              \
    static double norm_##suffix(N_Vector x, N_Vector w)                                            \
    {                                                                                              \
        const double *values = NV_DATA_S(x), *weights = NV_DATA_S(w);                              \
        double sum = 0;                                                                            \
        EACH_ENTRY(n)                                                                              \
        sum += (values[i] * weights[i]) * (values[i] * weights[i]);                                \
        return sqrt(sum / (double)(n));                                                            \
    }                                                                                              \
    static int scale_add_##suffix(int count, double *a, N_Vector x, N_Vector *y, N_Vector *z)      \
    {                                                                                              \
        for (int k = 0; k < count; k++)                                                            \
            linear_sum_##suffix(a[k], x, 1, y[k], z[k]);                                           \
        return 0;                                                                                  \
    }                                                                                              \
    static int scale_each_##suffix(int count, double *a, N_Vector *from, N_Vector *to)             \
    {                                                                                              \
        for (int k = 0; k < count; k++)                                                            \
            scale_##suffix(a[k], from[k], to[k]);                                                  \
        return 0;                                                                                  \
    }                                                                                              \
    static void install_##suffix(N_Vector_Ops ops)                                                 \
    {                                                                                              \
        ops->nvlinearsum = linear_sum_##suffix;                                                    \
        ops->nvscale = scale_##suffix;                                                             \
        ops->nvconst = constant_##suffix;                                                          \
        ops->nvwrmsnorm = norm_##suffix;                                                           \
        ops->nvscaleaddmulti = scale_add_##suffix;                                                 \
        ops->nvscalevectorarray = scale_each_##suffix;                                             \
    }

DEFINE_OPERATIONS(two, 2)
DEFINE_OPERATIONS(three, 3)
DEFINE_OPERATIONS(any, NV_LENGTH_S(x))

N_Vector es_small_vector(int n, SUNContext context)
{
    N_Vector vector = N_VNew_Serial(n, context);
    if (!vector)
        return NULL;
    if (n == 2)
        install_two(vector->ops);
    else if (n == 3)
        install_three(vector->ops);
    else
        install_any(vector->ops);
    return vector;
}

static SUNLinearSolver_Type solver_type(SUNLinearSolver solver)
{
    (void)solver;
    return SUNLINEARSOLVER_DIRECT;
}

/* Newton's iteration corrects what an explicit inverse loses. A positive result asks CVODE for a
 * shorter step. */
static int invert(SUNLinearSolver solver, SUNMatrix matrix)
{
    (void)solver;
    return es_dense_invert((int)SM_ROWS_D(matrix), SM_DATA_D(matrix)) ? 0 : SUNLS_LUFACT_FAIL;
}

static int apply_inverse(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                         double tolerance)
{
    (void)solver;
    (void)tolerance;
    int n = (int)SM_ROWS_D(matrix);
    const double *columns = SM_DATA_D(matrix), *right = NV_DATA_S(b);
    double *solution = NV_DATA_S(x); /* CVODE never passes the same vector twice */
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int j = 0; j < n; j++)
            sum += columns[j * n + i] * right[j];
        solution[i] = sum;
    }
    return 0;
}

static int release(SUNLinearSolver solver)
{
    SUNLinSolFreeEmpty(solver);
    return 0;
}

SUNLinearSolver es_small_solver(SUNContext context)
{
    SUNLinearSolver solver = SUNLinSolNewEmpty(context);
    if (!solver)
        return NULL;
    solver->ops->gettype = solver_type;
    solver->ops->setup = invert;
    solver->ops->solve = apply_inverse;
    solver->ops->free = release;
    return solver;
}
