/* Builds models and jobs from text for the tests of input and designs. */
#ifndef ES_TESTS_INPUT_SUPPORT_H
#define ES_TESTS_INPUT_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/text.h"
#include "expr/tape.h"
#include "input/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SIRS_DYNAMICS                                                                              \
    "parameters: {beta: 2, gamma: 0.5, mu: 0.25, N: 8}\n"                                          \
    "equations:\n"                                                                                 \
    "  S: mu*(N - S) - beta*S*I/N\n"                                                               \
    "  I: beta*S*I/N - (gamma + mu)*I\n"
/* Seven lines long. */
#define SIRS                                                                                       \
    SIRS_DYNAMICS "region: [S >= 0, I >= 0, S + I <= N]\n"                                         \
                  "infections: {I: beta*S*I/N}\n"                                                  \
                  "equilibria: {E0: I == 0, Estar: I > 0}\n"

static inline void expect_success(es_status status, const es_error *err, const char *input)
{
    if (status != ES_OK)
        fail_msg("%s\nwas refused at line %d: %s", input, err->line, err->message);
}

/* A `line` of 0 is not checked. */
static inline void expect_refusal(es_status status, const es_error *err, const char *input,
                                  int line, const char *cause)
{
    if (status != ES_ERR_INPUT)
        fail_msg("%.500s\ngave status %d, not a refusal with \"%s\"", input, status, cause);
    if (!strstr(err->message, cause) || (line && err->line != line))
        fail_msg("%.500s\ngave line %d: %s\nnot line %d: %s", input, err->line, err->message, line,
                 cause);
}

static inline void expect_near(double value, double expected, double tolerance, const char *input)
{
    if (!(fabs(value - expected) <= tolerance * fabs(expected)))
        fail_msg("%s gave %.17g, not %.17g", input, value, expected);
}

static inline es_model *model_from(const char *text)
{
    es_model *model;
    es_error err = {0};
    expect_success(es_model_parse("m.yaml", text, &model, &err), &err, text);
    return model;
}

/* `text` is a job on `model`, less its first line. */
static inline es_status try_job(const char *model, const char *text, const es_overrides *overrides,
                                es_job **job, es_error *err)
{
    es_text whole = {0};
    es_text_printf(&whole, "model: m.yaml\n%s", text);
    es_status status = es_job_restore(whole.data, model, NULL, overrides, job, err);
    es_text_free(&whole);
    return status;
}

static inline es_job *job_from(const char *text, const es_overrides *overrides)
{
    es_job *job;
    es_error err = {0};
    expect_success(try_job(SIRS, text, overrides, &job, &err), &err, text);
    return job;
}

static inline double value_of(const es_model *model, es_node node, es_inputs inputs)
{
    es_arena arena = {0};
    es_tape tape;
    double value = NAN;
    assert_true(es_tape_build(&tape, model->graph, &node, 1, &arena));
    es_tape_evaluate(&tape, &inputs, es_arena_alloc(&arena, (size_t)tape.length, sizeof value),
                     &value);
    es_arena_free(&arena);
    return value;
}

#endif
