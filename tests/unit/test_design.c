#include "input_support.h"

#include "design/design.h"
#include "design/permutation.h"
#include "design/sobol.h"

#include <stdio.h>

enum { BETA, GAMMA, MU, N, WIDTH };

#define BOX                                                                                        \
    "vary: {beta: {uniform: [0, 1]}, gamma: {loguniform: [1, 100]}, mu: {uniform: [2, 4]}}\n"

/* Returns rows of the job's parameters, to be freed. */
static double *sample(const char *text, uint64_t first, size_t count)
{
    es_job *job = job_from(text, NULL);
    es_design *design;
    double *rows = calloc(count * (size_t)job->model->parameter_count, sizeof *rows);
    assert_int_equal(es_design_create(job, &design, NULL), ES_OK);
    assert_true(first + count <= job->samples && es_design_fill(design, first, count, rows));
    es_design_destroy(design);
    es_job_destroy(job);
    return rows;
}

static double share_of_box(const double *row, int column)
{
    return column == BETA ? row[BETA] : column == GAMMA ? log10(row[GAMMA]) / 2 : row[MU] / 2 - 1;
}

static void expect_one_sample_a_stratum(const char *method, size_t size)
{
    char text[200];
    (void)snprintf(text, sizeof text, BOX "method: %s\nsamples: %zu\nseed: %zu", method, size,
                   size);
    double *rows = sample(text, 0, size);
    for (int column = BETA; column <= MU; column++) {
        bool *taken = calloc(size, sizeof *taken);
        for (size_t i = 0; i < size; i++) {
            size_t stratum = (size_t)(share_of_box(rows + i * WIDTH, column) * (double)size);
            if (stratum >= size || taken[stratum])
                fail_msg("%s: column %d has stratum %zu twice", text, column, stratum);
            taken[stratum] = true;
        }
        free(taken);
    }
    free(rows);
}

static void every_column_has_one_sample_in_each_stratum(void **state)
{
    (void)state;
    static const size_t sizes[] = {1000, 65535, 65536, 65537, 300007};
    for (size_t size = 1; size <= 70; size++)
        expect_one_sample_a_stratum("lhs", size);
    for (int i = 0; i < ES_COUNT_OF(sizes); i++)
        expect_one_sample_a_stratum("lhs", sizes[i]);
    expect_one_sample_a_stratum("sobol", 4096);
}

/* Chi-square over 32 x 32 cells: its mean is about 1000 and its deviation 45. */
static double unevenness(const double *rows, size_t count, int column, int other, size_t lag)
{
    double cells[32][32] = {{0}}, expected = (double)(count - lag) / 1024, sum = 0;
    for (size_t i = lag; i < count; i++)
        cells[(int)(32 * share_of_box(rows + i * WIDTH, column))]
             [(int)(32 * share_of_box(rows + (i - lag) * WIDTH, other))]++;
    for (int i = 0; i < 1024; i++)
        sum += pow(cells[i / 32][i % 32] - expected, 2) / expected;
    return sum;
}

static void columns_and_neighbours_are_independent(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        uint64_t first;
    } cases[] = {{BOX "samples: 100000", 0},
                 {BOX "samples: 5e9", 4999900000},
                 {BOX "samples: 1e12", 123456789012},
                 {BOX "samples: 100000\nmethod: random", 0}};
    for (int i = 0; i < ES_COUNT_OF(cases); i++) {
        double *rows = sample(cases[i].text, cases[i].first, 100000);
        for (int column = BETA; column <= MU; column++) {
            expect_near(unevenness(rows, 100000, column, (column + 1) % 3, 0), 1000, 0.22,
                        cases[i].text);
            expect_near(unevenness(rows, 100000, column, column, 1), 1000, 0.22, cases[i].text);
        }
        free(rows);
    }
}

static int compare_indexes(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Among 400,000 values of a random function into 5e9, 16 pairs would collide. */
static void a_huge_permutation_has_no_collision(void **state)
{
    (void)state;
    enum { COUNT = 400000 };
    const uint64_t size = 5000000000;
    es_permutation permutation;
    es_permutation_init(&permutation, size, 7);
    uint64_t *images = calloc(COUNT, sizeof *images);
    for (uint64_t i = 0; i < COUNT; i++)
        images[i] = es_permutation_apply(&permutation, i / 2 + (i % 2 << 32));
    qsort(images, COUNT, sizeof *images, compare_indexes);
    for (int i = 1; i < COUNT; i++)
        assert_true(images[i - 1] < images[i]);
    assert_in_range(images[COUNT - 1], size - size / 10000, size - 1);
    free(images);
}

static void a_sample_depends_on_seed_and_index_alone(void **state)
{
    (void)state;
    double *all = sample(BOX "samples: 100", 0, 100), *part = sample(BOX "samples: 100", 37, 5);
    double *other = sample(BOX "samples: 100\nseed: 2", 37, 5);
    assert_memory_equal(all + 37 * WIDTH, part, sizeof(double[5][WIDTH]));
    assert_true(part[BETA] != other[BETA]);
    free(all);
    free(part);
    free(other);
}

static double normal_tail(double z)
{
    return erfc(z / sqrt(2)) / 2;
}

static double cumulative(int which, double x)
{
    switch (which) {
    case 0: return normal_tail((3 - x) / 2);
    case 1:
        return (normal_tail(-1) - normal_tail((x - 3) / 2)) / (normal_tail(-1) - normal_tail(0.5));
    case 2: return 1 - normal_tail(x) / normal_tail(12);
    case 3: return normal_tail(-x) / normal_tail(12);
    case 4: return normal_tail(-log(x / 5) / 0.5);
    case 5: return x < 2 ? (x - 1) * (x - 1) / 4 : 1 - (5 - x) * (5 - x) / 12;
    default: return x * x;
    }
}

static void distributions_match_their_closed_forms(void **state)
{
    (void)state;
    static const char *const distributions[] = {"normal: {mean: 3, sd: 2}",
                                                "normal: {mean: 3, sd: 2, min: 1, max: 4}",
                                                "normal: {mean: 0, sd: 1, min: 12, max: .inf}",
                                                "normal: {mean: 0, sd: 1, min: null, max: -12}",
                                                "lognormal: {median: 5, sigma: 0.5}",
                                                "triangular: [1, 2, 5]",
                                                "triangular: [0, 1, 1]"};
    for (int which = 0; which < ES_COUNT_OF(distributions); which++) {
        char text[200];
        (void)snprintf(text, sizeof text, "method: grid\nvary: {beta: {%s, points: 1000}}",
                       distributions[which]);
        double *rows = sample(text, 0, 1000);
        for (int i = 0; i < 1000; i++)
            expect_near(cumulative(which, rows[i * WIDTH]), (i + 0.5) / 1000, 1e-9, text);
        free(rows);
    }
}

static void listed_values_share_a_hypercube_equally(void **state)
{
    (void)state;
    double *rows = sample("samples: 300\nvary: {beta: {values: [1, 1000, 1e6]}}", 0, 300), sum = 0;
    for (int i = 0; i < 300; i++)
        sum += rows[i * WIDTH];
    assert_true(sum == 100100100);
    free(rows);
}

static void a_grid_reaches_its_bounds_and_settings_follow(void **state)
{
    (void)state;
    double *rows =
        sample("method: grid\nset: {gamma: N + 1, N: ratio*mu}\nvary:\n"
               "  mu: {loguniform: [0.001, 0.1], points: 3}\n  ratio: {values: [30, 10]}",
               0, 6);
    for (int i = 0; i < 6; i++) {
        const double *row = rows + i * (WIDTH + 1);
        double mu = (double[]){0.001, 0.01, 0.1}[i / 2];
        expect_near(row[MU], mu, i / 2 == 1 ? 1e-14 : 0, "mu");
        expect_near(row[GAMMA], (i % 2 ? 10 : 30) * mu + 1, 1e-14, "gamma");
        expect_near(row[BETA], 2, 0, "beta");
    }
    free(rows);
}

static void saltelli_blocks_swap_one_column_at_a_time(void **state)
{
    (void)state;
    double *rows = sample(BOX "method: saltelli\nsamples: 16", 0, 80);
    for (int block = 0; block < 16; block++) {
        const double *a = rows + 5 * block * WIDTH, *b = a + 4 * WIDTH;
        for (int swapped = 0; swapped < 3; swapped++)
            for (int column = 0; column < 3; column++) {
                assert_true(a[column] != b[column]);
                assert_true(a[(swapped + 1) * WIDTH + column] ==
                            (column == swapped ? b : a)[column]);
            }
    }
    free(rows);
}

static void unscrambled_sobol_points_are_scipys(void **state)
{
    (void)state;
    /* scipy.stats.qmc.Sobol(128, scramble=False): 2^20 times point 987654, in some dimensions. */
    static const uint64_t known[][2] = {{0, 658833},  {1, 97407},   {2, 608217},  {7, 293929},
                                        {20, 183231}, {40, 137355}, {63, 890673}, {64, 657025},
                                        {100, 62423}, {127, 840625}};
    for (int i = 0; i < ES_COUNT_OF(known); i++) {
        es_sobol sobol;
        es_sobol_init(&sobol, (int)known[i][0]);
        assert_int_equal(es_sobol_point(&sobol, 987654), known[i][1] << 44);
    }
}

/* The first two coordinates put one point in every dyadic box of area 1/N, whatever its shape. */
static void scrambling_keeps_the_net(void **state)
{
    (void)state;
    double *rows = sample(BOX "method: sobol\nsamples: 1024\nseed: 5", 0, 1024);
    for (int across = 1; across <= 1024; across *= 2) {
        bool taken[1024] = {false};
        int down = 1024 / across;
        for (int i = 0; i < 1024; i++) {
            const double *row = rows + i * WIDTH;
            int box = (int)(row[BETA] * across) * down + (int)(share_of_box(row, GAMMA) * down);
            assert_false(taken[box]);
            taken[box] = true;
        }
    }
    free(rows);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_column_has_one_sample_in_each_stratum),
        cmocka_unit_test(columns_and_neighbours_are_independent),
        cmocka_unit_test(a_huge_permutation_has_no_collision),
        cmocka_unit_test(a_sample_depends_on_seed_and_index_alone),
        cmocka_unit_test(distributions_match_their_closed_forms),
        cmocka_unit_test(listed_values_share_a_hypercube_equally),
        cmocka_unit_test(a_grid_reaches_its_bounds_and_settings_follow),
        cmocka_unit_test(saltelli_blocks_swap_one_column_at_a_time),
        cmocka_unit_test(unscrambled_sobol_points_are_scipys),
        cmocka_unit_test(scrambling_keeps_the_net)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
