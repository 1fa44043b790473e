#include "base/hash.h"
#include "stats/prcc.h"
#include "stats/ranks.h"
#include "stats/sobol_indices.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum { PARAMETERS = 3, WIDTH = PARAMETERS + 2, ROWS = 2000, BLOCKS = 20000 };

#define assert_near(a, b, tolerance) assert_true(fabs((a) - (b)) <= (tolerance))

typedef double (*function)(const double *x);

static double uniform(uint64_t row, uint64_t column)
{
    return es_hash_unit(es_hash_word(es_hash_word(7, row), column));
}

static es_status read_array(const void *source, uint64_t first, size_t count, double *values,
                            es_error *err)
{
    (void)err;
    memcpy(values, (const double *)source + first, count * sizeof *values);
    return ES_OK;
}

static es_prcc_result prcc_of(double x[][ROWS], int count, const double *y, uint64_t rows)
{
    es_series columns[PARAMETERS];
    for (int j = 0; j < count; j++)
        columns[j] = (es_series){read_array, x[j]};
    es_prcc *prcc = NULL;
    es_prcc_result result;
    assert_int_equal(es_prcc_create(columns, count, rows, 1, &prcc, NULL), ES_OK);
    /* An output with no gaps comes first, so that ranks kept from it would be noticed. */
    assert_int_equal(es_prcc_estimate(prcc, columns[0], &result, NULL), ES_OK);
    assert_int_equal(es_prcc_estimate(prcc, (es_series){read_array, y}, &result, NULL), ES_OK);
    es_prcc_destroy(prcc);
    return result;
}

static es_prcc_result prcc_of_function(function f)
{
    static double x[PARAMETERS][ROWS];
    static double y[ROWS];
    for (int i = 0; i < ROWS; i++) {
        double point[PARAMETERS];
        for (int j = 0; j < PARAMETERS; j++)
            point[j] = x[j][i] = uniform(i, j);
        y[i] = f(point);
    }
    return prcc_of(x, PARAMETERS, y, ROWS);
}

static es_sobol_indices sobol_of(function f, double offset, double scale)
{
    static double y[BLOCKS * WIDTH];
    for (int row = 0; row < BLOCKS * WIDTH; row++) {
        double point[PARAMETERS];
        for (int j = 0; j < PARAMETERS; j++) {
            bool from_b = row % WIDTH == j + 1 || row % WIDTH == WIDTH - 1;
            point[j] = uniform(row / WIDTH, from_b ? PARAMETERS + j : j);
        }
        y[row] = offset + scale * f(point);
    }
    es_sobol_indices result;
    es_series column = {read_array, y};
    assert_int_equal(es_sobol_indices_estimate(column, PARAMETERS, BLOCKS, &result, NULL), ES_OK);
    return result;
}

static double linear(const double *x)
{
    return x[0] + 2 * x[1];
}

static double first_only(const double *x)
{
    return exp(x[0]);
}

static double valley(const double *x)
{
    return x[0] + fabs(x[1] - 0.4);
}

static double threshold(const double *x)
{
    return fmax(0, x[0] - x[1]);
}

static double gaps(const double *x)
{
    return x[2] < 0.1 ? NAN : linear(x);
}

static double one_up_to_rounding(const double *x)
{
    return sin(x[0]) * sin(x[0]) + cos(x[0]) * cos(x[0]);
}

static double zero_up_to_rounding(const double *x)
{
    return (exp(x[0]) + x[1]) - exp(x[0]) - x[1];
}

static double truly_tiny(const double *x)
{
    return 1e-30 * linear(x);
}

static void ranks_match_counting(void **state)
{
    (void)state;
    enum { COUNT = 6000 };
    static double values[COUNT];
    static es_ranked items[COUNT];
    static es_ranked scratch[COUNT];
    static int32_t ranks[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) {
        double u = uniform(i, 0);
        double kinds[] = {u, -exp(1400 * u - 700), floor(9 * u), 1 + 1e-13 * u, 0.0, -0.0};
        values[i] = kinds[i % 6];
        items[i] = (es_ranked){es_rank_key(values[i]), i};
    }
    size_t tied = es_rank(items, scratch, COUNT, ranks);
    for (int i = 0; i < COUNT; i++) {
        int below = 0;
        int above = 0;
        for (int l = 0; l < COUNT; l++) {
            below += values[l] < values[i];
            above += values[l] > values[i];
        }
        assert_int_equal(ranks[i], below - above);
        tied -= below + above < COUNT - 1;
    }
    assert_int_equal(tied, 0);
}

static void prcc_matches_the_formula_for_one_covariate(void **state)
{
    (void)state;
    static double x[2][ROWS] = {{1, 2, 9, 3, 4, 5, 6}, {2, 1, 9, 4, 3, 6, 5}};
    const double y[] = {1, 3, NAN, 2, 6, 4, 5};
    /* Spearman's 1 - 6 sum(d^2) / (n^3 - n) for the six whole rows. */
    double r01 = 1 - 6.0 / 35;
    double r0y = 1 - 8.0 / 35;
    double r1y = 1 - 22.0 / 35;
    double expected = (r0y - r01 * r1y) / sqrt((1 - r01 * r01) * (1 - r1y * r1y));
    es_prcc_result result = prcc_of(x, 2, y, 7);
    assert_int_equal(result.used, 6);
    assert_int_equal(result.freedom, 3);
    assert_near(result.prcc[0].value, expected, 1e-14);
    assert_near(result.prcc[0].low, tanh(atanh(expected) - 1.959963984540054 / sqrt(2)), 1e-12);
}

static void prcc_is_undefined_where_the_others_explain_everything(void **state)
{
    (void)state;
    es_prcc_result result = prcc_of_function(first_only);
    assert_near(result.prcc[0].value, 1, 1e-14);
    assert_true(isnan(result.prcc[1].value) && isnan(result.prcc[2].value));

    static double x[3][ROWS] = {{1, 2, 3, 4, 5, 6}, {2, 4, 6, 8, 10, 12}, {2, 1, 4, 3, 6, 5}};
    result = prcc_of(x, 3, (const double[]){1, 3, 2, 6, 4, 5}, 6);
    assert_true(isnan(result.prcc[0].value) && isnan(result.prcc[1].value));
    assert_true(isfinite(result.prcc[2].value));
    assert_int_equal(result.freedom, 3);
}

static void only_a_turn_is_called_not_monotone(void **state)
{
    (void)state;
    es_prcc_result result = prcc_of_function(valley);
    assert_true(!result.not_monotone[0] && result.not_monotone[1] && !result.not_monotone[2]);
    result = prcc_of_function(threshold);
    assert_true(!result.not_monotone[0] && !result.not_monotone[1] && !result.not_monotone[2]);
    assert_near((double)result.tied / ROWS, 0.5, 0.05);
}

static void rounding_is_constant_and_a_tiny_output_is_not(void **state)
{
    (void)state;
    assert_true(prcc_of_function(one_up_to_rounding).constant);
    assert_true(prcc_of_function(zero_up_to_rounding).constant);
    assert_false(prcc_of_function(truly_tiny).constant);
    es_sobol_indices result = sobol_of(one_up_to_rounding, 0, 1);
    assert_true(result.constant && isnan(result.first[0].value));
}

static void sobol_indices_of_a_sum_at_any_offset_and_scale(void **state)
{
    (void)state;
    const double shares[] = {0.2, 0.8, 0};
    es_sobol_indices plain = sobol_of(linear, 0, 1);
    es_sobol_indices others[] = {sobol_of(linear, 1e10, 1), sobol_of(linear, 0, 1e200),
                                 sobol_of(linear, 0, 1e-200)};
    for (int j = 0; j < PARAMETERS; j++) {
        assert_near(plain.first[j].value, shares[j], plain.first[j].high - plain.first[j].low);
        assert_near(plain.total[j].value, shares[j], plain.total[j].high - plain.total[j].low);
        assert_true(plain.first[j].high - plain.first[j].low < 0.04);
        for (int l = 0; l < 3; l++) {
            assert_near(others[l].first[j].value, plain.first[j].value, 1e-7);
            assert_near(others[l].total[j].high, plain.total[j].high, 1e-7);
        }
    }
}

static void sobol_drops_whole_blocks(void **state)
{
    (void)state;
    es_sobol_indices result = sobol_of(gaps, 0, 1);
    assert_int_equal(result.used + result.dropped, BLOCKS);
    assert_near((double)result.dropped / BLOCKS, 1 - 0.9 * 0.9, 0.01);
    assert_near(result.total[1].value, 0.8, 0.03);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_match_counting),
        cmocka_unit_test(prcc_matches_the_formula_for_one_covariate),
        cmocka_unit_test(prcc_is_undefined_where_the_others_explain_everything),
        cmocka_unit_test(only_a_turn_is_called_not_monotone),
        cmocka_unit_test(rounding_is_constant_and_a_tiny_output_is_not),
        cmocka_unit_test(sobol_indices_of_a_sum_at_any_offset_and_scale),
        cmocka_unit_test(sobol_drops_whole_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
