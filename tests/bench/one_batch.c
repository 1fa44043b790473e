/* Evaluates the first sets of a trajectory job in one call of the engine, for callgrind to count.
 * `episweep run` sizes its calls by the clock, and would leave most lanes idle at that speed. */
#include <stdio.h>
#include <stdlib.h>

#include "design/design.h"
#include "engine/engine.h"

static bool evaluate(const es_job *job, const es_design *design, es_worker *worker, es_error *err)
{
    size_t count = job->samples;
    const es_model *model = job->model;
    double *parameters = calloc(count * model->parameter_count, sizeof(double));
    es_rows rows = {
        .status = calloc(count, 1),
        .audit = calloc(count, 1),
        .outputs = calloc(count * (1 + job->output_count), sizeof(double)),
        .trajectory = calloc(count * model->state_count * job->time_count, sizeof(double)),
    };
    bool ok = parameters && rows.status && rows.audit && rows.outputs && rows.trajectory &&
              es_design_fill(design, 0, count, parameters) &&
              es_worker_evaluate(worker, parameters, count, &rows, err) == ES_OK;
    free(rows.trajectory);
    free(rows.outputs);
    free(rows.audit);
    free(rows.status);
    free(parameters);
    return ok;
}

int main(int argc, char **argv)
{
    es_error err = {.message = "usage: bench_one_batch TRAJECTORY_JOB SAMPLES"};
    es_job *job = NULL;
    es_design *design = NULL;
    es_engine *engine = NULL;
    es_worker *worker = NULL;
    bool ok = argc == 3 && !es_job_load(argv[1], &(es_overrides){.samples = argv[2]}, &job, &err) &&
              !job->stability && !es_design_create(job, &design, &err) &&
              !es_engine_create(job, &engine, &err) && !es_worker_create(engine, &worker, &err) &&
              evaluate(job, design, worker, &err);
    if (!ok)
        (void)fprintf(stderr, "%s\n", err.message);
    es_worker_destroy(worker);
    es_engine_destroy(engine);
    es_design_destroy(design);
    es_job_destroy(job);
    return !ok;
}
