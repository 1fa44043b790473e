/* What the fuzz targets share. Each starts from raw bytes, so the decoder is fuzzed with them. */
#ifndef ES_TESTS_FUZZ_H
#define ES_TESTS_FUZZ_H

#include "design/design.h"
#include "input/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char fuzz_model[] = "parameters: {beta: 2, gamma: 1, mu: 0.1, N: 100, n: 1}\n"
                                 "define: {force: beta*I/N, high: R0 > 2, top: peak(I)}\n"
                                 "equations: {S: mu*(N - S) - force*S, I: force*S - gamma*I}\n"
                                 "region: [S >= 0, I >= 0, S + I <= N]\n"
                                 "infections: {I: force*S}\n"
                                 "equilibria: {E0: I == 0, Estar: I > 0}\n";

static inline void insist(bool truth)
{
    if (!truth)
        abort();
}

/* Whatever the input, a refusal blames the input and says why. */
static inline bool accepted(es_status status, const es_error *err)
{
    insist(status == ES_OK || (status == ES_ERR_INPUT && err->message[0]));
    return status == ES_OK;
}

static inline bool decode(const uint8_t *data, size_t size, es_decoded *file)
{
    es_error err = {0};
    char *bytes = malloc(size + 1);
    if (!bytes)
        abort();
    memcpy(bytes, data, size);
    return accepted(es_decode("fuzz", bytes, size, file, &err), &err);
}

/* An accepted job must give samples within its bounds. */
static inline void check_design(const es_job *job)
{
    es_design *design;
    insist(es_design_create(job, &design, NULL) == ES_OK);
    const uint64_t samples[] = {0, job->samples / 2, job->samples - 1};
    for (int k = 0; k < 3 && job->samples; k++) {
        double row[ES_MAX_PARAMETERS];
        insist(es_design_fill(design, samples[k], 1, row));

        for (int i = 0; i < job->varied_count; i++) {
            double value = row[job->varied[i].parameter];
            insist(value >= job->varied[i].low && value <= job->varied[i].high);
        }
    }
    es_design_destroy(design);
}

#endif
