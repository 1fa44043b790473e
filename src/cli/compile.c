/* episweep compile: fills the kernel cache for nodes that have no compiler. */
#include "cli/sweeping.h"
#include "engine/engine.h"

static es_status compile(const cli_arguments *arguments, es_error *err)
{
    es_overrides overrides = cli_overrides(arguments);
    es_job *job = NULL;
    ES_TRY(es_job_load_either(arguments->operands.items[0], &overrides, &job, &(bool){false}, err));
    cli_print_warnings(job->model);
    es_text report = {0};
    es_status status = es_engine_precompile(job, &report, err);
    if (status == ES_OK && report.failed)
        status = es_fail_memory(err);
    if (status == ES_OK && report.length)
        (void)fputs(report.data, stdout);
    es_text_free(&report);
    es_job_destroy(job);
    return status;
}

const cli_command cli_compile_command = {
    .name = "compile",
    .summary = "build a job's kernel ahead, for every instruction set",
    .operands = "JOB|MODEL",
    .min_operands = 1,
    .max_operands = 1,
    .options = (const cli_option[]){CLI_OVERRIDE_OPTIONS, {0}},
    .details =
        "Each node then loads the best kernel that it can run, and needs no compiler. The nodes\n"
        "must see the same cache folder ($EPISWEEP_CACHE). Give the options that the run will "
        "have.",
    .example = "episweep compile job.yaml",
    .run = compile,
};
