/* A counterexample's depth is its distance from the nearest sets that are not counterexamples,
 * over its distance from the nearest that are. The first distance alone would favour the cube's
 * corners and chance gaps among the reference rows; both grow alike there. */
#include "stats/witness.h"

#include "base/dense.h"

#include <math.h>
#include <stdlib.h>

enum { NEIGHBOURS = 4 };

static size_t count_below(const double *sorted, size_t count, double value, bool or_equal)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (sorted[middle] < value || (or_equal && sorted[middle] == value))
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static void locate(const es_cube *cube, const es_pooled *row, double *point)
{
    for (size_t d = 0; d < cube->dimensions; d++) {
        const double *sorted = cube->sorted + d * cube->count;
        size_t twice_rank = count_below(sorted, cube->count, row->varied[d], false) +
                            count_below(sorted, cube->count, row->varied[d], true);
        point[d] = (double)twice_rank / (2.0 * (double)cube->count);
    }
}

bool es_cube_init(es_cube *cube, const es_tally *tally, int varied_count)
{
    size_t count = es_tally_pool_size(tally, ES_ANY_ROW);
    size_t dimensions = (size_t)varied_count;
    *cube = (es_cube){.tally = tally, .dimensions = dimensions, .count = count};
    cube->sorted = calloc(count * dimensions + 1, sizeof(double));
    cube->points = calloc(count * dimensions + 1, sizeof(double));
    if (!cube->sorted || !cube->points)
        return false;
    for (size_t d = 0; d < dimensions; d++) {
        for (size_t i = 0; i < count; i++)
            cube->sorted[d * count + i] = es_tally_pooled(tally, ES_ANY_ROW, i)->varied[d];
        qsort(cube->sorted + d * count, count, sizeof(double), es_compare_numbers);
    }
    for (size_t i = 0; i < count; i++)
        locate(cube, es_tally_pooled(tally, ES_ANY_ROW, i), cube->points + i * dimensions);
    return true;
}

void es_cube_free(es_cube *cube)
{
    free(cube->sorted);
    free(cube->points);
}

/* The summed distance to the nearest of `points` but itself; the cube's diagonal for any lacking.
 */
static double distance_to_nearest(const double *point, const double *points, size_t count,
                                  size_t dimensions)
{
    double nearest[NEIGHBOURS];
    for (int k = 0; k < NEIGHBOURS; k++)
        nearest[k] = (double)dimensions;
    for (const double *other = points; other < points + count * dimensions; other += dimensions) {
        double square = 0;
        for (size_t d = 0; d < dimensions; d++)
            square += (point[d] - other[d]) * (point[d] - other[d]);
        if (other == point || square >= nearest[NEIGHBOURS - 1])
            continue;
        int k = NEIGHBOURS - 1;
        for (; k > 0 && nearest[k - 1] > square; k--)
            nearest[k] = nearest[k - 1];
        nearest[k] = square;
    }
    double sum = 0;
    for (int k = 0; k < NEIGHBOURS; k++)
        sum += sqrt(nearest[k]);
    return sum;
}

typedef struct {
    double depth;
    const es_pooled *row;
} candidate;

static int by_depth(const void *a, const void *b)
{
    const candidate *first = a;
    const candidate *second = b;
    int order = es_compare_numbers(&second->depth, &first->depth);
    return order ? order : (first->row > second->row) - (first->row < second->row);
}

bool es_rank_witnesses(const es_cube *cube, int claim, const es_pooled *ranked[ES_FAILURE_POOL])
{
    const es_tally *tally = cube->tally;
    size_t dimensions = cube->dimensions;
    size_t failing = es_tally_pool_size(tally, claim);
    double *inside = calloc((failing + cube->count) * dimensions + 1, sizeof *inside);
    if (!inside)
        return false;
    for (size_t i = 0; i < failing; i++)
        locate(cube, es_tally_pooled(tally, claim, i), inside + i * dimensions);
    double *outside = inside + failing * dimensions;
    size_t others = 0;
    for (size_t i = 0; i < cube->count; i++)
        if (es_tally_verdict(tally, es_tally_pooled(tally, ES_ANY_ROW, i), claim) !=
            ES_COUNTEREXAMPLE)
            for (size_t d = 0, at = others++ * dimensions; d < dimensions; d++)
                outside[at + d] = cube->points[i * dimensions + d];

    /* Without this floor, a chance cluster of counterexamples would pass for depth. */
    double typical = 1e-9;
    double near[ES_FAILURE_POOL];
    for (size_t i = 0; i < failing; i++) {
        near[i] = distance_to_nearest(inside + i * dimensions, inside, failing, dimensions);
        typical += near[i] / (double)failing;
    }
    candidate candidates[ES_FAILURE_POOL];
    for (size_t i = 0; i < failing; i++) {
        double far = distance_to_nearest(inside + i * dimensions, outside, others, dimensions);
        candidates[i] =
            (candidate){far / (near[i] + typical / 2), es_tally_pooled(tally, claim, i)};
    }
    qsort(candidates, failing, sizeof *candidates, by_depth);
    for (size_t i = 0; i < failing; i++)
        ranked[i] = candidates[i].row;
    free(inside);
    return true;
}
