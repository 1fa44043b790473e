#include "orbits/cvode.h"

#include "orbits/small_algebra.h"
#include "orbits/trap.h"

#include <cvode/cvode.h>
#include <stdlib.h>
#include <sunmatrix/sunmatrix_dense.h>

/* A point of the orbit, with its rates and watched states. */
typedef struct {
    double t, y[ES_MAX_STATES], f[ES_MAX_STATES], x[ES_MAX_STATES];
} point;

struct es_cvode {
    SUNContext context;
    void *memory;
    N_Vector y, dense;
    SUNMatrix matrix;
    SUNLinearSolver solver;

    int n;
    const es_kernel *kernel;
    es_flight *flight;
    const es_tower *tower;
    point points[2], *before, *now;
    int leg;
};

static double allowed_rise(const es_cvode *c, int i)
{
    return ES_RISE_LIMIT + ES_RISE_SHARE * es_max(c->flight->floor[i] - c->now->y[i], 0);
}

/* CVODE heeds a new longest step only one step later, and its error test can pass a step that has
 * gone over a whole outbreak. */
static bool overshoots(const es_cvode *c, const double *y)
{
    for (uint32_t rest = c->kernel->flow.logarithms; rest; rest &= rest - 1) {
        int i = __builtin_ctz(rest);
        if (y[i] - c->now->y[i] > allowed_rise(c, i) + ES_RISE_LIMIT)
            return true;
    }
    return false;
}

/* A positive result asks for a shorter step. */
static int rates(double t, N_Vector y, N_Vector f, void *data)
{
    const es_cvode *c = data;
    c->kernel->calls->rates(c->flight->constants, t, NV_DATA_S(y), NV_DATA_S(f), NULL);
    return !es_all_finite(NV_DATA_S(f), c->n) || overshoots(c, NV_DATA_S(y));
}

static int jacobian(double t, N_Vector y, N_Vector f, SUNMatrix matrix, void *data, N_Vector first,
                    N_Vector second, N_Vector third)
{
    (void)f, (void)first, (void)second, (void)third;
    const es_cvode *c = data;
    double rows[ES_MAX_ENTRIES + ES_MAX_STATES], *columns = SM_DATA_D(matrix);
    c->kernel->calls->jacobian(c->flight->constants, t, NV_DATA_S(y), rows);
    for (int i = 0; i < c->n; i++)
        for (int j = 0; j < c->n; j++)
            columns[j * c->n + i] = isfinite(rows[i * c->n + j]) ? rows[i * c->n + j] : 0;
    return 0;
}

static int weights(N_Vector y, N_Vector out, void *data)
{
    const es_cvode *c = data;
    const es_flight *flight = c->flight;
    for (int i = 0; i < c->n; i++) {
        double value = NV_DATA_S(y)[i];
        NV_DATA_S(out)
        [i] = 1 / (c->kernel->flow.logarithms >> i & 1
                       ? flight->rtol * (1 + ES_TROUGH_SLACK * es_max(flight->floor[i] - value, 0))
                       : flight->rtol * fabs(value) + flight->floor[i]);
    }
    return 0;
}

/* A failed orbit is a result, so CVODE must not print about it. */
static bool open_quietly(es_cvode *c)
{
#if SUNDIALS_VERSION_MAJOR >= 7
    return SUNContext_Create(SUN_COMM_NULL, &c->context) == 0 &&
           SUNContext_ClearErrHandlers(c->context) == 0 &&
           (c->memory = CVodeCreate(CV_BDF, c->context));
#else
    return SUNContext_Create(NULL, &c->context) == 0 &&
           (c->memory = CVodeCreate(CV_BDF, c->context)) && CVodeSetErrFile(c->memory, NULL) == 0;
#endif
}

static bool set_up(es_cvode *c)
{
    if (!open_quietly(c))
        return false;
    c->y = es_small_vector(c->n, c->context);
    c->dense = es_small_vector(c->n, c->context);
    c->matrix = SUNDenseMatrix(c->n, c->n, c->context);
    c->solver = es_small_solver(c->context);
    if (!c->y || !c->dense || !c->matrix || !c->solver)
        return false;
    N_VConst(0, c->y);
    return CVodeInit(c->memory, rates, 0, c->y) == 0 && CVodeSetUserData(c->memory, c) == 0 &&
           CVodeWFtolerances(c->memory, weights) == 0 &&
           CVodeSetLinearSolver(c->memory, c->solver, c->matrix) == 0 &&
           CVodeSetJacFn(c->memory, jacobian) == 0 && CVodeSetMaxHnilWarns(c->memory, -1) == 0 &&
           CVodeSetMaxErrTestFails(c->memory, 30) == 0 && CVodeSetMaxConvFails(c->memory, 30) == 0;
}

es_status es_cvode_create(int n, es_cvode **out, es_error *err)
{
    es_cvode *c = *out = calloc(1, sizeof *c);
    if (!c)
        return es_fail_memory(err);
    c->n = n;
    c->before = &c->points[0];
    c->now = &c->points[1];
    if (set_up(c))
        return ES_OK;
    es_cvode_destroy(c);
    *out = NULL;
    return es_fail(err, ES_ERR_FAILURE, "CVODE could not be set up; is memory short?");
}

void es_cvode_destroy(es_cvode *c)
{
    if (!c)
        return;
    CVodeFree(&c->memory);
    if (c->solver)
        (void)SUNLinSolFree(c->solver);
    SUNMatDestroy(c->matrix);
    N_VDestroy(c->y);
    N_VDestroy(c->dense);
    if (c->context)
        (void)SUNContext_Free(&c->context);
    free(c);
}

static void complete(const es_cvode *c, point *at, double t, const double *y)
{
    at->t = t;
    for (int i = 0; i < c->n; i++)
        at->y[i] = y[i];
    c->kernel->calls->rates(c->flight->constants, t, y, at->f, at->x);
}

static void interpolate(es_cvode *c, point *at, double t)
{
    bool inside = CVodeGetDky(c->memory, t, 0, c->dense) == 0;
    complete(c, at, t, inside ? NV_DATA_S(c->dense) : c->now->y);
}

static es_order report(es_cvode *c, const point *at, es_event event, int index)
{
    es_copy(c->flight->y, at->y, c->n);
    c->flight->t = at->t;
    c->flight->index = index;
    return c->tower->report(c->tower->context, c->flight, event);
}

static double height(const es_cvode *c, const point *at, int i, es_event event)
{
    return event == ES_EVENT_TURNED ? at->f[i] : at->y[i] - c->flight->level;
}

/* Finds the event within the last step by the Illinois method. */
static point locate(es_cvode *c, int i, es_event event)
{
    double t[2] = {c->before->t, c->now->t}, span = t[1] - t[0];
    double value[2] = {height(c, c->before, i, event), height(c, c->now, i, event)};
    point at;
    for (int iteration = 0; iteration < 20; iteration++) {
        double share = value[1] / (value[1] - value[0]), move = share * (t[0] - t[1]);
        interpolate(c, &at, t[1] + (isfinite(move) ? move : 0));
        double here = height(c, &at, i, event);
        if (here == 0 || !(fabs(move) > 1e-9 * span))
            break;
        if ((here < 0) != (value[1] < 0)) {
            t[0] = t[1];
            value[0] = value[1];
        } else {
            value[0] /= 2;
        }
        t[1] = at.t;
        value[1] = here;
    }
    return at;
}

static es_order report_turn(es_cvode *c, int i)
{
    const es_flight *flight = c->flight;
    const point *a = c->before, *b = c->now;
    bool wanted = flight->turning >> i & 1;
    double lower = c->kernel->flow.logarithms >> i & 1 ? -INFINITY : flight->lower[i];
    if (!wanted && !es_may_dip(a->y[i], a->f[i], b->y[i], b->f[i], b->t - a->t, lower))
        return ES_GO_ON;
    point at = locate(c, i, ES_EVENT_TURNED);
    /* A trajectory's `lower` is no bound, and its stops must be reported in order. */
    if (at.y[i] < lower && flight->t_stop == INFINITY)
        return report(c, &at, ES_EVENT_OUT_OF_BOUNDS, i);
    return wanted ? report(c, &at, ES_EVENT_TURNED, i) : ES_GO_ON;
}

static es_order report_within_step(es_cvode *c)
{
    es_flight *flight = c->flight;
    es_order order = ES_GO_ON;
    for (int i = 0; i < c->n && order == ES_GO_ON; i++)
        if (c->before->f[i] * c->now->f[i] < 0)
            order = report_turn(c, i);
    int k = flight->section;
    if (order == ES_GO_ON && k >= 0 && c->before->y[k] < flight->level &&
        flight->level <= c->now->y[k]) {
        point at = locate(c, k, ES_EVENT_CROSSED);
        order = report(c, &at, ES_EVENT_CROSSED, k);
    }
    while (order == ES_GO_ON && flight->t_stop <= c->now->t) {
        point at;
        interpolate(c, &at, flight->t_stop);
        order = report(c, &at, ES_EVENT_ON_TIME, 0);
    }
    return order;
}

static es_order report_step(es_cvode *c)
{
    es_flight *flight = c->flight;
    const point *now = c->now;
    for (int k = 0; k < flight->trap_count && k < ES_FLIGHT_TRAPS; k++)
        if (es_trap_holds(c->n, flight->traps[k], now->x))
            return report(c, now, ES_EVENT_TRAPPED, k);
    bool outside = false;
    for (int i = 0; i < c->n; i++) {
        flight->low[i] = es_min(flight->low[i], now->y[i]);
        flight->high[i] = es_max(flight->high[i], now->y[i]);
        outside |= fabs(now->x[i]) > flight->upper[i];
    }
    for (int i = 0; i < c->kernel->flow.watched_count; i++)
        outside |= now->x[i] < flight->lower[i];
    es_order order = report_within_step(c);
    if (order == ES_GO_ON && outside)
        order = report(c, now, ES_EVENT_OUT_OF_BOUNDS, 0);
    if (order == ES_GO_ON && c->kernel->flow.logarithms && now->t <= c->before->t)
        order = report(c, now, ES_EVENT_STALLED, 0);
    if (order == ES_GO_ON && --c->leg <= 0) {
        c->leg = flight->leg;
        order = report(c, now, ES_EVENT_LEG, 0);
    }
    return order;
}

static double longest_step(const es_cvode *c)
{
    double longest = c->flight->h_max;
    for (uint32_t rest = c->kernel->flow.logarithms; rest; rest &= rest - 1) {
        int i = __builtin_ctz(rest);
        double rise = allowed_rise(c, i);
        if (c->now->f[i] * longest > rise)
            longest = rise / c->now->f[i];
    }
    return longest;
}

static bool take_step(es_cvode *c, double aim)
{
    double t;
    if (CVodeSetMaxStep(c->memory, longest_step(c)) != 0 ||
        CVode(c->memory, aim, c->y, &t, CV_ONE_STEP) < 0)
        return false;
    point *spare = c->before;
    c->before = c->now;
    c->now = spare;
    complete(c, c->now, t, NV_DATA_S(c->y));
    return true;
}

void es_cvode_fly(es_cvode *c, const es_kernel *kernel, es_flight *flight, const es_tower *tower)
{
    c->kernel = kernel;
    c->flight = flight;
    c->tower = tower;
    c->leg = flight->leg;
    for (es_order order = ES_MOVED; order == ES_MOVED;) {
        complete(c, c->now, flight->t, flight->y);
        es_copy(NV_DATA_S(c->y), flight->y, c->n);
        /* The aim only sets the scale of the first step. */
        double aim = flight->t + es_max(flight->h, 1e-6 * flight->t);
        bool going = CVodeReInit(c->memory, flight->t, c->y) == 0;
        do
            order =
                going && take_step(c, aim) ? report_step(c) : report(c, c->now, ES_EVENT_STUCK, 0);
        while (order == ES_GO_ON);
    }
}
