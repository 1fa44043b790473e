/* The loop that CVODE's manual leads to: one solver, stock serial vectors, and CVodeReInit for each
 * set. BDF has the dense linear solver and the analytic Jacobian; Adams iterates. */
#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#if SUNDIALS_VERSION_MAJOR < 7
#define SUN_COMM_NULL NULL
#endif

/* Generated for each workload. */
extern const int state_count, parameter_count;
void rates(const double *y, const double *p, double *out);
void jacobian(const double *y, const double *p, double *out);

typedef struct {
    SUNContext context;
    N_Vector y;
    SUNMatrix matrix;
    SUNLinearSolver linear;
    SUNNonlinearSolver fixed_point;
    void *cvode;
    const double *parameters;
} loop;

static int on_rates(sunrealtype t, N_Vector y, N_Vector out, void *data)
{
    (void)t;
    rates(NV_DATA_S(y), ((loop *)data)->parameters, NV_DATA_S(out));
    return 0;
}

static int on_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix out, void *data, N_Vector a,
                       N_Vector b, N_Vector c)
{
    (void)t, (void)f, (void)a, (void)b, (void)c;
    double rows[state_count * state_count];
    jacobian(NV_DATA_S(y), ((loop *)data)->parameters, rows);
    for (int i = 0; i < state_count; i++)
        for (int j = 0; j < state_count; j++)
            SM_ELEMENT_D(out, i, j) = rows[i * state_count + j];
    return 0;
}

static int attach_corrector(loop *l, int method)
{
    if (method == CV_ADAMS) {
        l->fixed_point = SUNNonlinSol_FixedPoint(l->y, 0, l->context);
        return CVodeSetNonlinearSolver(l->cvode, l->fixed_point);
    }
    l->matrix = SUNDenseMatrix(state_count, state_count, l->context);
    l->linear = l->matrix ? SUNLinSol_Dense(l->y, l->matrix, l->context) : NULL;
    return CVodeSetLinearSolver(l->cvode, l->linear, l->matrix) ||
           CVodeSetJacFn(l->cvode, on_jacobian);
}

static int set_up(loop *l, int method, double rtol, double atol, int max_steps)
{
    if (SUNContext_Create(SUN_COMM_NULL, &l->context))
        return 1;
    l->y = N_VNew_Serial(state_count, l->context);
    l->cvode = CVodeCreate(method, l->context);
    if (!l->y || !l->cvode)
        return 1;
    N_VConst(0, l->y);
    return CVodeInit(l->cvode, on_rates, 0, l->y) || CVodeSStolerances(l->cvode, rtol, atol) ||
           CVodeSetUserData(l->cvode, l) || CVodeSetMaxNumSteps(l->cvode, max_steps) ||
           attach_corrector(l, method);
}

/* `method` is CV_ADAMS or CV_BDF. A failed orbit leaves NaN. Returns 0 unless set-up failed. */
int solve(int method, const double *parameters, long count, const double *initial, double end,
          double rtol, double atol, int max_steps, double *out)
{
    loop l = {0};
    int failed = set_up(&l, method, rtol, atol, max_steps);
    for (long set = 0; set < count && !failed; set++) {
        double t = 0;
        l.parameters = parameters + set * parameter_count;
        memcpy(NV_DATA_S(l.y), initial, state_count * sizeof *initial);
        if (CVodeReInit(l.cvode, 0, l.y) || CVode(l.cvode, end, l.y, &t, CV_NORMAL) < 0)
            N_VConst(NAN, l.y);
        memcpy(out + set * state_count, NV_DATA_S(l.y), state_count * sizeof *out);
    }
    CVodeFree(&l.cvode);
    SUNNonlinSolFree(l.fixed_point);
    SUNLinSolFree(l.linear);
    SUNMatDestroy(l.matrix);
    N_VDestroy(l.y);
    SUNContext_Free(&l.context);
    return failed;
}
