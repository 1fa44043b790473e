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
 double amplitude; /* the swing across the section, relative to the state */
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

/* Weighs each coordinate by its swing in the last turn. */
static void weigh(es_tracker *tracker, motion *m)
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
    m->noise = noise;
 m->amplitude = widest;
}

/* Whether all directions but the winding ones die away within a turn, as they do at the focus. */
static bool is_nearly_planar(const es_tracker *tracker, int n, double period)
{
    if (n == 2 || tracker->section.focus < 0)
        return n == 2;
    return tracker->portrait->atlas->entries[tracker->section.focus].eigenvalues[2].re * period < -4;
}

static void estimate_from_last_turns(const es_returns *returns, motion *m)
{
    int n = m->n;
    const double *weights = returns->weights;
    double before[ES_MAX_STATES], change[ES_MAX_STATES];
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

static void estimate_across_jump(const es_returns *returns, motion *m)
{
    int n = m->n;
    const double *weights = returns->weights;
    double change[ES_MAX_STATES], travel[ES_MAX_STATES];
    subtract(n, m->drift, returns->anchor_drift, change);
    subtract(n, returns->history[1], returns->anchor, travel);
    double slope = sqrt(inner(n, weights, change, change) / inner(n, weights, travel, travel));
    if (!(slope <= m->change)) {
        m->change = slope;
        m->shrinking = inner(n, weights, change, travel) < 0;
    }
}

/* Beyond the plane, the first turn after a jump mostly falls back onto the curve, and is ignored. */
static void estimate_trend(es_returns *returns, bool nearly_planar, motion *m)
{
    int displacements = returns->length - 1 - (returns->jumped && m->n > 2);
    m->change = NAN;
    m->shrinking = m->steady = false;
    m->wobble = 0;
    if (displacements >= 2)
        estimate_from_last_turns(returns, m);
    if (returns->has_anchor && displacements >= (nearly_planar ? 1 : 2)) {
        estimate_across_jump(returns, m);
        m->steady |= displacements == 1;
    }
    if (nearly_planar)
        m->wobble = 0;
    /* A fast direction that is dying away can hide a slow one, so the past counts too. */
    if (m->shrinking)
        returns->slowest = es_min(m->change, m->n == 2 ? 1 : 2 * returns->slowest);
}

static es_order moved(es_tracker *tracker)
{
    es_returns *returns = &tracker->returns;
    tracker->flight.y[tracker->flight.section] = tracker->flight.level;
    es_copy(returns->history[0], tracker->flight.y, tracker->kernel->flow.n);
    returns->length = 1;
 returns->jumped = true;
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

/* Moves by `share` times `direction`; a state that must stay positive moves geometrically. */
static es_order jump(es_tracker *tracker, const double *direction, double share)
{
    const es_system *system = tracker->portrait->setting->system;
    double *y = tracker->flight.y;
    for (int i = 0; i < system->n; i++) {
        bool positive = (system->nonnegative >> i & 1) && !is_logarithm(tracker, i) && y[i] > 0;
        double change = share * direction[i];
        y[i] += positive && change < -0.01 * y[i] ? y[i] * expm1(change / y[i]) : change;
    }
    return moved(tracker);
}

static void drop_anchor(es_returns *returns, const motion *m)
{
    es_copy(returns->anchor, returns->history[1], m->n);
    es_copy(returns->anchor_drift, m->drift, m->n);
    returns->has_anchor = true;
}

/* A secant step, which does not overshoot a pair of cycles about to merge, within a trust radius.
 */
static es_order accelerate(es_tracker *tracker, const motion *m)
{
    es_returns *returns = &tracker->returns;
    if (!m->steady || m->change > 0.5)
        return ES_GO_ON;
    double turns = (isnan(m->change) ? 0.1 : 0.25) / m->size;
    turns = es_min(es_min((m->shrinking ? 1 : 0.7) / m->change, turns), 0.01 / m->wobble);
    if (!(turns > (m->n == 2 ? 1.5 : 2.5)))
 return ES_GO_ON;
 drop_anchor(returns, m);
 return jump(tracker, m->drift, turns - 1);
}

/* Pushes away from the middle of the orbit, the direction in which a spiral is slow. */
static es_order push(es_tracker *tracker, const motion *m, int crossings)
{
    const es_flight *flight = &tracker->flight;
    es_returns *returns = &tracker->returns;
    double direction[ES_MAX_STATES];
    for (int i = 0; i < m->n; i++) {
        double offset = flight->y[i] - (flight->low[i] + flight->high[i]) / 2;
        direction[i] = 0;
        if (returns->weights[i] > 0 && i != flight->section)
            direction[i] = offset + copysign(0.01 / returns->weights[i], offset);
    }
    es_copy(returns->candidate, flight->y, m->n);
    returns->phase = ES_RETURNING;
    returns->crossings = crossings;
    returns->pushes++;
    drop_anchor(returns, m);
    returns->has_anchor = crossings == 1;
    return jump(tracker, direction,
                PUSH / sqrt(inner(m->n, returns->weights, direction, direction)));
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
    if (m->size <= m->noise || (m->shrinking && m->size <= CLOSE * es_min(returns->slowest, 1)))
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
 es_trail *trail = tracker->trail;
 if (trail && !trail->cycle) {
   trail->cycle = orbit;
   trail->cycle_section = tracker->section;
   es_copy(trail->cycle_point, tracker->returns.history[0], trail->n);
   es_copy(trail->cycle_weights, tracker->returns.weights, trail->n);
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
        return push(tracker, m, crossings);
    if (distance(m->n, returns->weights, returns->history[0], returns->candidate) > 0.1 * PUSH) {
        if (crossings > 1 && returns->length < ES_RETURN_HISTORY)
            return ES_GO_ON;
        return m->size > m->noise && returns->pushes < 4 ? push(tracker, m, crossings)
                                                         : tighten(tracker);
    }
    returns->phase = ES_MEASURING;
    returns->crossings = crossings;
    returns->measured_from = tracker->flight.t;
    tracker->flight.turning = es_all_states(m->n);
    /* The period can be sensitive to what is left of the gap. */
    if (crossings == 1 && m->shrinking && m->steady && m->change < 1 && m->size > m->noise)
        return jump(tracker, m->drift, 1 / m->change - 1);
    return ES_GO_ON;
}

static bool same_section(es_section a, es_section b)
{
    return a.state == b.state && a.value == b.value;
}

static bool is_near_known_cycle(const es_tracker *tracker)
{
    const es_trail *trail = tracker->trail;
    if (!trail->cycle || !same_section(trail->cycle_section, tracker->section))
        return false;
    for (int i = 0; i < trail->n; i++)
        if (trail->cycle_weights[i] == 0 && tracker->flight.high[i] > tracker->floor[i] - 10)
            return false;
    return distance(trail->n, trail->cycle_weights, tracker->flight.y, trail->cycle_point) < PUSH;
}

static bool joins_earlier_orbit(es_tracker *tracker)
{
    es_trail *trail = tracker->trail;
    const es_orbit *earlier = NULL;
    if (!trail || tracker->returns.phase != ES_SEEKING)
        return false;
    if (same_section(tracker->section, tracker->portrait->section))
        earlier = es_trail_visit(trail, tracker->portrait, tracker->kernel->flow.logarithms,
                                 tracker->flight.y);
    if (!earlier && is_near_known_cycle(tracker))
        earlier = trail->cycle;
    if (!earlier)
        return false;
    es_orbit *orbit = tracker->orbit;
    orbit->fate = earlier->fate;
    orbit->equilibrium = earlier->equilibrium;
    orbit->period = earlier->period;
    orbit->infected = earlier->infected;
    es_copy(orbit->low, earlier->low, trail->n);
    es_copy(orbit->high, earlier->high, trail->n);
    return true;
}

es_order es_tracker_crossed(es_tracker *tracker)
{
    es_returns *returns = &tracker->returns;
    motion m;
    m.n = tracker->kernel->flow.n;
    if (joins_earlier_orbit(tracker) || ++returns->turns > MAX_TURNS)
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

    weigh(tracker, &m);
 /* The winding has died away, and whatever moves now does not wind. */
 if (m.amplitude < 1e-4) {
   es_tracker_use_section(tracker, (es_section){-1, 0, -1});
   return ES_GO_ON;
 }
    subtract(m.n, returns->history[0], returns->history[1], m.drift);
    m.size = sqrt(inner(m.n, returns->weights, m.drift, m.drift));
    if (spirals_into_focus(tracker, &m, period))
        return es_tracker_land_at(tracker, tracker->section.focus);
    estimate_trend(returns, is_nearly_planar(tracker, m.n, period), &m);
    int crossings = closing_crossings(returns, &m);
    if (crossings)
        return judge_closed(tracker, &m, crossings);
    if (returns->phase == ES_RETURNING && returns->crossings == 1 &&
        distance(m.n, returns->weights, returns->history[0], returns->candidate) > 100 * PUSH)
        returns->phase = ES_SEEKING;
    return accelerate(tracker, &m);
}
