#include "orbits/trajectory.h"

#include <stdlib.h>

enum { LEG = 1 << 14, MAX_LEGS = 256, PLAIN = 0, LOGARITHMIC = 1 };

/* Below this share of its start, a state is cheaper and safer to follow by its logarithm. */
#define DEEP 1e-30
/* CVODE's low order makes a decay dear, so it changes over far sooner. Its steps are then longer
 * and their errors add up to more, which a tighter tolerance makes good. */
#define DEEP_FOR_CVODE 1e-2
#define CVODE_TIGHTENING 4

typedef struct course {
    es_flight flight; /* first, so that a flight is its course */
    double *results;
    const double *parameters;
    int form, stop, legs;
    bool by_cvode;
    bool stays_plain; /* logarithms have failed: a state changes sign */
    double *constants;
    double floor[ES_MAX_STATES], lower[ES_MAX_STATES], upper[ES_MAX_STATES];
    struct course *next;
} course;

typedef struct {
    const es_trajectory_plan *plan;
    es_hangar *hangar;
    const double *parameters;
    double *results;
    size_t count, started;
    bool by_cvode;
    int form;                              /* whose lanes are flying */
    course *spare, *waiting[2], *refereed; /* lists */
    int waiting_count;
    es_arena arena;
} dispatch;

static void record_peaks(const dispatch *d, course *c, const double *x)
{
    int n = d->plan->system->n;
    double *peaks = &c->results[(size_t)d->plan->stop_count * n];
    for (uint32_t rest = d->plan->peaks; rest; rest &= rest - 1) {
        int i = __builtin_ctz(rest);
        if (!(x[i] <= peaks[i])) {
            peaks[i] = x[i];
            peaks[n + i] = c->flight.t;
        }
    }
}

/* Returns whether stops remain. */
static bool record_stops(const dispatch *d, course *c, const double *x)
{
    const es_trajectory_plan *plan = d->plan;
    int n = plan->system->n;
    record_peaks(d, c, x);
    for (; c->stop < plan->stop_count && plan->stops[c->stop] <= c->flight.t; c->stop++)
        for (int i = 0; i < n; i++)
            c->results[(size_t)c->stop * n + i] = x[i];
    if (c->stop < plan->stop_count)
        c->flight.t_stop = plan->stops[c->stop];
    return c->stop < plan->stop_count;
}

static void give_up(const dispatch *d, course *c)
{
    size_t done = (size_t)c->stop * d->plan->system->n;
    es_fill(&c->results[done], NAN, (int)(es_trajectory_size(d->plan) - done));
}

static void enter_form(const dispatch *d, course *c, int form, const double *x)
{
    const es_kernel *kernel = &d->plan->kernels[form];
    c->form = form;
    c->flight.rtol = d->plan->rtol;
    if (c->by_cvode && form == LOGARITHMIC)
        c->flight.rtol = es_max(d->plan->rtol / CVODE_TIGHTENING, ES_LEAST_RTOL);
    kernel->calls->prepare(c->parameters, c->constants);
    es_kernel_to_coordinates(kernel, x, c->flight.y);
    for (int i = 0; i < kernel->flow.n; i++) {
        c->flight.low[i] = -INFINITY; /* so that minima are no events */
        c->flight.high[i] = c->flight.y[i];
    }
}

/* States that can recover from any depth are held to a relative error whatever atol says. */
static void set_tolerances(const dispatch *d, course *c, const double *x)
{
    const es_system *system = d->plan->system;
    double least = INFINITY, deep = c->by_cvode ? DEEP_FOR_CVODE : DEEP;
    for (int i = 0; i < system->n; i++)
        if (x[i] != 0)
            least = es_min(least, fabs(x[i]));
    for (int i = 0; i < system->n; i++) {
        double size = x[i] != 0 ? fabs(x[i]) : (least < INFINITY ? least : 1);
        bool relative = system->logarithmic >> i & 1;
        c->floor[i] = isnan(d->plan->atol) ? 1e-3 * d->plan->rtol * size : d->plan->atol;
        if (relative)
            c->floor[i] = DEEP * d->plan->rtol * size;
        c->lower[i] = relative && x[i] > 0 && !c->stays_plain ? deep * size : -INFINITY;
        c->upper[i] = 1e150;
    }
}

/* Returns false if there is nothing to fly. */
static bool take_off(const dispatch *d, course *c)
{
    const es_trajectory_plan *plan = d->plan;
    es_flight *flight = &c->flight;
    int n = plan->system->n;
    double x[ES_MAX_STATES], end = plan->stops[plan->stop_count - 1], pace = 1 / end;
    es_tape_evaluate(&plan->initial, &(es_inputs){.parameters = c->parameters},
                     d->hangar->scratch.work, x);
    c->stop = c->legs = 0;
    flight->t = 0;
    es_fill(&c->results[(size_t)plan->stop_count * n], NAN, 2 * n);
    if (!es_all_finite(x, n)) {
        give_up(d, c);
        return false;
    }
    enter_form(d, c, PLAIN, x);
    set_tolerances(d, c, x);
    if (!record_stops(d, c, x))
        return false;
    double rates[ES_MAX_STATES];
    plan->kernels[PLAIN].calls->rates(c->constants, 0, x, rates, NULL);
    for (int i = 0; i < n; i++)
        if (x[i] != 0)
            pace = es_max(fabs(rates[i] / x[i]), pace);
    flight->h = es_max(0.1 / pace, 1e-12 * end);
    /* A forced model may be at rest between pulses, which a long step would miss. */
    flight->h_max = plan->system->uses_time ? end / 500 : end;
    flight->h = es_min(flight->h, flight->h_max);
    return true;
}

static course *new_course(dispatch *d)
{
    const es_kernel *kernels = d->plan->kernels;
    course *c = d->spare;
    if (c) {
        d->spare = c->next;
        return c;
    }
    c = es_arena_alloc(&d->arena, 1, sizeof *c);
    double *constants = es_arena_alloc(
        &d->arena, (size_t)kernels[0].constant_count + kernels[1].constant_count, sizeof(double));
    if (!c || !constants)
        return NULL;
    c->constants = constants;
    c->flight = (es_flight){.leg = LEG,
                            .section = -1,
                            .turning = d->plan->peaks,
                            .constants = constants,
                            .floor = c->floor,
                            .lower = c->lower,
                            .upper = c->upper};
    return c;
}

static es_order put(course **list, course *c)
{
    c->next = *list;
    *list = c;
    return ES_LAND;
}

static es_flight *next_flight(void *context)
{
    enum { MOST_WAITING = 1024 };
    dispatch *d = context;
    course *c = d->waiting[d->form];
    if (c) {
        d->waiting[d->form] = c->next;
        d->waiting_count--;
        return &c->flight;
    }
    size_t width = (size_t)d->plan->system->model->parameter_count;
    while (d->form == PLAIN && d->started < d->count && d->waiting_count < MOST_WAITING &&
           (c = new_course(d))) {
        c->parameters = &d->parameters[d->started * width];
        c->results = &d->results[d->started++ * es_trajectory_size(d->plan)];
        c->by_cvode = d->by_cvode;
        c->stays_plain = false;
        if (take_off(d, c))
            return &c->flight;
        put(&d->spare, c);
    }
    return NULL;
}

static es_order queue(dispatch *d, course *c)
{
    d->waiting_count++;
    return put(c->by_cvode ? &d->refereed : &d->waiting[c->form], c);
}

/* Starts again with the next thing to try: no logarithms, then CVODE. */
static es_order retry(dispatch *d, course *c)
{
    if (c->form == PLAIN && c->by_cvode) {
        give_up(d, c);
        return put(&d->spare, c);
    }
    c->by_cvode |= c->form == PLAIN;
    c->stays_plain |= c->form == LOGARITHMIC;
    return take_off(d, c) ? queue(d, c) : put(&d->spare, c);
}

static es_order go_deep(dispatch *d, course *c, const double *x)
{
    const es_system *system = d->plan->system;
    for (int i = 0; i < system->n; i++) {
        if (!(fabs(x[i]) <= c->upper[i])) {
            give_up(d, c);
            return put(&d->spare, c);
        }
        c->stays_plain |= (system->logarithmic >> i & 1) && x[i] < 0;
        c->lower[i] = -INFINITY;
    }
    if (c->stays_plain)
        return ES_GO_ON;
    enter_form(d, c, LOGARITHMIC, x);
    for (int i = 0; i < system->n; i++)
        if (system->logarithmic >> i & 1)
            c->floor[i] = log(1e-3 * c->floor[i] / (DEEP * d->plan->rtol));
    return queue(d, c);
}

/* A logarithm can stand for a state that stops at zero, but not for one that goes through. */
static bool may_change_sign(const dispatch *d, const course *c, double *x)
{
    const es_kernel *kernels = d->plan->kernels;
    double *constants = c->constants + kernels[LOGARITHMIC].constant_count, rates[ES_MAX_STATES];
    kernels[PLAIN].calls->prepare(c->parameters, constants);
    for (uint32_t rest = d->plan->system->logarithmic; rest; rest &= rest - 1) {
        int i = __builtin_ctz(rest);
        double value = x[i];
        x[i] = 0;
        kernels[PLAIN].calls->rates(constants, c->flight.t, x, rates, NULL);
        x[i] = value;
        if (rates[i] < 0)
            return true;
    }
    return false;
}

static es_order report(void *context, es_flight *flight, es_event event)
{
    dispatch *d = context;
    course *c = (course *)flight;
    double x[ES_MAX_STATES];
    es_kernel_to_states(&d->plan->kernels[c->form], flight->y, x);
    switch (event) {
    case ES_EVENT_ON_TIME: return record_stops(d, c, x) ? ES_GO_ON : put(&d->spare, c);
    case ES_EVENT_TURNED:
        if (flight->t <= d->plan->stops[d->plan->stop_count - 1])
            record_peaks(d, c, x);
        return ES_GO_ON;
    case ES_EVENT_OUT_OF_BOUNDS:
        return record_stops(d, c, x) ? go_deep(d, c, x) : put(&d->spare, c);
    case ES_EVENT_LEG: return ++c->legs < MAX_LEGS ? ES_GO_ON : retry(d, c);
    case ES_EVENT_STALLED: return may_change_sign(d, c, x) ? retry(d, c) : ES_GO_ON;
    default: return retry(d, c);
    }
}

bool es_fly_trajectories(const es_trajectory_plan *plan, es_hangar *hangar, es_solver solver,
                         const double *parameters, size_t count, double *results)
{
    dispatch d = {.plan = plan, .hangar = hangar, .parameters = parameters, .count = count};
    es_tower tower = {next_flight, report, &d};
    d.results = results;
    d.by_cvode = solver == ES_SOLVER_CVODE;
    while ((d.started < count || d.waiting_count) && !d.arena.failed) {
        d.form = PLAIN;
        es_flight *flight = d.by_cvode ? next_flight(&d) : NULL;
        if (flight)
            queue(&d, (course *)flight);
        for (; d.form <= LOGARITHMIC && !d.by_cvode; d.form++)
            if (d.form == PLAIN || d.waiting[d.form])
                d.arena.failed |= !plan->kernels[d.form].calls->fly(&tower);
        for (course *c; (c = d.refereed);) {
            d.refereed = c->next;
            d.waiting_count--;
            es_cvode_fly(hangar->cvode, &plan->kernels[c->form], &c->flight, &tower);
        }
    }
    bool flown = !d.arena.failed;
    es_arena_free(&d.arena);
    return flown;
}
