#include "orbits/return_map.h"

#include <math.h>

/* The longest leap, relative to the swing; and before any slope is known. */
#define TRUST 0.25
#define BLIND_TRUST 0.1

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

static void scale(int n, double factor, const double *a, double *product)
{
    for (int i = 0; i < n; i++)
        product[i] = factor * a[i];
}

double es_weighted_length(int n, const double *weights, const double *a)
{
    return sqrt(inner(n, weights, a, a));
}

double es_weighted_distance(int n, const double *weights, const double *a, const double *b)
{
    double gap[ES_MAX_STATES];
    subtract(n, a, b, gap);
    return es_weighted_length(n, weights, gap);
}

void es_return_map_clear(es_return_map *map, int n)
{
    map->n = n;
    map->length = 0;
    map->jumped = map->has_anchor = false;
    map->slope = 0;
    map->daring = 1;
    map->last_change = NAN;
}

void es_return_map_restart(es_return_map *map, const double *y)
{
    es_copy(map->history[0], y, map->n);
    map->length = 1;
    map->jumped = true;
    map->last_change = NAN;
}

void es_return_map_add(es_return_map *map, const double *y)
{
    map->length += map->length < ES_RETURN_HISTORY;
    for (int k = map->length - 1; k >= 0; k--)
        for (int i = 0; i < map->n; i++)
            map->history[k][i] = k ? map->history[k - 1][i] : y[i];
}

static void compare_last_turns(es_return_map *map, bool nearly_planar, es_motion *motion)
{
    int n = map->n;
    double before[ES_MAX_STATES], change[ES_MAX_STATES];
    subtract(n, map->history[1], map->history[2], before);
    subtract(n, motion->drift, before, change);
    double previous = es_weighted_length(n, map->weights, before);
    double difference = es_weighted_length(n, map->weights, change);
    motion->steady = inner(n, map->weights, motion->drift, before) > 0;
    if (difference > motion->noise) {
        motion->change = difference / previous;
        motion->shrinking = motion->size < previous;
        double across = fabs(motion->size - previous) / difference;
        motion->settling = n > 2 && (across < 0.8 || motion->change < 0.8 * map->last_change ||
                                     (!nearly_planar && isnan(map->last_change)));
    }
    map->last_change = motion->change;
}

static void compare_across_jump(es_return_map *map, const es_motion *motion)
{
    int n = map->n;
    double change[ES_MAX_STATES], travel[ES_MAX_STATES];
    subtract(n, motion->drift, map->anchor_drift, change);
    subtract(n, map->history[1], map->anchor, travel);
    double length = es_weighted_length(n, map->weights, travel);
    double along = inner(n, map->weights, change, travel) / length;
    if (fabs(along) > motion->noise + map->anchor_noise && length > 20 * motion->noise) {
        map->slope = along / length;
        es_copy(map->axis, travel, n);
    }
}

/* Beyond the plane, the first turn after a jump mostly falls back onto the curve, and is ignored.
 */
void es_return_map_read(es_return_map *map, bool nearly_planar, es_motion *motion)
{
    int n = map->n;
    subtract(n, map->history[0], map->history[1], motion->drift);
    motion->size = es_weighted_length(n, map->weights, motion->drift);
    motion->clean = map->length - 1 - (map->jumped && n > 2);
    motion->change = NAN;
    motion->shrinking = motion->steady = motion->settling = false;
    if (motion->clean >= 2)
        compare_last_turns(map, nearly_planar, motion);
    motion->slow = motion->clean >= (nearly_planar ? 1 : 2) && !(motion->change > 0.5) &&
                   (nearly_planar || !motion->settling || motion->change < 0.003);
    if (map->has_anchor && motion->slow)
        compare_across_jump(map, motion);
    motion->slow &= map->slope != 0 && fabs(map->slope) < 0.5 &&
                    !(motion->change > 3 * fabs(map->slope) + 0.02);
    if (!motion->slow)
        return;
    scale(n, 1 / es_weighted_length(n, map->weights, map->axis), map->axis, map->axis);
    double along = inner(n, map->weights, motion->drift, map->axis);
    motion->slow = fabs(along) > 0.9 * motion->size || motion->size <= motion->noise;
}

int es_return_map_near_period(const es_return_map *map)
{
    const double(*points)[ES_MAX_STATES] = map->history;
    double nearest = es_weighted_distance(map->n, map->weights, points[0], points[1]);
    for (int k = 2; 2 * k < map->length; k++) {
        double gap = es_weighted_distance(map->n, map->weights, points[0], points[k]);
        if (gap < 0.1 * nearest &&
            es_weighted_distance(map->n, map->weights, points[k], points[2 * k]) < 0.2 * nearest)
            return k;
        nearest = es_min(nearest, gap);
    }
    return 0;
}

void es_return_map_drop_anchor(es_return_map *map, const es_motion *motion)
{
    es_copy(map->anchor, map->history[1], map->n);
    es_copy(map->anchor_drift, motion->drift, map->n);
    map->anchor_noise = motion->noise;
    map->has_anchor = true;
}

/* Secant steps within a trust radius; they do not overshoot a pair of cycles about to merge. */
bool es_return_map_leap(es_return_map *map, const es_motion *motion, double *move)
{
    double turns;
    if (motion->slow) {
        double along = inner(map->n, map->weights, motion->drift, map->axis);
        turns = es_min((map->slope < 0 ? 1 : 0.7) / fabs(map->slope),
                       map->daring * TRUST / fabs(along));
        scale(map->n, (turns - 1) * along, map->axis, move);
    } else {
        if (!motion->steady || motion->settling || motion->change > 0.5)
            return false;
        turns = es_min((motion->shrinking ? 1 : 0.7) / motion->change,
                       map->daring * (isnan(motion->change) ? BLIND_TRUST : TRUST) / motion->size);
        scale(map->n, turns - 1, motion->drift, move);
    }
    if (!(turns > (map->n == 2 ? 1.5 : 2.5)))
        return false;
    es_return_map_drop_anchor(map, motion);
    return true;
}

void es_return_map_remainder(const es_return_map *map, const es_motion *motion, double *move)
{
    es_fill(move, 0, map->n);
    if (motion->slow)
        scale(map->n, (-1 / map->slope - 1) * inner(map->n, map->weights, motion->drift, map->axis),
              map->axis, move);
    else if (motion->shrinking && motion->steady && motion->change < 1)
        scale(map->n, 1 / motion->change - 1, motion->drift, move);
}
