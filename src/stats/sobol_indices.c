/* With a, b and c_j the outputs of a block, and V the variance of all a and b:
 *
 *     S1_j = mean((b - mean) (c_j - a)) / V     Saltelli's estimator
 *     ST_j = mean((c_j - a)^2 / 2) / V          Jansen's estimator
 *
 * Each is a ratio of two means over blocks, so the delta method gives its interval from running
 * sums, where a bootstrap would have to keep the rows. */
#include "stats/sobol_indices.h"

#include "base/dense.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

/* Sums over blocks of a numerator g, with h the block's contribution to V. */
typedef struct {
    long double g, gg, gh;
} ratio_sums;

typedef struct {
    int count;
    /* First pass. Values are taken relative to the first one, so a huge mean costs no digits. */
    es_series_spread spread;
    double origin;
    long double sum_all, sum_ends;
    /* Second pass, in units of the range, so that fourth powers neither overflow nor vanish. */
    double range, mean_all, mean_ends;
    long double h, hh;
    ratio_sums first[ES_MAX_PARAMETERS], total[ES_MAX_PARAMETERS];
    double piece[ES_SERIES_PIECE];
} accumulator;

static void add_to_means(accumulator *sums, const double *block)
{
    if (sums->spread.count == 0)
        sums->origin = block[0];
    for (int i = 0; i < sums->count + 2; i++) {
        es_series_spread_add(&sums->spread, block[i]);
        sums->sum_all += block[i] - sums->origin;
    }
    sums->sum_ends += (block[0] - sums->origin) + (block[sums->count + 1] - sums->origin);
}

static void add_ratio(ratio_sums *sums, double g, double h)
{
    sums->g += g;
    sums->gg += g * g;
    sums->gh += g * h;
}

static void add_to_indices(accumulator *sums, const double *block)
{
    double a = (block[0] - sums->origin) / sums->range - sums->mean_ends;
    double b = (block[sums->count + 1] - sums->origin) / sums->range - sums->mean_ends;
    double h = (a * a + b * b) / 2;
    sums->h += h;
    sums->hh += h * h;
    for (int j = 0; j < sums->count; j++) {
        double change = (block[1 + j] - block[0]) / sums->range;
        add_ratio(&sums->first[j], (b + sums->mean_ends - sums->mean_all) * change, h);
        add_ratio(&sums->total[j], change * change / 2, h);
    }
}

static es_status visit_whole_blocks(es_series output, uint64_t blocks, accumulator *sums,
                                    void (*visit)(accumulator *, const double *), es_error *err)
{
    size_t width = (size_t)sums->count + 2;
    size_t at_once = ES_SERIES_PIECE / width;
    for (uint64_t first = 0; first < blocks; first += at_once) {
        size_t count = blocks - first < at_once ? (size_t)(blocks - first) : at_once;
        ES_TRY(output.read(output.source, first * width, count * width, sums->piece, err));
        for (size_t b = 0; b < count; b++)
            if (es_all_finite(sums->piece + b * width, (int)width))
                visit(sums, sums->piece + b * width);
    }
    return ES_OK;
}

static es_estimate ratio(const accumulator *sums, const ratio_sums *top, double blocks)
{
    long double value = top->g / sums->h;
    /* The sum of (g - value * h)^2 over the blocks. */
    long double scatter = top->gg - 2 * value * top->gh + value * value * sums->hh;
    long double error = sqrtl(fmaxl(scatter, 0) * blocks / (blocks - 1)) / sums->h;
    long double reach = gsl_cdf_tdist_Pinv(0.975, blocks - 1) * error;
    return (es_estimate){(double)value, (double)(value - reach), (double)(value + reach)};
}

static es_status estimate(es_series output, uint64_t blocks, accumulator *sums,
                          es_sobol_indices *result, es_error *err)
{
    ES_TRY(visit_whole_blocks(output, blocks, sums, add_to_means, err));
    result->used = sums->spread.count / ((uint64_t)sums->count + 2);
    result->dropped = blocks - result->used;
    result->constant = es_series_spread_is_constant(&sums->spread);
    if (result->constant || result->used < 2)
        return ES_OK;

    sums->range = sums->spread.max - sums->spread.min;
    sums->mean_all = (double)(sums->sum_all / sums->spread.count / sums->range);
    sums->mean_ends = (double)(sums->sum_ends / (2 * result->used) / sums->range);
    ES_TRY(visit_whole_blocks(output, blocks, sums, add_to_indices, err));
    /* A rare event may show in no row of A or B, which leaves no variance to share out. */
    for (int j = 0; j < sums->count && sums->h > 0; j++) {
        result->first[j] = ratio(sums, &sums->first[j], (double)result->used);
        result->total[j] = ratio(sums, &sums->total[j], (double)result->used);
    }
    return ES_OK;
}

es_status es_sobol_indices_estimate(es_series output, int count, uint64_t blocks,
                                    es_sobol_indices *result, es_error *err)
{
    *result = (es_sobol_indices){0};
    for (int j = 0; j < count; j++)
        result->first[j] = result->total[j] = (es_estimate){NAN, NAN, NAN};
    accumulator *sums = calloc(1, sizeof *sums);
    if (!sums)
        return es_fail_memory(err);
    sums->count = count;
    es_status status = estimate(output, blocks, sums, result, err);
    free(sums);
    return status;
}
