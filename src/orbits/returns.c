/* The return map of a section. A cycle is a fixed point that an orbit comes back to after being
 * pushed off it; distances are relative to the orbit's own swing, so a slowly shrinking spiral
 * never looks like one. Where the map moves slowly, many turns are skipped by extrapolation. */
#include "orbits/tracker.h"

#define CLOSE 1e-5 /* to the fixed point, for a candidate */
#define PUSH 1e-3
#define TIGHTEST 1e-13
/* The error of one turn, in tolerances of one step. */
#define TURN_ERROR 100

enum { MAX_TURNS = 1500 };

/* The latest displacement, and what is known of its trend. */
typedef struct {
    int n;
    double drift[ES_MAX_STATES];
    double size, noise;
    double change; /* of the displacement in one turn, relative to it; NaN if unknown */
    bool shrinking, steady;
    double wobble; /* the part of that change which is not along the displacement */
} motion;

static bool is_logarithm(const es_tracker *tracker, int i)
{
    return tracker->kernel->flow.logarithms >> i & 1;
}

static double inner(int n, const double *weights, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += a[i] * weights[i] * b[i] * weights[i];
    return sum;
}

static void subtract(int n, const double *a, const double *b, double *difference)
{
    for (int i = 0; i < n; i++)
        difference[i] = a[i] - b[i];
}

static double distance(int n, const double *weights, const double *a, const double *b)
{
    double gap[ES_MAX_STATES];
    subtract(n, a, b, gap);
    return sqrt(inner(n, weights, gap, gap));
}

/* Weighs each coordinate by its swing in the last turn. Returns the noise in that measure. */
static double weigh(es_tracker *tracker)
{
    const es_flight *flight = &tracker->flight;
    es_returns *returns = &tracker->returns;
    int n = tracker->kernel->flow.n;
    double sizes[ES_MAX_STATES], widest = 0, noise = 0;
    for (int i = 0; i < n; i++) {
        sizes[i] = is_logarithm(tracker, i) ? 1
                                            : es_max(fabs(flight->low[i]), fabs(flight->high[i])) +
                                                  tracker->floor[i] / flight->rtol;
        if (i == flight->section)
            widest = es_min((flight->high[i] - flight->low[i]) / sizes[i], 1);
    }
    for (int i = 0; i < n; i++) {
        /* A coordinate that hardly takes part must not be measured by its own tiny swing. */
        double swing = es_max(flight->high[i] - flight->low[i], 0.03 * widest * sizes[i]);
        double depth = is_logarithm(tracker, i) ? tracker->floor[i] - flight->high[i] : 0;
        bool vanishing = depth > 25 && flight->y[i] <= returns->history[1][i];
        returns->weights[i] = vanishing ? 0 : 1 / es_max(swing, depth);
        if (i != flight->section)
            noise = es_max(noise, TURN_ERROR * flight->rtol * sizes[i] * returns->weights[i]);
    }
    return noise;
}

static void estimate_trend(const es_returns *returns, motion *m)
{
    int n = m->n;
    const double *weights = returns->weights;
    double before[ES_MAX_STATES], change[ES_MAX_STATES], travel[ES_MAX_STATES];
    m->change = NAN;
    m->shrinking = m->steady = false;
    m->wobble = 0;
    if (returns->length >= 3) {
        subtract(n, returns->history[1], returns->history[2], before);
        subtract(n, m->drift, before, change);
        double square = inner(n, weights, before, before);
        double along = inner(n, weights, change, before), all = inner(n, weights, change, change);
        m->steady = along > -square;
        m->wobble = es_max(sqrt(es_max(all - along * along / square, 0)) - 0.1 * m->noise, 0);
        if (sqrt(all) > m->noise) {
            m->change = sqrt(all / square);
            m->shrinking = m->size * m->size < square;
        }
    }
    if (!returns->has_anchor || (n > 2 && returns->length < 3))
        return;
    subtract(n, m->drift, returns->anchor_drift, change);
    subtract(n, returns->history[1], returns->anchor, travel);
    double slope = sqrt(inner(n, weights, change, change) / inner(n, weights, travel, travel));
    if (!(slope <= m->change)) {
        m->change = slope;
        m->shrinking = inner(n, weights, change, travel) < 0;
    }
    m->steady |= n == 2;
}

static es_order moved(es_tracker *tracker)
{
    es_returns *returns = &tracker->returns;
    tracker->flight.y[tracker->flight.section] = tracker->flight.level;
    es_copy(returns->history[0], tracker->flight.y, tracker->kernel->flow.n);
    returns->length = 1;
    return ES_MOVED;
}

/* The motion is lost in the integration's error. With no accuracy left the orbit stays undecided.
 */
static es_order tighten(es_tracker *tracker)
{
    if (tracker->flight.rtol <= 1.01 * TIGHTEST)
        return ES_LAND;
    double factor = es_max(0.01, TIGHTEST / tracker->flight.rtol);
    tracker->flight.rtol *= factor;
    for (int i = 0; i < tracker->kernel->flow.n; i++)
        tracker->floor[i] *= is_logarithm(tracker, i) ? 1 : factor;
    es_tracker_use_section(tracker, tracker->section);
    return moved(tracker);
}

/* Moves by `share` times `direction`, but lets no state lose more than half its distance from zero.
 */
static es_order jump(es_tracker *tracker, const double *direction, double share)
{
    const es_system *system = tracker->portrait->setting->system;
    double *y = tracker->flight.y;
    for (int i = 0; i < system->n; i++) {
        double next = y[i] + share * direction[i];
        bool bounded = (system->nonnegative >> i & 1) && !is_logarithm(tracker, i);
        y[i] = bounded ? es_max(next, y[i] / 2) : next;
    }
    return moved(tracker);
}

/* A secant step, which does not overshoot a pair of cycles about to merge, within a trust radius.
 */
static es_order accelerate(es_tracker *tracker, const motion *m)
{
    es_returns *returns = &tracker->returns;
    if (!m->steady || m->change > 0.5)
        return ES_GO_ON;
    double turns = (isnan(m->change) ? 0.05 : 0.2) / m->size;
    turns = es_min(es_min((m->shrinking ? 1 : 0.7) / m->change, turns), 0.01 / m->wobble);
    if (!(turns > 2.5))
        return ES_GO_ON;
    es_copy(returns->anchor, returns->history[1], m->n);
    es_copy(returns->anchor_drift, m->drift, m->n);
    returns->has_anchor = true;
    return jump(tracker, m->drift, turns - 1);
}

/* Pushes away from the middle of the orbit, the direction in which a spiral is slow. */
static es_order push(es_tracker *tracker, int crossings)
{
    const es_flight *flight = &tracker->flight;
    es_returns *returns = &tracker->returns;
    int n = tracker->kernel->flow.n;
    double direction[ES_MAX_STATES];
    for (int i = 0; i < n; i++) {
        direction[i] = 0;
        if (returns->weights[i] > 0 && i != flight->section)
            direction[i] = copysign(1 / returns->weights[i],
                                    flight->y[i] - (flight->low[i] + flight->high[i]) / 2);
    }
    es_copy(returns->candidate, flight->y, n);
    returns->phase = ES_RETURNING;
    returns->crossings = crossings;
    returns->has_anchor = false;
    return jump(tracker, direction, PUSH / sqrt(inner(n, returns->weights, direction, direction)));
}

/* Whether two turns, at clearly different radii, shrank and took as long as the linear flow says.
 * Then the nonlinear terms are too weak to hold up a cycle further in. */
static bool spirals_into_focus(es_tracker *tracker, const motion *m, double period)
{
    es_returns *returns = &tracker->returns;
    if (tracker->section.focus < 0)
        return false;
    const es_equilibrium *e = &tracker->portrait->atlas->entries[tracker->section.focus];
    const es_eigenvalue *rotation = es_leading_rotation(m->n, e);
    if (e->linear != ES_STABLE || !rotation)
        return false;
    double centre[ES_MAX_STATES], weights[ES_MAX_STATES];
    double expected = 2 * M_PI * rotation->re / rotation->im;
    bool agrees = fabs(period * rotation->im / (2 * M_PI) - 1) < 0.1;
    double radius = 0;
    if (agrees) {
        es_kernel_to_coordinates(tracker->kernel, e->x, centre);
        for (int i = 0; i < m->n; i++) {
            weights[i] =
                is_logarithm(tracker, i) ? 1 : 1 / es_portrait_size(tracker->portrait, e->x, i);
            weights[i] *= returns->weights[i] > 0;
        }
        radius = distance(m->n, weights, returns->history[0], centre);
        double decay = log(radius / distance(m->n, weights, returns->history[1], centre));
        agrees = fabs(decay / expected - 1) < 0.3 && m->size > 3 * m->noise;
    }
    if (!agrees || returns->linear_radius == 0)
        returns->linear_radius = agrees ? radius : 0;
    return agrees && radius < returns->linear_radius / 1.3;
}

/* How many crossings bring the orbit back to where it is now, or 0. */
static int closing_crossings(const es_returns *returns, const motion *m)
{
    if (m->size <= m->noise || (m->shrinking && m->size <= CLOSE * es_min(m->change, 1)))
        return 1;
    /* A single cycle with a multiplier near -1 looks double while it is being approached. */
    for (int k = 2; k < returns->length && m->size > 10 * PUSH; k++)
        if (distance(m->n, returns->weights, returns->history[0], returns->history[k]) <=
            es_max(m->noise, 0.1 * CLOSE))
            return k;
    return 0;
}

static void land_on_cycle(es_tracker *tracker)
{
    const es_flight *flight = &tracker->flight;
    const es_portrait *portrait = tracker->portrait;
    es_orbit *orbit = tracker->orbit;
    orbit->fate = ES_FATE_CYCLE;
    orbit->period = flight->t - tracker->returns.measured_from;
    es_kernel_to_states(tracker->kernel, flight->low, orbit->low);
    es_kernel_to_states(tracker->kernel, flight->high, orbit->high);
    for (int i = 0; i < tracker->kernel->flow.n; i++) {
        if (tracker->returns.weights[i] == 0 ||
            es_max(orbit->high[i], -orbit->low[i]) < 1e-7 * portrait->typical[i])
            orbit->low[i] = orbit->high[i] = 0;
        orbit->infected |= (portrait->setting->system->infected >> i & 1) && orbit->high[i] > 0;
    }
}

/* One more period, with the extremes located. It must close too. */
static es_order measure(es_tracker *tracker)
{
    es_returns *returns = &tracker->returns;
    if (++returns->measured < returns->crossings)
        return ES_GO_ON;
    if (distance(tracker->kernel->flow.n, returns->weights, returns->history[0],
                 returns->history[returns->crossings]) > 0.05 * PUSH) {
        es_tracker_use_section(tracker, tracker->section);
        return ES_GO_ON;
    }
    land_on_cycle(tracker);
    return ES_LAND;
}

static es_order judge_closed(es_tracker *tracker, const motion *m, int crossings)
{
    es_returns *returns = &tracker->returns;
    if (m->noise > CLOSE)
        return tighten(tracker);
    if (returns->phase == ES_SEEKING)
        return push(tracker, crossings);
    if (distance(m->n, returns->weights, returns->history[0], returns->candidate) > 0.1 * PUSH)
        return crossings > 1 && returns->length < ES_RETURN_HISTORY ? ES_GO_ON : tighten(tracker);
    returns->phase = ES_MEASURING;
    returns->crossings = crossings;
    returns->measured_from = tracker->flight.t;
    tracker->flight.turning = es_all_states(m->n);
    return ES_GO_ON;
}

static bool joins_known_cycle(es_tracker *tracker)
{
    const es_known_cycle *known = tracker->known;
    int n = tracker->kernel->flow.n;
    if (!known || !known->orbit || known->section.state != tracker->section.state ||
        known->section.value != tracker->section.value ||
        !(distance(n, known->weights, tracker->flight.y, known->point) < PUSH))
        return false;
    for (int i = 0; i < n; i++)
        if (known->weights[i] == 0 && tracker->flight.high[i] > tracker->floor[i] - 10)
            return false;
    es_orbit *orbit = tracker->orbit;
    orbit->fate = ES_FATE_CYCLE;
    orbit->period = known->orbit->period;
    orbit->infected = known->orbit->infected;
    es_copy(orbit->low, known->orbit->low, n);
    es_copy(orbit->high, known->orbit->high, n);
    return true;
}

void es_tracker_share_cycle(const es_tracker *tracker, es_known_cycle *known)
{
    known->orbit = tracker->orbit;
    known->section = tracker->section;
    es_copy(known->point, tracker->returns.history[0], tracker->kernel->flow.n);
    es_copy(known->weights, tracker->returns.weights, tracker->kernel->flow.n);
}

es_order es_tracker_crossed(es_tracker *tracker)
{
    es_returns *returns = &tracker->returns;
    motion m;
    m.n = tracker->kernel->flow.n;
    if (joins_known_cycle(tracker) || ++returns->turns > MAX_TURNS)
        return ES_LAND;
    returns->length += returns->length < ES_RETURN_HISTORY;
    for (int k = returns->length - 1; k >= 0; k--)
        es_copy(returns->history[k], k ? returns->history[k - 1] : tracker->flight.y, m.n);
    double period = tracker->flight.t - returns->last_time;
    returns->last_time = tracker->flight.t;
    if (returns->length == 1)
        return ES_GO_ON;
    if (returns->phase == ES_MEASURING)
        return measure(tracker);

    m.noise = weigh(tracker);
    subtract(m.n, returns->history[0], returns->history[1], m.drift);
    m.size = sqrt(inner(m.n, returns->weights, m.drift, m.drift));
    if (spirals_into_focus(tracker, &m, period))
        return es_tracker_land_at(tracker, tracker->section.focus);
    estimate_trend(returns, &m);
    int crossings = closing_crossings(returns, &m);
    if (crossings)
        return judge_closed(tracker, &m, crossings);
    if (returns->phase == ES_RETURNING && returns->crossings == 1 &&
        distance(m.n, returns->weights, returns->history[0], returns->candidate) > 100 * PUSH)
        returns->phase = ES_SEEKING;
    return accelerate(tracker, &m);
}
