/* Orbits that come to rest outside any trap: on a continuum, on a face, outside the region, or at
 * an equilibrium that the search missed. Standing still is not enough, for orbits creep past
 * saddles: an equilibrium must be there, and must hold the orbit. */
#include "orbits/tracker.h"

/* States that are zero and stay so cannot carry the orbit away. */
static uint32_t frozen_states(const es_tracker *tracker)
{
    uint32_t frozen = 0;
    for (int i = 0; i < tracker->kernel->flow.n; i++) {
        bool logarithm = es_is_logarithm(tracker, i);
        double y = tracker->flight.y[i];
        frozen |= (uint32_t)(tracker->orbit->start[i] == 0 &&
                             (logarithm ? y < ES_LOG_OF_ZERO / 2 : y == 0))
                  << i;
    }
    return frozen;
}

static bool holds_orbit(const es_tracker *tracker, const es_equilibrium *e, const double *x)
{
    int n = tracker->kernel->flow.n;
    if (e->attracts == 1)
        return true;
    if (e->indeterminate) {
        bool gone = true;
        for (int i = 0; i < n; i++)
            gone &= e->x[i] != 0 || x[i] < 1e-100 * tracker->portrait->typical[i];
        return gone;
    }
    double block[ES_MAX_ENTRIES], errors[ES_MAX_ENTRIES];
    es_eigenvalue values[ES_MAX_STATES];
    uint32_t frozen = frozen_states(tracker);
    int size = es_dense_select(n, e->jacobian, ~frozen, block);
    es_dense_select(n, e->jacobian_error, ~frozen, errors);
    if (size == 0)
        return true;
    es_spectrum(size, block, errors, values);
    return values[0].re < 0 || (values[0].re == 0 && values[0].im == 0 && (!e->isolated || frozen));
}

static bool is_at_rest(const es_setting *setting, const double *x)
{
    double rates[ES_MAX_STATES], errors[ES_MAX_STATES];
    es_evaluate_bounded(setting, &setting->system->rate_tape, x, NULL, rates, errors);
    for (int i = 0; i < setting->system->n; i++)
        if (!es_is_rounding(rates[i], errors[i]))
            return false;
    return true;
}

static bool find_beside(const es_tracker *tracker, const double *x, es_equilibrium *e)
{
    const es_portrait *portrait = tracker->portrait;
    const es_setting *setting = portrait->setting;
    int n = setting->system->n;
    uint32_t zero = 0;
    for (int i = 0; i < n; i++) {
        bool negligible =
            (setting->system->nonnegative >> i & 1) && fabs(x[i]) < 1e-7 * portrait->typical[i];
        e->x[i] = negligible ? 0 : x[i];
        zero |= (uint32_t)negligible << i;
    }
    if (!es_newton(setting, e->x, zero, NULL, 0) || !es_equilibrium_polish(setting, e, false))
        return false;
    for (int i = 0; i < n; i++)
        if (fabs(x[i] - e->x[i]) > 1e-5 * (fabs(e->x[i]) + portrait->typical[i]))
            return false;
    es_equilibrium_classify(setting, e, false);
    return true;
}

bool es_tracker_settle(es_tracker *tracker, const double *x, bool exactly)
{
    const es_portrait *portrait = tracker->portrait;
    if (exactly && !is_at_rest(portrait->setting, x))
        return false;
    for (int k = 0; k < portrait->atlas->count; k++) {
        const es_equilibrium *e = &portrait->atlas->entries[k];
        if (!e->isolated || es_portrait_distance(portrait, k, x) >
                                es_min(1e-4, 0.1 * es_portrait_clearance(portrait, k)))
            continue;
        if (!exactly && !holds_orbit(tracker, e, x))
            return false;
        es_tracker_land_at(tracker, k);
        return true;
    }
    es_equilibrium *e = tracker->spare;
    if (!find_beside(tracker, x, e) || !(exactly || holds_orbit(tracker, e, x)))
        return false;
    tracker->orbit->fate = ES_FATE_EQUILIBRIUM;
    tracker->orbit->infected = e->infection > 0;
    es_copy(tracker->orbit->low, e->x, portrait->setting->system->n);
    return true;
}

/* On a face, by contrast, logarithms resolve any distance. */
static bool lies_on_ridge(const es_tracker *tracker, const es_equilibrium *e)
{
    const es_system *system = tracker->portrait->setting->system;
    bool on_ridge = false;
    for (int k = 0; k < system->ridge_count; k++)
        on_ridge |= e->tight >> system->ridges[k] & 1;
    for (int i = 0; i < system->n; i++)
        on_ridge &= e->x[i] != 0 || !es_is_logarithm(tracker, i);
    return on_ridge;
}

/* Above this depth a rate of second order is still integrated well. */
static bool is_lost_in_rounding(const es_tracker *tracker, const es_equilibrium *e, const double *x)
{
    for (int i = 0; i < tracker->kernel->flow.n; i++)
        if (e->x[i] == 0 && es_is_logarithm(tracker, i) &&
            x[i] < 1e-8 * tracker->portrait->typical[i])
            return true;
    return false;
}

/* An orbit can sink closer to an unstable focus, a ridge, or a state that repels only at second
 * order, than the tolerance resolves, and the integrator would keep it there. The true one leaves,
 * and as long as there is only one way to do so it can be set on that way. */
const es_equilibrium *es_tracker_release(es_tracker *tracker, const double *x)
{
    const es_portrait *portrait = tracker->portrait;
    for (int k = 0; k < portrait->atlas->count; k++) {
        const es_equilibrium *e = &portrait->atlas->entries[k];
        bool unresolved =
            e->eigenvalues[0].re > 0 && (e->eigenvalues[0].im > 0 || lies_on_ridge(tracker, e));
        bool creeping = e->linear == ES_NONHYPERBOLIC && e->attracts == 0;
        double points[2][ES_MAX_STATES];
        double distance = unresolved || creeping ? es_portrait_distance(portrait, k, x) : INFINITY;
        if (distance > 1e-4 || distance > 1e-4 * es_portrait_clearance(portrait, k) ||
            frozen_states(tracker) || (creeping && !is_lost_in_rounding(tracker, e, x)) ||
            es_departures(portrait, k, points) != 1)
            continue;
        es_kernel_to_coordinates(tracker->kernel, points[0], tracker->flight.y);
        tracker->flight.h = es_min(tracker->flight.h, 1 / portrait->rate);
        /* Time has no meaning for a fate, and a huge one would swallow the next steps. */
        tracker->flight.t = 0;
        return e;
    }
    return NULL;
}
