#include "cli/inspect.h"

#include "design/design.h"
#include "store/result.h"

#include <stdlib.h>

static es_status read_assignment(const es_model *model, char *text, double *start, es_error *err)
{
    char *equals = strchr(text, '=');
    int state;
    if (!equals)
        return es_fail(err, ES_ERR_INPUT,
                       "--start takes STATE=VALUE pairs with commas between, "
                       "and '%s' is not one",
                       text);
    *equals = '\0';
    ES_TRY(es_model_find_state(model, text, &state, err));
    if (!isnan(start[state]))
        return es_fail(err, ES_ERR_INPUT, "--start gives %s twice", model->state_names[state]);
    return es_parse_number(equals + 1, &start[state], err);
}

/* A state that an equality of the region fixes may be left out; it stays NaN. */
static es_status read_start(const es_system *system, const char *text, double *start, es_error *err)
{
    const es_model *model = system->model;
    char *copy = strdup(text), *rest = copy;
    es_status status = copy ? ES_OK : es_fail_memory(err);
    es_fill(start, NAN, model->state_count);
    while (rest && status == ES_OK)
        status = read_assignment(model, strsep(&rest, ","), start, err);
    free(copy);
    for (int i = 0; i < system->n && status == ES_OK; i++)
        if (isnan(start[system->model_state[i]]))
            status =
                es_fail(err, ES_ERR_INPUT, "--start '%s' has no value for %s; give every state",
                        text, model->state_names[system->model_state[i]]);
    return status;
}

static void warn_of_notes(const cli_inspection *inspection, const double *starts)
{
    const es_model *model = inspection->model;
    const es_classification *result = inspection->result;
    for (int k = 0; k < inspection->given_starts && k < result->orbit_count; k++)
        for (int i = 0; i < model->state_count; i++) {
            double asked = starts[k * model->state_count + i], used = result->orbits[k]->start[i];
            if (fabs(asked - used) > 1e-9 * fabs(asked) + 1e-12)
                cli_warn("an equality of the region fixes %s, so start %d has %s=%.10g, not %.10g",
                         model->state_names[i], k + 1, model->state_names[i], used, asked);
        }
    if (result->notes & ES_NOTE_CONSERVED)
        cli_warn("the equations keep a conserved total that the region does not fix, so the "
                 "equilibria form a continuum; fix it with an equality such as S + I + R == N");
    else if (result->notes & ES_NOTE_CONTINUUM)
        cli_warn("the equilibria form a continuum, of which only a few points are listed");
    if (result->notes & ES_NOTE_R0_AMBIGUOUS)
        cli_warn("R0 is undefined, because no single disease-free state is stable without "
                 "infection; name one with the key `disease_free`, as in disease_free: {S: N}");
}

static es_status classify(cli_inspection *inspection, const cli_arguments *arguments, es_error *err)
{
    cli_list given = cli_values(arguments, "start");
    double starts[ES_MAX_GIVEN_STARTS * ES_MAX_STATES] = {0};
    if (given.count > ES_MAX_GIVEN_STARTS)
        return es_fail(err, ES_ERR_INPUT, "--start can be given %d times at most",
                       ES_MAX_GIVEN_STARTS);
    for (int k = 0; k < given.count; k++)
        ES_TRY(read_start(inspection->classifier->engine->system, given.items[k],
                          &starts[k * inspection->model->state_count], err));
    inspection->given_starts = given.count;
    ES_TRY(es_classify(inspection->classifier, inspection->parameters, starts, given.count,
                       &inspection->result, err));
    warn_of_notes(inspection, starts);
    if (cli_flag(arguments, "json"))
        return cli_print_inspection_json(inspection, cli_flag(arguments, "courses"), err);
    cli_print_inspection(inspection);
    return ES_OK;
}

static es_status inspect_set(const es_job *job, const double *parameters,
                             const cli_arguments *arguments, es_error *err)
{
    es_job solved = *job;
    const char *solver = cli_value(arguments, "solver");
    if (solver && strcmp(solver, "auto") != 0 && strcmp(solver, "cvode") != 0)
        return es_fail(err, ES_ERR_INPUT, "--solver is auto or cvode, not '%s'", solver);
    if (solver)
        solved.solver = strcmp(solver, "auto") == 0 ? ES_SOLVER_AUTO : ES_SOLVER_CVODE;
    cli_inspection inspection = {.model = job->model, .parameters = parameters};
    ES_TRY(es_classifier_for_job(&solved, &inspection.classifier, err));
    es_status status = classify(&inspection, arguments, err);
    es_classifier_destroy(inspection.classifier);
    return status;
}

static es_status inspect_stored(const char *path, const cli_arguments *arguments, es_error *err)
{
    uint64_t sample = 0;
    double parameters[ES_MAX_PARAMETERS];
    if (!cli_value(arguments, "sample") || cli_values(arguments, "set").count)
        return es_fail(err, ES_ERR_INPUT,
                       "a result file is replayed with --sample I and no --set; to change a "
                       "parameter, inspect the model");
    ES_TRY(cli_count(arguments, "sample", 0, ES_MAX_SAMPLES, &sample, err));
    es_result *result;
    ES_TRY(es_result_open(path, &result, err));
    es_status status = es_result_parameters(result, sample, parameters, err);
    if (status == ES_OK)
        status = inspect_set(result->job, parameters, arguments, err);
    es_result_close(result);
    return status;
}

static es_status inspect_designed(const es_job *job, bool is_model, const cli_arguments *arguments,
                                  es_error *err)
{
    uint64_t sample = 0;
    double parameters[ES_MAX_PARAMETERS];
    if (is_model == (cli_value(arguments, "sample") != NULL))
        return es_fail(err, ES_ERR_INPUT,
                       is_model ? "--sample needs a job or a result file, and %s is a model"
                                : "%s is a job: choose one of its sets with --sample I, or inspect "
                                  "its model",
                       job->path);
    ES_TRY(cli_count(arguments, "sample", 0, job->samples - 1, &sample, err));
    es_design *design;
    ES_TRY(es_design_create(job, &design, err));
    bool filled = es_design_fill(design, sample, 1, parameters);
    es_design_destroy(design);
    for (int k = 0; k < job->model->warning_count; k++)
        cli_warn("%s", job->model->warnings[k]);
    return filled ? inspect_set(job, parameters, arguments, err) : es_fail_memory(err);
}

static es_status run(const cli_arguments *arguments, es_error *err)
{
    const char *path = arguments->operands.items[0];
    if (cli_flag(arguments, "courses") && !cli_flag(arguments, "json"))
        return es_fail(err, ES_ERR_INPUT, "--courses needs --json");
    if (es_is_hdf5(path))
        return inspect_stored(path, arguments, err);
    cli_list sets = cli_values(arguments, "set");
    es_job *job;
    bool is_model;
    ES_TRY(es_job_load_either(path, &(es_overrides){.sets = sets.items, .set_count = sets.count},
                              &job, &is_model, err));
    es_status status = inspect_designed(job, is_model, arguments, err);
    es_job_destroy(job);
    return status;
}

static const cli_option options[] = {
    {"set", "NAME=VALUE", "use this value for a parameter", 0, true},
    {"start", "I=5,R=1", "also follow the orbit from here; it counts for no claim", 0, true},
    {"sample", "I", "the set to replay from a result file or a job, counted from 0", 0, false},
    {"solver", "auto|cvode", "the integrator", 0, false},
    {"json", NULL, "print JSON", 0, false},
    {"courses", NULL, "add each orbit's time course to the JSON", 0, false},
    {NULL, NULL, NULL, 0, false}};

const cli_command cli_inspect_command = {
    .name = "inspect",
    .summary = "show R0, equilibria, orbits and verdicts for one parameter set",
    .operands = "MODEL|JOB|FILE.h5",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .example = "episweep inspect model.yaml --set beta=0.5 --start S=0.9,I=0.1\n"
               "episweep inspect results.h5 --sample 1234",
    .run = run};
