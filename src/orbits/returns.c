/* Decides from the return map whether an orbit winds onto a cycle or into a focus. A cycle is a
 * fixed point whose multiplier has been measured below one, clear of the integration's error. */
#include "orbits/tracker.h"

/* Relative to the orbit's swing. */
#define CLOSE 1e-5
#define PUSH 1e-3

#define TIGHTEST 1e-13
/* The error of one turn, in tolerances of one step. */
#define TURN_ERROR 100

/* After one orbit has used them all, the set is undecided unless another ends elsewhere soon. */
enum { MAX_TURNS = 1500, LATER_TURNS = 200, MAX_STRIDE = 48 };
/* Chaos in narrow bands closes by chance, but not for this many periods in a row. */
enum { STEADY_PERIODS = 12 };

static double distance(const es_return_map *map, const double *a, const double *b)
{
    return es_weighted_distance(map->n, map->weights, a, b);
}

/* Weighs each coordinate by its swing in the last turn, and finds the noise in that measure.
 * Returns the swing across the section, relative to its state. */
static double weigh(es_tracker *tracker, es_motion *motion)
{
    const es_flight *flight = &tracker->flight;
    es_return_map *map = &tracker->returns.map;
    double sizes[ES_MAX_STATES], amplitude = 0;
    for (int i = 0; i < map->n; i++) {
        sizes[i] = es_is_logarithm(tracker, i)
                       ? 1
                       : es_max(fabs(flight->low[i]), fabs(flight->high[i])) +
                             tracker->floor[i] / flight->rtol;
        if (i == flight->section)
            amplitude = es_min((flight->high[i] - flight->low[i]) / sizes[i], 1);
    }
    motion->noise = 0;
    for (int i = 0; i < map->n; i++) {
        /* A coordinate that hardly takes part must not be measured by its own tiny swing. */
        double swing = es_max(flight->high[i] - flight->low[i], 0.2 * amplitude * sizes[i]);
        /* Nor does a deep trough make a difference near the peak small. */
        if (es_is_logarithm(tracker, i))
            swing = es_min(swing, 8 + flight->high[i] - flight->y[i]);
        double depth = es_is_logarithm(tracker, i) ? tracker->floor[i] - flight->high[i] : 0;
        bool vanishing = depth > 25 && flight->y[i] <= map->history[1][i];
        map->weights[i] = vanishing ? 0 : 1 / es_max(swing, depth);
        if (i != flight->section)
            motion->noise =
                es_max(motion->noise, TURN_ERROR * flight->rtol * sizes[i] * map->weights[i]);
    }
    return amplitude;
}

/* Whether all directions but the winding ones die away within a turn, as they do at the focus. */
static bool is_nearly_planar(const es_tracker *tracker, int n, double period)
{
    if (n == 2 || tracker->section.focus < 0)
        return n == 2;
    return tracker->portrait->atlas->entries[tracker->section.focus].eigenvalues[2].re * period <
           -4;
}

static es_order moved(es_tracker *tracker)
{
    tracker->flight.y[tracker->flight.section] = tracker->flight.level;
    es_return_map_restart(&tracker->returns.map, tracker->flight.y);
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
        tracker->floor[i] *= es_is_logarithm(tracker, i) ? 1 : factor;
    tracker->returns.phase = ES_SEEKING;
    return moved(tracker);
}

/* A state that must stay positive falls geometrically. */
static es_order jump(es_tracker *tracker, const double *move)
{
    const es_system *system = tracker->portrait->setting->system;
    double *y = tracker->flight.y;
    es_copy(tracker->returns.origin, y, system->n);
    tracker->returns.origin_step = tracker->flight.h;
    tracker->returns.astray = true;
    for (int i = 0; i < system->n; i++) {
        bool positive = (system->nonnegative >> i & 1) && !es_is_logarithm(tracker, i) && y[i] > 0;
        y[i] += positive && move[i] < -0.01 * y[i] ? y[i] * expm1(move[i] / y[i]) : move[i];
    }
    return moved(tracker);
}

es_order es_tracker_take_back(es_tracker *tracker)
{
    es_returns *returns = &tracker->returns;
    es_orbit *orbit = tracker->orbit;
    double daring = returns->map.daring / 4;
    orbit->fate = ES_FATE_UNDECIDED;
    orbit->equilibrium = -1;
    orbit->infected = orbit->handed_off = false;
    if (daring < 1e-4)
        return ES_LAND;
    es_copy(tracker->flight.y, returns->origin, returns->map.n);
    tracker->flight.h = returns->origin_step;
    tracker->flight.t = returns->last_time;
    es_tracker_use_section(tracker, tracker->section);
    returns->map.daring = daring;
    return moved(tracker);
}

/* Measures the multiplier by pushing away from the middle, the way in which a spiral is slow. */
static es_order push(es_tracker *tracker, const es_motion *motion, int crossings)
{
    const es_flight *flight = &tracker->flight;
    es_returns *returns = &tracker->returns;
    es_return_map *map = &returns->map;
    double move[ES_MAX_STATES] = {0};
    for (int i = 0; i < map->n; i++) {
        double offset = flight->y[i] - (flight->low[i] + flight->high[i]) / 2;
        bool free = map->weights[i] > 0 && i != flight->section;
        move[i] = free ? offset + copysign(0.01 / map->weights[i], offset) : 0;
    }
    double share = map->daring * PUSH / es_weighted_length(map->n, map->weights, move);
    for (int i = 0; i < map->n; i++)
        move[i] *= share;
    es_copy(returns->candidate, flight->y, map->n);
    returns->phase = ES_RETURNING;
    returns->pushed_at = returns->laps;
    returns->closed = 0;
    returns->crossings = crossings;
    es_return_map_drop_anchor(map, motion);
    map->has_anchor = crossings == 1;
    map->slope = 0;
    return jump(tracker, move);
}

/* Whether two turns, at clearly different radii, shrank and took as long as the linear flow says.
 * Then the nonlinear terms are too weak to hold up a cycle further in. */
static bool spirals_into_focus(es_tracker *tracker, const es_motion *motion, double period)
{
    es_returns *returns = &tracker->returns;
    const es_return_map *map = &returns->map;
    if (tracker->section.focus < 0)
        return false;
    const es_equilibrium *e = &tracker->portrait->atlas->entries[tracker->section.focus];
    const es_eigenvalue *rotation = es_leading_rotation(map->n, e);
    if (e->linear != ES_STABLE || !rotation)
        return false;
    double centre[ES_MAX_STATES], weights[ES_MAX_STATES], radius = 0;
    bool agrees = fabs(period * rotation->im / (2 * M_PI) - 1) < 0.1;
    if (agrees) {
        es_kernel_to_coordinates(tracker->kernel, e->x, centre);
        for (int i = 0; i < map->n; i++)
            weights[i] =
                (map->weights[i] > 0) /
                (es_is_logarithm(tracker, i) ? 1 : es_portrait_size(tracker->portrait, e->x, i));
        radius = es_weighted_distance(map->n, weights, map->history[0], centre);
        double decay = log(radius / es_weighted_distance(map->n, weights, map->history[1], centre));
        double expected = 2 * M_PI * rotation->re / rotation->im;
        agrees = fabs(decay / expected - 1) < 0.3 && motion->size > 3 * motion->noise;
    }
    if (!agrees || returns->linear_radius == 0)
        returns->linear_radius = agrees ? radius : 0;
    return agrees && radius < returns->linear_radius / 1.3;
}

/* Just short of a Hopf point a spiral decays too slowly to be timed, and the trap is minute. But a
 * map that contracts has brought the orbit here, all but to the focus. */
static bool has_shrunk_onto_focus(const es_tracker *tracker)
{
    const es_portrait *portrait = tracker->portrait;
    int focus = tracker->section.focus;
    if (focus < 0 || portrait->atlas->entries[focus].linear != ES_STABLE ||
        !(tracker->returns.map.slope < 0))
        return false;
    double x[ES_MAX_STATES];
    es_kernel_to_states(tracker->kernel, tracker->flight.y, x);
    return es_portrait_distance(portrait, focus, x) < 1e-3 * es_portrait_clearance(portrait, focus);
}

es_order es_tracker_land_on_cycle(es_tracker *tracker, double period, const double *weights)
{
    const es_flight *flight = &tracker->flight;
    const es_portrait *portrait = tracker->portrait;
    es_orbit *orbit = tracker->orbit;
    orbit->fate = ES_FATE_CYCLE;
    orbit->period = period;
    es_kernel_to_states(tracker->kernel, flight->low, orbit->low);
    es_kernel_to_states(tracker->kernel, flight->high, orbit->high);
    for (int i = 0; i < tracker->kernel->flow.n; i++) {
        if (weights[i] == 0 || es_max(orbit->high[i], -orbit->low[i]) < 1e-7 * portrait->typical[i])
            orbit->low[i] = orbit->high[i] = 0;
        /* A real dip below zero would have ended the orbit, so this one is the solver's error. */
        if ((portrait->setting->system->nonnegative >> i & 1) && orbit->start[i] >= 0)
            orbit->low[i] = es_max(orbit->low[i], 0);
        orbit->infected |= (portrait->setting->system->infected >> i & 1) && orbit->high[i] > 0;
    }
    return ES_LAND;
}

/* One more period, with the extremes located. The period can be sensitive to what is left of the
 * gap, so that is closed first. */
static es_order start_measuring(es_tracker *tracker, const es_motion *motion, int crossings)
{
    es_returns *returns = &tracker->returns;
    double move[ES_MAX_STATES];
    returns->phase = ES_MEASURING;
    returns->crossings = crossings;
    returns->measured_from = tracker->flight.t;
    tracker->flight.turning = es_all_states(returns->map.n);
    if (crossings > 1)
        return ES_GO_ON;
    es_return_map_remainder(&returns->map, motion, move);
    return jump(tracker, move);
}

static es_order finish_measuring(es_tracker *tracker)
{
    const es_return_map *map = &tracker->returns.map;
    es_trail *trail = tracker->trail;
    if (trail && !trail->cycle && !trail->baffled) {
        trail->cycle = tracker->orbit;
        trail->cycle_section = tracker->section;
        es_copy(trail->cycle_point, tracker->flight.y, map->n);
        es_copy(trail->cycle_weights, map->weights, map->n);
    }
    return es_tracker_land_on_cycle(tracker, tracker->flight.t - tracker->returns.measured_from,
                                    map->weights);
}

static es_order go_on_measuring(es_tracker *tracker)
{
    es_returns *returns = &tracker->returns;
    const es_return_map *map = &returns->map;
    if (++returns->measured < returns->crossings)
        return ES_GO_ON;
    if (distance(map, map->history[0], map->history[returns->crossings]) <= 0.05 * PUSH)
        return finish_measuring(tracker);
    es_tracker_use_section(tracker, tracker->section);
    return ES_GO_ON;
}

/* A cycle with a multiplier near -1 is found over two periods, and closes half way. */
static es_order pass_within_lap(es_tracker *tracker)
{
    const es_returns *returns = &tracker->returns;
    bool closes = returns->phase == ES_MEASURING && returns->crossings == 1 &&
                  returns->stride % returns->passed == 0 &&
                  distance(&returns->map, tracker->flight.y, returns->map.history[0]) < 0.5 * PUSH;
    return closes ? finish_measuring(tracker) : ES_GO_ON;
}

/* An orbit that for long has nearly repeated itself every few turns is followed by the map of that
 * many, for which leaps work. */
static void change_stride(es_tracker *tracker)
{
    es_returns *returns = &tracker->returns;
    int stride = returns->stride * es_return_map_near_period(&returns->map);
    const es_return_map *map = &returns->map;
    bool converging =
        distance(map, map->history[0], map->history[1]) <
        0.5 * distance(map, map->history[map->length - 2], map->history[map->length - 1]);
    if (stride == 0 && (returns->stride == 1 || converging))
        return;
    es_tracker_use_section(tracker, tracker->section);
    returns->stride = stride > 0 && stride <= MAX_STRIDE ? stride : 1;
    es_return_map_add(&returns->map, tracker->flight.y);
}

/* How many crossings bring the orbit back to where it is now, or 0. */
static int closing_crossings(const es_return_map *map, const es_motion *motion)
{
    if (motion->size <= motion->noise ||
        (motion->shrinking && motion->size <= CLOSE * es_min(motion->change, 1)))
        return 1;
    for (int k = 2; k < map->length; k++) {
        if (distance(map, map->history[0], map->history[k]) > es_max(motion->noise, 0.1 * CLOSE))
            continue;
        /* A cycle with a multiplier near -1 looks twice as long while it is being approached. */
        for (int part = 1; part <= k / 2; part++)
            if (k % part == 0 && distance(map, map->history[0], map->history[part]) < PUSH)
                return 0;
        return k;
    }
    return 0;
}

static es_order leap(es_tracker *tracker, const es_motion *motion)
{
    double move[ES_MAX_STATES];
    if (!es_return_map_leap(&tracker->returns.map, motion, move))
        return ES_GO_ON;
    if (motion->slow)
        tracker->returns.phase = ES_SEEKING;
    return jump(tracker, move);
}

/* The slope is known, so the displacement tells how far the fixed point is. */
static es_order follow_slow_map(es_tracker *tracker, const es_motion *motion)
{
    double pull = -tracker->returns.map.slope;
    if (motion->size > es_max(CLOSE * pull, motion->noise))
        return leap(tracker, motion);
    /* The slope may date from far away. */
    if (pull < 0 && tracker->returns.phase == ES_SEEKING)
        return push(tracker, motion, 1);
    return motion->noise > 0.2 * PUSH * pull ? tighten(tracker)
                                             : start_measuring(tracker, motion, 1);
}

/* An orbit that closes is pushed off, and must come back. */
static es_order follow_fast_map(es_tracker *tracker, const es_motion *motion)
{
    es_returns *returns = &tracker->returns;
    const es_return_map *map = &returns->map;
    int crossings = motion->clean > 0 ? closing_crossings(map, motion) : 0;
    if (crossings && motion->noise > CLOSE)
        return tighten(tracker);
    if (returns->phase == ES_SEEKING)
        return crossings ? push(tracker, motion, crossings) : leap(tracker, motion);
    if ((returns->laps - returns->pushed_at) % returns->crossings != 0)
        return ES_GO_ON;
    double away = distance(map, map->history[0], returns->candidate);
    returns->closed = crossings && away <= 0.1 * map->daring * PUSH ? returns->closed + 1 : 0;
    if (returns->closed >= (crossings * returns->stride > 1 ? STEADY_PERIODS : 1))
        return start_measuring(tracker, motion, crossings);
    if (returns->closed)
        return ES_GO_ON;
    if (crossings == 1 && motion->size <= motion->noise && motion->clean >= 2)
        return tighten(tracker);
    if (away > 100 * PUSH || (crossings > 1 && map->length == ES_RETURN_HISTORY))
        returns->phase = ES_SEEKING;
    return crossings ? ES_GO_ON : leap(tracker, motion);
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
    return es_weighted_distance(trail->n, trail->cycle_weights, tracker->flight.y,
                                trail->cycle_point) < PUSH;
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
    es_return_map *map = &returns->map;
    returns->astray = false;
    if (joins_earlier_orbit(tracker))
        return ES_LAND;
    if (++returns->turns > (tracker->trail && tracker->trail->baffled ? LATER_TURNS : MAX_TURNS)) {
        if (tracker->trail)
            tracker->trail->baffled = true;
        return ES_LAND;
    }
    if (++returns->passed < returns->stride)
        return pass_within_lap(tracker);
    returns->passed = 0;
    returns->laps++;
    es_return_map_add(map, tracker->flight.y);
    double period = tracker->flight.t - returns->last_time;
    returns->last_time = tracker->flight.t;
    if (map->length == 1)
        return ES_GO_ON;
    if (returns->phase == ES_MEASURING)
        return go_on_measuring(tracker);

    es_motion motion;
    /* Once the winding has died away, whatever still moves does not wind. */
    if (weigh(tracker, &motion) < 1e-4) {
        if (has_shrunk_onto_focus(tracker))
            return es_tracker_land_at(tracker, tracker->section.focus);
        es_tracker_use_section(tracker, ES_NO_SECTION);
        return ES_GO_ON;
    }
    es_return_map_read(map, is_nearly_planar(tracker, map->n, period), &motion);
    if (motion.clean > 0 && spirals_into_focus(tracker, &motion, period))
        return es_tracker_land_at(tracker, tracker->section.focus);
    if (motion.slow)
        return follow_slow_map(tracker, &motion);
    /* A map that is known to be slow must not pass for closed while a fast direction settles. */
    bool known_slow = map->slope != 0 && fabs(map->slope) < 0.5 && map->length < 16;
    es_order order = known_slow ? ES_GO_ON : follow_fast_map(tracker, &motion);
    if (order == ES_GO_ON && returns->phase != ES_MEASURING && !returns->closed &&
        map->length == ES_RETURN_HISTORY)
        change_stride(tracker);
    return order;
}
