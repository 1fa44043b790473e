/* Ranks are whole numbers, so their sums of products are exact and do not depend on the threads.
 * One regression of the output on all parameters then gives every partial correlation. */
#include "stats/prcc.h"

#include "base/hash.h"
#include "stats/ranks.h"

#include <gsl/gsl_cdf.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_COLUMNS = ES_MAX_PARAMETERS + 1, STRETCH = 2048, MAX_BINS = 16, HUGE_PAGE = 2 << 20 };

__extension__ typedef __int128 exact_sum;

/* A share of a sum of squares below this is rounding. */
static const long double NEGLIGIBLE = 1e-15L;

struct es_prcc {
    const es_series *parameters;
    int count; /* column `count` is the output */
    uint64_t rows, block;
    size_t used;
    bool *kept;             /* [row] */
    bool parameters_ranked; /* among the rows now kept */
    es_ranked *items, *scratch;
    int32_t *ranks[MAX_COLUMNS];
    exact_sum products[MAX_COLUMNS][MAX_COLUMNS]; /* lower triangle */
    long double swept[MAX_COLUMNS][MAX_COLUMNS];
    double piece[ES_SERIES_PIECE];
};

/* Sorting scatters over the whole array, so large pages save much address translation. */
static void *allocate_large(size_t bytes)
{
    size_t rounded = (bytes / HUGE_PAGE + 1) * HUGE_PAGE;
    void *memory = aligned_alloc(HUGE_PAGE, rounded);
#ifdef MADV_HUGEPAGE
    if (memory && bytes >= HUGE_PAGE)
        (void)madvise(memory, rounded, MADV_HUGEPAGE);
#endif
    return memory;
}

static bool allocate_arrays(es_prcc *prcc, size_t samples)
{
    prcc->kept = calloc(prcc->rows + 1, sizeof *prcc->kept);
    prcc->items = allocate_large(samples * sizeof *prcc->items);
    prcc->scratch = allocate_large(samples * sizeof *prcc->scratch);
    bool allocated = prcc->kept && prcc->items && prcc->scratch;
    for (int j = 0; allocated && j <= prcc->count; j++) {
        prcc->ranks[j] = allocate_large(samples * sizeof *prcc->ranks[j]);
        allocated = prcc->ranks[j] != NULL;
    }
    return allocated;
}

es_status es_prcc_create(const es_series *parameters, int count, uint64_t rows, uint64_t block,
                         es_prcc **out, es_error *err)
{
    *out = NULL;
    uint64_t samples = block > 1 ? 2 * ((rows + block - 1) / block) : rows;
    double needed = 4.0 * (count + 7) * (double)samples + (double)rows;
    double present = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    if (samples > ES_MAX_RANKED || (present > 0 && needed > present))
        return es_fail(err, ES_ERR_FAILURE,
                       "%" PRIu64 " sets are too many to rank here (%.1f GB of memory); "
                       "use --first N to take the first N",
                       samples, needed / 1e9);
    es_prcc *prcc = calloc(1, sizeof *prcc);
    if (!prcc)
        return es_fail_memory(err);
    prcc->parameters = parameters;
    prcc->count = count;
    prcc->rows = rows;
    prcc->block = block;
    if (!allocate_arrays(prcc, samples)) {
        es_prcc_destroy(prcc);
        return es_fail_memory(err);
    }
    *out = prcc;
    return ES_OK;
}

void es_prcc_destroy(es_prcc *prcc)
{
    if (!prcc)
        return;
    for (int j = 0; j <= prcc->count; j++)
        free(prcc->ranks[j]);
    free(prcc->scratch);
    free(prcc->items);
    free(prcc->kept);
    free(prcc);
}

/* Decides which rows are kept, and leaves their outputs in `items`. */
static es_status load_output(es_prcc *prcc, es_series output, es_series_spread *spread,
                             es_error *err)
{
    prcc->used = 0;
    uint64_t in_block = 0;
    for (uint64_t first = 0; first < prcc->rows; first += ES_SERIES_PIECE) {
        size_t count = es_series_piece(first, prcc->rows);
        ES_TRY(output.read(output.source, first, count, prcc->piece, err));
        for (size_t i = 0; i < count; i++) {
            bool last = in_block + 1 == prcc->block;
            bool keep = (in_block == 0 || last) && isfinite(prcc->piece[i]);
            in_block = last ? 0 : in_block + 1;
            prcc->parameters_ranked &= keep == prcc->kept[first + i];
            prcc->kept[first + i] = keep;
            if (!keep)
                continue;
            es_series_spread_add(spread, prcc->piece[i]);
            prcc->items[prcc->used] = (es_ranked){es_rank_key(prcc->piece[i]), prcc->used};
            prcc->used++;
        }
    }
    return ES_OK;
}

static es_status rank_parameter(es_prcc *prcc, int parameter, es_error *err)
{
    es_series series = prcc->parameters[parameter];
    uint32_t used = 0;
    for (uint64_t first = 0; first < prcc->rows; first += ES_SERIES_PIECE) {
        size_t count = es_series_piece(first, prcc->rows);
        ES_TRY(series.read(series.source, first, count, prcc->piece, err));
        for (size_t i = 0; i < count; i++) {
            if (!prcc->kept[first + i])
                continue;
            prcc->items[used] = (es_ranked){es_rank_key(prcc->piece[i]), used};
            used++;
        }
    }
    es_rank(prcc->items, prcc->scratch, used, prcc->ranks[parameter]);
    return ES_OK;
}

static exact_sum dot(const int32_t *a, const int32_t *b, size_t first, size_t end)
{
    exact_sum sum = 0;
    for (size_t i = first; i < end; i++)
        sum += (exact_sum)((int64_t)a[i] * b[i]);
    return sum;
}

/* Fills the rows of `products` from `from` on, a cache-sized stretch of samples at a time. */
static void multiply_ranks(es_prcc *prcc, int from)
{
#pragma omp parallel for schedule(dynamic) if (prcc->used > 100000)
    for (int j = prcc->count; j >= from; j--) {
        exact_sum sums[MAX_COLUMNS] = {0};
        for (size_t first = 0; first < prcc->used; first += STRETCH) {
            size_t end = first + STRETCH < prcc->used ? first + STRETCH : prcc->used;
            for (int l = 0; l <= j; l++)
                sums[l] += dot(prcc->ranks[j], prcc->ranks[l], first, end);
        }
        memcpy(prcc->products[j], sums, sizeof sums);
    }
}

/* One Gauss-Jordan step in place. Once all regressors are swept, their block holds the inverse,
 * and each other column its coefficients and its residual sum of squares. */
static void sweep(long double matrix[][MAX_COLUMNS], int size, int pivot)
{
    long double scale = 1 / matrix[pivot][pivot];
    matrix[pivot][pivot] = 1;
    for (int l = 0; l < size; l++)
        matrix[pivot][l] *= scale;
    for (int j = 0; j < size; j++) {
        if (j == pivot)
            continue;
        long double factor = matrix[j][pivot];
        matrix[j][pivot] = 0;
        for (int l = 0; l < size; l++)
            matrix[j][l] -= factor * matrix[pivot][l];
    }
}

/* Regresses on each parameter that the earlier ones do not fix; returns how many those are. */
static int regress(es_prcc *prcc, bool *regressor)
{
    int size = prcc->count + 1;
    for (int j = 0; j < size; j++)
        for (int l = 0; l <= j; l++)
            prcc->swept[j][l] = prcc->swept[l][j] = (long double)prcc->products[j][l];
    int regressors = 0;
    for (int j = 0; j < prcc->count; j++) {
        regressor[j] = prcc->swept[j][j] > NEGLIGIBLE * (long double)prcc->products[j][j];
        if (regressor[j])
            sweep(prcc->swept, size, j);
        regressors += regressor[j];
    }
    return regressors;
}

static double partial_correlation(const es_prcc *prcc, const bool *regressor, int j)
{
    if (!regressor[j])
        return NAN;
    /* A parameter that was left out may stand in for this one. */
    for (int l = 0; l < prcc->count; l++)
        if (!regressor[l] && fabsl(prcc->swept[j][l]) > 1e-9L)
            return NAN;
    int y = prcc->count;
    long double slope = prcc->swept[j][y];
    long double explained = slope * slope / prcc->swept[j][j];
    long double left_by_others = explained + fmaxl(prcc->swept[y][y], 0);
    if (left_by_others <= NEGLIGIBLE * (long double)prcc->products[y][y])
        return NAN;
    return (double)copysignl(sqrtl(explained / left_by_others), slope);
}

/* Fisher's z for the interval and Student's t for the p-value. */
static void add_uncertainty(es_prcc_result *result, int j)
{
    double r = result->prcc[j].value;
    double freedom = (double)result->freedom;
    if (isnan(r))
        return;
    double reach = gsl_cdf_ugaussian_Pinv(0.975) / sqrt(freedom - 1);
    result->prcc[j].low = freedom > 1 ? tanh(atanh(r) - reach) : -1;
    result->prcc[j].high = freedom > 1 ? tanh(atanh(r) + reach) : 1;
    double t = fabs(r) * sqrt(freedom / (1 - r * r));
    result->p_value[j] = isinf(t) ? 0 : 2 * gsl_cdf_tdist_Q(t, freedom);
}

typedef struct {
    double count, sum, squares;
} bin;

/* Whether the bins' means show both a rise and a fall that are beyond chance, at least `least`
 * high, and of which the smaller is not dwarfed by the larger. */
static bool rises_and_falls(const bin *bins, double least)
{
    double rise = 0;
    double fall = 0;
    for (const bin *a = bins; a < bins + MAX_BINS; a++)
        for (const bin *b = a + 1; b < bins + MAX_BINS; b++) {
            if (a->count < 10 || b->count < 10)
                continue;
            double mean_a = a->sum / a->count;
            double mean_b = b->sum / b->count;
            double variance = (a->squares / a->count - mean_a * mean_a) / (a->count - 1) +
                              (b->squares / b->count - mean_b * mean_b) / (b->count - 1);
            double step = mean_b - mean_a;
            if (step * step > 25 * variance) {
                rise = fmax(rise, step);
                fall = fmax(fall, -step);
            }
        }
    return fmin(rise, fall) > fmax(least, 0.1 * fmax(rise, fall));
}

/* Bins the output's rank, less the other parameters' linear part, along each parameter's rank. */
static void find_turns(const es_prcc *prcc, const bool *regressor, es_prcc_result *result)
{
    int y = prcc->count;
    double slopes[ES_MAX_PARAMETERS];
    for (int j = 0; j < prcc->count; j++)
        slopes[j] = regressor[j] ? (double)prcc->swept[j][y] : 0;
    /* Only plain turns are of interest, and a million samples show those. */
    size_t stride = prcc->used / 1000000 + 1;
    double used = (double)prcc->used;
    double bins_per_rank = fmin(fmax(floor(used / 25), 3), MAX_BINS) / (2 * used);
    bin bins[ES_MAX_PARAMETERS][MAX_BINS] = {0};
    for (size_t start = 0; start < prcc->used; start += stride) {
        size_t i = start + es_hash_word(0, start) % stride; /* a fixed step could follow a grid */
        if (i >= prcc->used)
            break;
        double residual = prcc->ranks[y][i];
        for (int j = 0; j < prcc->count; j++)
            residual -= slopes[j] * prcc->ranks[j][i];
        for (int j = 0; j < prcc->count; j++) {
            double value = residual + slopes[j] * prcc->ranks[j][i];
            bin *into = &bins[j][(int)((prcc->ranks[j][i] + used) * bins_per_rank)];
            *into = (bin){into->count + 1, into->sum + value, into->squares + value * value};
        }
    }
    double deviation = sqrt((double)prcc->products[y][y] / used);
    for (int j = 0; j < prcc->count; j++)
        result->not_monotone[j] = rises_and_falls(bins[j], 0.05 * deviation);
}

es_status es_prcc_estimate(es_prcc *prcc, es_series output, es_prcc_result *result, es_error *err)
{
    *result = (es_prcc_result){0};
    for (int j = 0; j < prcc->count; j++) {
        result->prcc[j] = (es_estimate){NAN, NAN, NAN};
        result->p_value[j] = NAN;
    }
    ES_TRY(load_output(prcc, output, &result->spread, err));
    result->used = prcc->used;
    result->constant = prcc->used > 1 && es_series_spread_is_constant(&result->spread);
    result->tied = es_rank(prcc->items, prcc->scratch, prcc->used, prcc->ranks[prcc->count]);
    if (result->constant || prcc->used < 3)
        return ES_OK;

    for (int j = 0; j < prcc->count && !prcc->parameters_ranked; j++)
        ES_TRY(rank_parameter(prcc, j, err));
    multiply_ranks(prcc, prcc->parameters_ranked ? prcc->count : 0);
    prcc->parameters_ranked = true;

    bool regressor[ES_MAX_PARAMETERS] = {0};
    result->freedom = (int64_t)prcc->used - 1 - regress(prcc, regressor);
    if (result->freedom < 1)
        return ES_OK;
    for (int j = 0; j < prcc->count; j++) {
        result->prcc[j].value = partial_correlation(prcc, regressor, j);
        add_uncertainty(result, j);
    }
    find_turns(prcc, regressor, result);
    return ES_OK;
}
