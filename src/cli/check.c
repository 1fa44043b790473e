/* episweep check: validates a job or a model, and estimates a job's time and size. */
#include "cli/sweeping.h"
#include "store/create.h"
#include "store/target.h"
#include "sweep/pilot.h"

#include <omp.h>

static const char *plural(int count)
{
    return count == 1 ? "" : "s";
}

static void describe_model(const es_model *model)
{
    int parameters = model->parameter_count - model->added_count;
    printf("%s is a valid model: %d state%s, %d parameter%s, %d claim%s\n", model->path,
           model->state_count, plural(model->state_count), parameters, plural(parameters),
           model->claim_count, plural(model->claim_count));
}

static es_status estimate(const es_sweep *sweep, es_error *err)
{
    const es_job *job = sweep->job;
    printf("%s is a valid job: %s set%s (%s) over %d parameter%s, solver %s\n", job->path,
           cli_format_count(job->samples).text, plural(job->samples > 1 ? 2 : 1),
           es_method_name(job->method), job->varied_count, plural(job->varied_count),
           es_solver_name(job->solver));
    es_pilot pilot;
    ES_TRY(es_pilot_run(sweep, &pilot, err));
    double cost = pilot.seconds / (double)pilot.sets;
    double seconds = cost * (double)job->samples;
    int cores = omp_get_max_threads();
    printf("Pilot: %s sets at %.*f microseconds a set (%s)\n", cli_format_count(pilot.sets).text,
           cost < 1e-4 ? 1 : 0, 1e6 * cost, es_engine_instruction_set(sweep->engine));
    printf("Estimated time: %s on one core", cli_format_duration(seconds).text);
    if (cores > 1)
        printf(", %s on this machine's %d", cli_format_duration(seconds / cores).text, cores);
    printf("\nEstimated file size: %s (%zu bytes a set)\n",
           es_format_size(es_store_size(&sweep->layout, job->samples)).text,
           sweep->layout.row_bytes);
    if (pilot.failed)
        cli_warn("%s of the pilot's sets could not be evaluated",
                 cli_format_percent((double)pilot.failed / (double)pilot.sets).text);
    for (int bit = 0; bit < ES_NOTE_COUNT; bit++)
        if (pilot.note_counts[bit] && cli_note_text(bit))
            printf("Note: in %s of the pilot's sets %s.\n",
                   cli_format_percent((double)pilot.note_counts[bit] / (double)pilot.sets).text,
                   cli_note_text(bit));
    return ES_OK;
}

static es_status check(const cli_arguments *arguments, es_error *err)
{
    es_overrides overrides = cli_overrides(arguments);
    es_job *job = NULL;
    es_sweep *sweep = NULL;
    bool is_model = false;
    ES_TRY(es_job_load_either(arguments->operands.items[0], &overrides, &job, &is_model, err));
    cli_print_warnings(job->model);
    ES_TRY(es_sweep_adopt(job, &overrides, &sweep, err));
    describe_model(job->model);
    es_status status = is_model ? ES_OK : estimate(sweep, err);
    es_sweep_destroy(sweep);
    return status;
}

const cli_command cli_check_command = {
    .name = "check",
    .summary = "validate a job or a model, and estimate a job's time and file size",
    .operands = "JOB|MODEL",
    .min_operands = 1,
    .max_operands = 1,
    .options = (const cli_option[]){CLI_OVERRIDE_OPTIONS, {0}},
    .details = "The estimate comes from a pilot of about a second. No result file is written.",
    .example = "episweep check job.yaml --samples 1e9",
    .run = check,
};
