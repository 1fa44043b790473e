#include "input_support.h"

#include <stdio.h>

#define VARY "vary: {beta: {uniform: [1, 3]}}\n"
#define COURSE "trajectory: {initial: {S: N - 1, I: 1}, times: {from: 0, to: 10, points: 5}}\n"

static void a_count_has_many_spellings(void **state)
{
    (void)state;
    static const char *const spellings[] = {"1000000",   "1e6",       "1_000_000",
                                            "1,000,000", "1.000.000", "1\u202f000\u202f000",
                                            "10⁶",       "1.0E+06",   "0,1e7"};
    for (int i = 0; i < ES_COUNT_OF(spellings); i++) {
        char text[100];
        (void)snprintf(text, sizeof text, VARY "samples: %s", spellings[i]);
        es_job *job = job_from(text, NULL);
        assert_int_equal(job->samples, 1000000);
        es_job_destroy(job);
    }
}

static void bounds_may_have_decimal_commas(void **state)
{
    (void)state;
    static const char *const spellings[] = {"[0.5, 2]", "[0,5, 2]", "[0,5; 2,0]", "[1/2,2]",
                                            "[0,5;2]"};
    for (int i = 0; i < ES_COUNT_OF(spellings); i++) {
        char text[100];
        (void)snprintf(text, sizeof text, "Samples: 4\nVary: {β: {Log-Uniform: %s}}", spellings[i]);
        es_job *job = job_from(text, NULL);
        assert_int_equal(job->varied[0].distribution, ES_LOGUNIFORM);
        assert_true(job->varied[0].low == 0.5 && job->varied[0].high == 2);
        es_job_destroy(job);
    }
}

static void options_take_the_place_of_keys(void **state)
{
    (void)state;
    const char *const sets[] = {"beta = 4", "γ=beta/8"};
    es_overrides overrides = {"32", "18446744073709551615", "CVODE", sets, 2};
    es_job *job = job_from("method: saltelli\nsamples: 4\nset: {gamma: 9}\n"
                           "vary: {beta: {uniform: [1, 3]}, mu: {values: [1,2,3]}}",
                           &overrides);
    assert_int_equal(job->varied_count, 1);
    assert_int_equal(job->varied[0].points, 3);
    assert_int_equal(job->samples, 96);
    assert_int_equal(job->seed, UINT64_MAX);
    assert_int_equal(job->solver, ES_SOLVER_CVODE);
    assert_true(job->model->graph->nodes[job->parameters[1]].value == 0.5);
    es_job_destroy(job);

    es_error err = {0};
    overrides = (es_overrides){.samples = "4"};
    expect_refusal(try_job(SIRS, "method: grid\nvary: {mu: {values: [1]}}", &overrides, &job, &err),
                   &err, "", 0, "'--samples' does not go with a grid");
    expect_refusal(try_job(SIRS, "table: sets.csv", &overrides, &job, &err), &err, "", 0,
                   "'--samples' does not go with a table");
}

static void time_needs_stability_off(void **state)
{
    (void)state;
    static const char forced[] = "parameters: {N: 2}\nequations:\n  S: -S\n  I: sin(t)\n";
    es_job *job;
    es_error err = {0};
    expect_refusal(try_job(forced, COURSE, NULL, &job, &err), &err, forced, 4,
                   "'stability: false'");
    expect_refusal(try_job(SIRS_DYNAMICS, "", NULL, &job, &err), &err, "", 1, "no 'region'");
    expect_success(try_job(forced, COURSE "stability: no\noutputs: {a: at(I, 3), b: peak(S) > 1}",
                           NULL, &job, &err),
                   &err, forced);
    assert_true(job->time_count == 5 && job->times[1] == 2.5 && job->times[4] == 10);
    assert_true(job->output_count == 2 && job->model->facts[0].time == 3);
    assert_int_equal(job->model->warning_count, 0);
    es_job_destroy(job);
}

static void bad_jobs_are_refused_with_line_and_cause(void **state)
{
    (void)state;
    static const struct {
        const char *text, *cause; /* the fault is on the job's second line */
    } cases[] = {{"sample: 5", "did you mean 'samples'?"},
                 {"method: lsh", "did you mean 'lhs'?"},
                 {"samples: 0", "from 1 to 1000000000000"},
                 {"samples: 1e13", "from 1 to 1000000000000"},
                 {"samples: 99999999999999999999999", "whole number"},
                 {"samples: 2.5", "whole number"},
                 {"samples: 1.000", "decimals or thousands"},
                 {"samples: 1000\nmethod: sobol\n" VARY, "use 512 or 1024"},
                 {"samples: 3\nmethod: saltelli\n" VARY, "use 2 or 4"},
                 {"seed: -1", "whole number"},
                 {"starts: 1001", "to 1000"},
                 {"rtol: 0", "between"},
                 {"vary: {gama: {uniform: [0, 1]}}", "did you mean 'gamma'?"},
                 {"vary: {S: {uniform: [0, 1]}}", "unknown parameter 'S'"},
                 {"vary: {beta: {values: [1]}, β: {values: [1]}}", "twice"},
                 {"vary: {beta: [0, 1]}", "needs a distribution"},
                 {"vary: {beta: {uniform: [2, 1]}}", "reversed"},
                 {"vary: {beta: {uniform: [1, 2, 3]}}", "takes 2 numbers"},
                 {"vary: {beta: {loguniform: [0, 1]}}", "positive"},
                 {"vary: {beta: {triangular: [0, 2, 1]}}", "mode"},
                 {"vary: {beta: {normal: {mean: 1, sd: 0}}}", "'sd' must be positive"},
                 {"vary: {beta: {normal: {mean: 0, sd: 1, min: 50}}}", "standard deviations"},
                 {"vary: {beta: {lognormal: {median: -1, sigma: 1}}}", "'median' must be positive"},
                 {"vary: {beta: {values: [0,1, 0,2]}}", "part of a number"},
                 {"vary: {beta: {values: [1,000]}}", "part of a number"},
                 {"vary: {beta: {values: []}}", "list of numbers"},
                 {VARY "method: grid", "needs 'points'"},
                 {"vary: {mu: {uniform: [0, 1], points: 1e7}, N: {uniform: [0, 1], points: 1e7}}\n"
                  "method: grid",
                  "the grid has 1e+14 points"},
                 {"set: {beta: 1}\n" VARY, "both varied and set"},
                 {"set: {N: mu, beta: mu, mu: beta}", "circular"},
                 {"set: {beta: S}", "cannot use the state"},
                 {"set: {beta: 1/mu, mu: 0}", "not a finite number"},
                 {"outputs: {a: peak(I)}", "'trajectory'"},
                 {"outputs: {a: at(I, 11)}\n" COURSE, "beyond the trajectory"},
                 {"outputs: {a: Estar.I}\nstability: false", "cannot use Estar.I"},
                 {"outputs: {R0: beta}", "another name"},
                 {"outputs: {I/N: beta}", "dataset"},
                 {"trajectory: {initial: {S: 1}, times: [1]}", "no value for the state 'I'"},
                 {"trajectory: {initial: {S: 1, I: 1}, times: [2, 1]}", "must increase"},
                 {"stability: false", "nothing to compute"}};
    for (int i = 0; i < ES_COUNT_OF(cases); i++) {
        es_job *job;
        es_error err = {0};
        expect_refusal(try_job(SIRS, cases[i].text, NULL, &job, &err), &err, cases[i].text, 2,
                       cases[i].cause);
        assert_null(job);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_count_has_many_spellings),
                                       cmocka_unit_test(bounds_may_have_decimal_commas),
                                       cmocka_unit_test(options_take_the_place_of_keys),
                                       cmocka_unit_test(time_needs_stability_off),
                                       cmocka_unit_test(bad_jobs_are_refused_with_line_and_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
