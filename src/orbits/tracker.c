#include "orbits/tracker.h"

#include "orbits/trap.h"

/* CVODE takes several steps for each of the lanes'. */
enum { LANE_LEG = 48, CVODE_LEG = 256, MAX_LEGS = 6000, FIRST_PATIENCE = 6 };

static void restart_range(es_tracker *tracker)
{
    es_flight *flight = &tracker->flight;
    for (int i = 0; i < tracker->kernel->flow.n; i++)
        flight->low[i] = flight->high[i] = tracker->window_start[i] = flight->y[i];
    tracker->idle_legs = 0;
}

void es_tracker_use_section(es_tracker *tracker, es_section section)
{
    tracker->section = section;
    tracker->flight.section = section.state;
    if (section.state >= 0)
        tracker->flight.level =
            es_is_logarithm(tracker, section.state) ? log(section.value) : section.value;
    tracker->flight.turning = 0;
    tracker->returns.phase = ES_SEEKING;
    tracker->returns.measured = tracker->returns.passed = tracker->returns.laps = 0;
    tracker->returns.stride = 1;
    tracker->returns.closed = 0;
    tracker->returns.astray = false;
    es_return_map_clear(&tracker->returns.map, tracker->kernel->flow.n);
    tracker->returns.linear_radius = 0;
}

es_order es_tracker_land_at(es_tracker *tracker, int equilibrium)
{
    tracker->orbit->fate = ES_FATE_EQUILIBRIUM;
    tracker->orbit->equilibrium = equilibrium;
    tracker->orbit->infected = tracker->portrait->atlas->entries[equilibrium].infection > 0;
    return ES_LAND;
}

/* A logarithm cannot start from zero: states with an inflow get a first sliver of it. */
static void leave_faces(const es_setting *setting, double *x)
{
    const es_system *system = setting->system;
    for (bool moved = true; moved;) {
        double rates[ES_MAX_STATES], pace = 0;
        es_evaluate(setting, &system->rate_tape, x, rates);
        for (int i = 0; i < system->n; i++)
            pace = es_max(fabs(rates[i]) / es_size_near(setting, x, i), pace);
        moved = false;
        for (int i = 0; i < system->n; i++)
            if (x[i] == 0 && rates[i] != 0 && isfinite(pace)) {
                x[i] = 1e-12 * rates[i] / pace;
                moved |= x[i] != 0;
            }
    }
}

static const double *ridge_plane(const es_tracker *tracker, int watched)
{
    const es_setting *setting = tracker->portrait->setting;
    int constraint = setting->system->ridges[watched - tracker->kernel->flow.first_ridge];
    return &setting->planes[constraint * (setting->system->n + 1)];
}

static void set_tolerances(es_tracker *tracker, double tightening)
{
    const es_portrait *portrait = tracker->portrait;
    const es_system *system = portrait->setting->system;
    const es_flow *flow = &tracker->kernel->flow;
    tracker->flight.rtol = es_max(portrait->rtol * tightening, 1e-13);
    for (int i = 0; i < flow->n; i++) {
        double atol =
            isnan(portrait->atol) ? 0.1 * portrait->rtol * portrait->typical[i] : portrait->atol;
        if (system->logarithmic >> i & 1)
            atol = 1e-100 * portrait->typical[i];
        tracker->floor[i] = es_is_logarithm(tracker, i) ? portrait->trough[i] : atol * tightening;
        tracker->lower[i] = system->nonnegative >> i & 1
                                ? es_min(-1e-6 * portrait->typical[i], 2 * tracker->orbit->start[i])
                                : -INFINITY;
    }
    if (flow->watched_count == flow->n)
        return;
    double states[ES_MAX_STATES], centre[ES_MAX_STATES];
    es_lift(portrait->setting, tracker->orbit->start, states);
    es_lift(portrait->setting, portrait->setting->centre, centre);
    bool inside = es_region_contains(portrait->setting, tracker->orbit->start, NULL, NULL);
    for (int i = flow->first_ridge; i < flow->watched_count; i++) {
        const double *plane = ridge_plane(tracker, i);
        double height = plane[flow->n] + es_dot(plane, portrait->setting->centre, flow->n);
        tracker->lower[i] = inside ? -es_min(1e-3, 100 * portrait->rtol) * height : -INFINITY;
    }
    for (int i = flow->n; i < flow->first_ridge; i++) {
        int state = flow->watched_model_state[i];
        tracker->lower[i] =
            es_min(-es_max(1e-5, 1e3 * portrait->rtol) * centre[state], 2 * states[state]);
    }
}

static double first_step(const es_tracker *tracker)
{
    const es_flight *flight = &tracker->flight;
    double pace = 0.1 * tracker->portrait->rate;
    for (int i = 0; i < tracker->kernel->flow.n; i++) {
        double size =
            es_is_logarithm(tracker, i) ? 1 : fabs(flight->y[i]) + tracker->portrait->typical[i];
        pace = es_max(pace, fabs(flight->first_rates[i]) / size);
    }
    return 0.2 / pace;
}

bool es_tracker_launch(es_tracker *tracker, const es_kernel *kernels, es_integrator integrator,
                       double tightening)
{
    const es_portrait *portrait = tracker->portrait;
    es_flight *flight = &tracker->flight;
    es_orbit *orbit = tracker->orbit;
    int n = kernels->flow.n, form = integrator != ES_IN_PLAIN_CVODE;
    tracker->kernel = &kernels[form];
    orbit->fate = ES_FATE_UNDECIDED;
    orbit->equilibrium = -1;
    orbit->period = NAN;
    orbit->time = 0;
    orbit->infected = orbit->handed_off = false;
    orbit->by_cvode = integrator != ES_IN_LANES;

    double *x = tracker->last_leg;
    es_copy(x, orbit->start, n);
    if (orbit->origin != ES_START_INTERIOR) {
        if (es_tracker_settle(tracker, x, true))
            return false;
        leave_faces(portrait->setting, x);
    }
    for (int i = 0; i < n; i++)
        orbit->handed_off |= es_is_logarithm(tracker, i) && x[i] < 0;
    if (orbit->handed_off)
        return false;
    es_kernel_to_coordinates(tracker->kernel, x, flight->y);
    set_tolerances(tracker, tightening);
    flight->constants = portrait->constants[form];
    flight->floor = tracker->floor;
    flight->lower = tracker->lower;
    flight->upper = portrait->upper;
    flight->trap_count = portrait->trap_count;
    for (int k = 0; k < ES_FLIGHT_TRAPS; k++)
        flight->traps[k] = &portrait->traps[k * es_trap_size(n)];
    flight->t = 0;
    flight->t_stop = INFINITY;
    tracker->kernel->calls->rates(flight->constants, 0, flight->y, tracker->first_rates, NULL);
    flight->first_rates = tracker->first_rates;
    flight->h = first_step(tracker);
    flight->h_max = 1e24 * flight->h;
    flight->leg = integrator == ES_IN_LANES ? LANE_LEG : CVODE_LEG;
    tracker->legs = tracker->loops = tracker->returns.turns = 0;
    tracker->patience = portrait->winding ? 4 * FIRST_PATIENCE : FIRST_PATIENCE;
    restart_range(tracker);
    es_tracker_use_section(tracker, portrait->winding ? portrait->section : ES_NO_SECTION);
    orbit->handed_off = !(flight->h > 0 && flight->h < INFINITY);
    return !orbit->handed_off;
}

/* The orbit has not crossed its section for long: cut through what it has been doing instead. */
static void choose_other_section(es_tracker *tracker)
{
    const es_flight *flight = &tracker->flight;
    const es_atlas *atlas = tracker->portrait->atlas;
    int n = tracker->kernel->flow.n, state = -1, current = flight->section;
    double best = 1e-4, low[ES_MAX_STATES], high[ES_MAX_STATES], middle[ES_MAX_STATES];
    if (current >= 0 && flight->low[current] < flight->level &&
        flight->level < flight->high[current])
        return;
    for (int i = 0; i < n; i++) {
        double swing = flight->high[i] - flight->low[i];
        double back_and_forth = swing - fabs(flight->y[i] - tracker->window_start[i]);
        double size = es_is_logarithm(tracker, i)
                          ? 1 + swing + 100 * es_max(0, tracker->floor[i] - 10 - flight->high[i])
                          : swing + fabs(flight->y[i]) + tracker->portrait->typical[i];
        middle[i] = es_max(flight->low[i] + swing / 2,
                           es_is_logarithm(tracker, i) ? flight->high[i] - 5 : -INFINITY);
        if (back_and_forth > best * size && !(es_is_logarithm(tracker, i) && middle[i] < -600)) {
            best = back_and_forth / size;
            state = i;
        }
    }
    if (state < 0)
        return;
    es_kernel_to_states(tracker->kernel, flight->low, low);
    es_kernel_to_states(tracker->kernel, flight->high, high);
    es_kernel_to_states(tracker->kernel, middle, middle);
    es_section section = {state, middle[state], -1};
    for (int k = 0; k < atlas->count; k++) {
        const es_equilibrium *e = &atlas->entries[k];
        if (es_leading_rotation(n, e) && low[state] < e->x[state] && e->x[state] < high[state])
            section = (es_section){state, e->x[state], k};
    }
    const es_section *usual = &tracker->portrait->section;
    if (usual->state >= 0 && low[usual->state] < usual->value && usual->value < high[usual->state])
        section = *usual;
    es_tracker_use_section(tracker, section);
}

/* An orbit that keeps coming back to a state that repels only at second order is on a cycle, which
 * lingers there too long for its period to be measured. Its last loop gives its range. */
static es_order set_out_again(es_tracker *tracker, const es_equilibrium *left)
{
    double weights[ES_MAX_STATES];
    es_fill(weights, 1, tracker->kernel->flow.n);
    tracker->loops += left->linear == ES_NONHYPERBOLIC;
    if (tracker->loops == 3)
        return es_tracker_land_on_cycle(tracker, NAN, weights);
    es_tracker_use_section(tracker,
                           tracker->loops == 2 ? ES_NO_SECTION : tracker->portrait->section);
    restart_range(tracker);
    if (tracker->loops == 2) {
        tracker->flight.turning = es_all_states(tracker->kernel->flow.n);
        tracker->patience = MAX_LEGS;
    }
    return ES_MOVED;
}

static es_order end_leg(es_tracker *tracker)
{
    const es_portrait *portrait = tracker->portrait;
    int n = tracker->kernel->flow.n;
    double x[ES_MAX_STATES];
    bool stalled = true;
    es_kernel_to_states(tracker->kernel, tracker->flight.y, x);
    for (int k = ES_FLIGHT_TRAPS; k < portrait->trap_count; k++)
        if (es_trap_holds(n, &portrait->traps[k * es_trap_size(n)], x))
            return es_tracker_land_at(tracker, portrait->trapped[k]);
    for (int i = 0; i < n; i++) {
        stalled &= fabs(x[i] - tracker->last_leg[i]) <= 1e-5 * (fabs(x[i]) + portrait->typical[i]);
        tracker->last_leg[i] = x[i];
    }
    if (stalled && es_tracker_settle(tracker, x, false))
        return ES_LAND;
    if (++tracker->legs == 1 && tracker->flight.section < 0)
        es_tracker_use_section(tracker, portrait->section);
    if (++tracker->idle_legs >= tracker->patience) {
        choose_other_section(tracker);
        restart_range(tracker);
        tracker->patience *= 2;
    }
    tracker->orbit->handed_off = tracker->legs >= MAX_LEGS && !tracker->orbit->by_cvode;
    if (tracker->legs >= MAX_LEGS)
        return ES_LAND;
    const es_equilibrium *left = es_tracker_release(tracker, x);
    return left ? set_out_again(tracker, left) : ES_GO_ON;
}

/* No true orbit crosses a plane that the flow keeps, so this one is put back on its own side. */
static es_order reflect(es_tracker *tracker, double *x, int watched)
{
    const double *plane = ridge_plane(tracker, watched);
    int n = tracker->kernel->flow.n;
    double bulk = 0;
    for (int i = 0; i < n; i++)
        bulk += fabs(plane[i] * x[i]);
    for (int i = 0; i < n; i++) {
        double share = plane[i] == 0 ? 0 : copysign(2 * x[watched] / bulk, plane[i] * x[i]);
        tracker->flight.y[i] += es_is_logarithm(tracker, i) ? share : share * x[i];
    }
    es_tracker_use_section(tracker, tracker->section);
    return ES_MOVED;
}

/* A state below zero is an escape only if the flow truly points out there; else it is noise. */
static es_order judge_bounds(es_tracker *tracker)
{
    const es_setting *setting = tracker->portrait->setting;
    const es_flight *flight = &tracker->flight;
    const es_flow *flow = &tracker->kernel->flow;
    double x[ES_MAX_STATES], face[ES_MAX_STATES], rates[ES_MAX_STATES], errors[ES_MAX_STATES];
    tracker->kernel->calls->rates(flight->constants, flight->t, flight->y, rates, x);
    for (int i = 0; i < flow->n; i++)
        face[i] = setting->system->nonnegative >> i & 1 ? es_max(x[i], 0) : x[i];
    for (int i = flow->first_ridge; i < flow->watched_count; i++)
        if (x[i] < tracker->lower[i])
            return reflect(tracker, x, i);
    es_evaluate_bounded(setting, &setting->system->rate_tape, face, NULL, rates, errors);
    for (int i = 0; i < flow->first_ridge; i++) {
        bool free = i < flow->n, blown = free && fabs(x[i]) > flight->upper[i];
        if (blown || (x[i] < tracker->lower[i] && (!free || rates[i] < -4 * errors[i]))) {
            tracker->orbit->fate = ES_FATE_ESCAPES;
            return ES_LAND;
        }
        if (x[i] < tracker->lower[i]) {
            tracker->lower[i] = 4 * x[i];
            /* Noise that keeps growing would end in a blow-up that the true orbit does not have. */
            tracker->orbit->handed_off =
                tracker->orbit->start[i] >= 0 && x[i] < -1e-3 * tracker->portrait->typical[i];
            if (tracker->orbit->handed_off)
                return ES_LAND;
        }
    }
    return ES_GO_ON;
}

/* A logarithm cannot turn negative with its state; it plunges instead. */
static es_order judge_stall(es_tracker *tracker)
{
    const es_setting *setting = tracker->portrait->setting;
    const es_flight *flight = &tracker->flight;
    double x[ES_MAX_STATES], slopes[ES_MAX_STATES], rates[ES_MAX_STATES], errors[ES_MAX_STATES];
    tracker->kernel->calls->rates(flight->constants, flight->t, flight->y, slopes, x);
    for (int i = 0; i < setting->system->n; i++) {
        if (!es_is_logarithm(tracker, i) || !(slopes[i] < -1e12 * tracker->portrait->rate))
            continue;
        x[i] = 0;
        es_evaluate_bounded(setting, &setting->system->rate_tape, x, NULL, rates, errors);
        if (rates[i] < -4 * errors[i]) {
            tracker->orbit->fate = ES_FATE_ESCAPES;
            return ES_LAND;
        }
    }
    return ES_GO_ON;
}

/* Growth like exp(x) overflows long before x is large. */
static es_order judge_stuck(es_tracker *tracker)
{
    const es_setting *setting = tracker->portrait->setting;
    double x[ES_MAX_STATES], rates[ES_MAX_STATES], pace = 0;
    es_kernel_to_states(tracker->kernel, tracker->flight.y, x);
    es_evaluate(setting, &setting->system->rate_tape, x, rates);
    for (int i = 0; i < setting->system->n; i++)
        if (x[i] > setting->high[i] || x[i] < setting->low[i])
            pace = es_max(rates[i] / (x[i] - setting->centre[i]), pace);
    if (pace * tracker->flight.t > 1e12)
        tracker->orbit->fate = ES_FATE_ESCAPES;
    else
        tracker->orbit->handed_off = true;
    return ES_LAND;
}

static es_order respond(es_tracker *tracker, es_event event)
{
    es_flight *flight = &tracker->flight;
    tracker->orbit->time = flight->t;
    switch (event) {
    case ES_EVENT_TRAPPED:
        return es_tracker_land_at(tracker, tracker->portrait->trapped[flight->index]);
    case ES_EVENT_CROSSED: {
        es_order order = es_tracker_crossed(tracker);
        if (order != ES_LAND && tracker->returns.measured == 0 && tracker->returns.passed == 0)
            restart_range(tracker);
        tracker->idle_legs = 0;
        return order;
    }
    case ES_EVENT_TURNED:
        flight->low[flight->index] = es_min(flight->low[flight->index], flight->y[flight->index]);
        flight->high[flight->index] = es_max(flight->high[flight->index], flight->y[flight->index]);
        return ES_GO_ON;
    case ES_EVENT_OUT_OF_BOUNDS: return judge_bounds(tracker);
    case ES_EVENT_LEG: return end_leg(tracker);
    case ES_EVENT_STALLED: return judge_stall(tracker);
    default: return judge_stuck(tracker);
    }
}

es_order es_tracker_report(es_tracker *tracker, es_event event)
{
    es_order order = respond(tracker, event);
    bool elsewhere =
        tracker->orbit->equilibrium < 0 || tracker->orbit->equilibrium != tracker->section.focus;
    if (order == ES_LAND && tracker->returns.astray && elsewhere && tracker->legs < MAX_LEGS) {
        order = es_tracker_take_back(tracker);
        restart_range(tracker);
    }
    if (order == ES_LAND && tracker->trail)
        es_trail_finish(tracker->trail, tracker->orbit);
    return order;
}
