/* A job file with its model, parsed and checked. */
#ifndef ES_INPUT_JOB_H
#define ES_INPUT_JOB_H

#include "episweep/codes.h"
#include "episweep/overrides.h"
#include "input/model.h"

#define ES_MAX_SAMPLES UINT64_C(1000000000000)

typedef enum { ES_LHS, ES_GRID, ES_RANDOM, ES_SOBOL, ES_SALTELLI, ES_TABLE } es_method;

typedef enum {
    ES_UNIFORM,
    ES_LOGUNIFORM,
    ES_NORMAL,
    ES_LOGNORMAL,
    ES_TRIANGULAR,
    ES_VALUES,
    ES_COLUMN /* of a table */
} es_distribution;

typedef struct {
    int parameter;
    es_distribution distribution;
    double low, high;      /* infinite where a normal is not truncated */
    double centre, spread; /* mean and sd; median and sigma; mode */
    const double *values;  /* ES_VALUES and ES_COLUMN */
    uint64_t points;       /* how many values, or a grid axis's points */
} es_varied;

typedef struct {
    const char *name;
    es_node value; /* in parameters and facts; a condition gives 1, 0 or NaN */
} es_output;

typedef struct {
    es_arena arena;
    es_model *model;         /* owned */
    const char *path, *text; /* text: the whole file as UTF-8 */

    es_method method;
    uint64_t samples;      /* rows of the result, whatever the method */
    uint64_t base_samples; /* saltelli: samples / (varied_count + 2) */
    uint64_t seed;
    const char *table_path; /* NULL unless a table was read */
    uint64_t table_hash;    /* of the table's parameter names and numbers */
    int varied_count;
    es_varied varied[ES_MAX_PARAMETERS];
    /* Every parameter as a constant or in terms of the varied ones, which stand for themselves. */
    es_node parameters[ES_MAX_PARAMETERS];

    bool stability;
    int starts;
    es_solver solver;
    double rtol; /* 1e-8 unless given */
    double atol; /* NaN unless given: the engine then scales it to each state */

    int output_count; /* without R0, which is always stored */
    es_output outputs[ES_MAX_OUTPUTS];

    int time_count;                 /* 0: no trajectory */
    const double *times;            /* increasing, from 0 up; the orbit starts at time 0 */
    es_node initial[ES_MAX_STATES]; /* in parameters */
} es_job;

/* `overrides` may be NULL. On failure *out is NULL. */
es_status es_job_load(const char *path, const es_overrides *overrides, es_job **out, es_error *err);

/* Rebuilds a job from the texts in a result file, and opens no file. A table job comes back with
 * varied_count 0, samples 0 and the table's parameters varying in `parameters`, where
 * `table_columns` names them; `table_columns` is a NULL-ended list, and is ignored otherwise. */
es_status es_job_restore(const char *job_text, const char *model_text,
                         const char *const *table_columns, const es_overrides *overrides,
                         es_job **out, es_error *err);

/* Loads a job file, or wraps a model file in a one-set job with the defaults. That job has
 * `stability` false, and a warning says why, if the model uses `t` or has no region. */
es_status es_job_load_either(const char *path, const es_overrides *overrides, es_job **out,
                             bool *is_model, es_error *err);

void es_job_destroy(es_job *job);

/* The words that job files use. */
const char *es_method_name(es_method method);
const char *es_solver_name(es_solver solver);

#endif
