#include "cli/bifurcate.h"

#include <stdlib.h>

static es_status read_range(const es_model *model, char *text, es_line *line, es_error *err)
{
    char *equals = strchr(text, '='), *colon = equals ? strchr(equals, ':') : NULL;
    if (!colon)
        return es_fail(err, ES_ERR_INPUT, "--vary takes NAME=LOW:HIGH, such as beta=0.1:2");
    *equals = *colon = '\0';
    ES_TRY(es_model_find_parameter(model, text, &line->varied, err));
    ES_TRY(es_parse_number(equals + 1, &line->low, err));
    ES_TRY(es_parse_number(colon + 1, &line->high, err));
    if (!(line->low < line->high))
        return es_fail(err, ES_ERR_INPUT, "--vary runs from %g to %g; give the lower end first",
                       line->low, line->high);
    return ES_OK;
}

/* A job that varies the one parameter, so that a --set may be a formula in it. */
static es_status make_job(const es_model *model, const es_line *line, cli_list sets, es_job **job,
                          es_error *err)
{
    const char *name = model->parameter_names[line->varied];
    es_text text = {0};
    es_text_printf(&text, "model: model.yaml\nmethod: lhs\nsamples: 16\nvary:\n");
    es_text_printf(&text, "  %s: {uniform: [%.17g, %.17g]}\n", name, line->low, line->high);
    es_overrides overrides = {.sets = sets.items, .set_count = sets.count};
    es_status status = text.failed
                           ? es_fail_memory(err)
                           : es_job_restore(text.data, model->text, NULL, &overrides, job, err);
    es_text_free(&text);
    if (status == ES_OK && (*job)->varied_count != 1)
        status = es_fail(err, ES_ERR_INPUT, "%s is given to both --vary and --set; drop the --set",
                         name);
    return status;
}

static es_status draw(es_classifier *classifier, es_line *line, bool json, es_error *err)
{
    const es_job *job = &classifier->job;
    es_system *system = classifier->engine->system;
    es_hopf_forms forms;
    es_diagram diagram;
    es_hopf_forms_build(&forms, system);
    ES_TRY(es_system_check(system, err));
    line->setting = &classifier->current->setting;
    line->atlas = &classifier->current->atlas;
    line->charts = &classifier->engine->charts;
    line->spread = &classifier->engine->spread;
    if (!es_tape_build(&line->parameters, job->model->graph, job->parameters,
                       job->model->parameter_count, line->arena) ||
        !(line->work = es_arena_alloc(line->arena, line->parameters.length, sizeof(double))) ||
        !es_diagram_build(&diagram, line, &forms))
        return es_fail_memory(err);
    if (json)
        return cli_print_diagram_json(&diagram, line, classifier, err);
    cli_print_diagram(&diagram, line);
    return ES_OK;
}

static es_status follow(const es_model *model, char *range, const cli_arguments *arguments,
                        es_error *err)
{
    es_arena arena = {0};
    es_line line = {.arena = &arena};
    es_job *job = NULL;
    es_classifier *classifier = NULL;
    ES_TRY(es_check_classifiable(model, err));
    ES_TRY(read_range(model, range, &line, err));
    es_status status = make_job(model, &line, cli_values(arguments, "set"), &job, err);
    if (status == ES_OK)
        status = es_classifier_for_job(job, &classifier, err);
    if (status == ES_OK)
        status = draw(classifier, &line, cli_flag(arguments, "json"), err);
    /* The job's copy of the model has no file name of its own. */
    if (status == ES_ERR_INPUT && err->line > 0)
        (void)snprintf(err->file, sizeof err->file, "%s", model->path);
    es_classifier_destroy(classifier);
    es_job_destroy(job);
    es_arena_free(&arena);
    return status;
}

static es_status run(const cli_arguments *arguments, es_error *err)
{
    if (!cli_value(arguments, "vary"))
        return es_fail(err, ES_ERR_INPUT, "say which parameter to follow: --vary NAME=LOW:HIGH");
    es_model *model;
    ES_TRY(es_model_load(arguments->operands.items[0], &model, err));
    char *range = strdup(cli_value(arguments, "vary"));
    es_status status = range ? follow(model, range, arguments, err) : es_fail_memory(err);
    free(range);
    es_model_destroy(model);
    return status;
}

static const cli_option options[] = {
    {"vary", "NAME=LOW:HIGH", "the parameter to follow, and its range", 0, false},
    {"set", "NAME=VALUE", "use this value, or formula, for another parameter", 0, true},
    {"json", NULL, "print JSON, with the branches and stable cycles too", 0, false},
    {NULL, NULL, NULL, 0, false}};

const cli_command cli_bifurcate_command = {
    .name = "bifurcate",
    .summary = "locate folds, transcritical and Hopf points along one parameter",
    .operands = "MODEL",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .example = "episweep bifurcate model.yaml --vary beta=0.1:2 --set gamma=0.5",
    .run = run};
