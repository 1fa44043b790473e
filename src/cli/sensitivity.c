/* episweep sensitivity: which parameters matter. */
#include "cli/sensitivity.h"

#include "base/text.h"

#include <stdlib.h>

/* A saltelli design is there for its Sobol indices, which need no memory. Its PRCC is an extra,
 * and takes no more rows than this. */
enum { SALTELLI_PRCC_BLOCKS = 1 << 16 };

typedef struct {
    const cli_arguments *arguments;
    es_result *result;
    es_row_range range;
    uint64_t block; /* rows: 1, or those of a saltelli block */
    es_quantities all;
    bool *chosen;
    es_quantity parameters[ES_MAX_PARAMETERS];
    es_series parameter_series[ES_MAX_PARAMETERS];
    es_prcc *prcc;
    json_t *json; /* NULL when printing text */
    size_t measured, refused;
    const char *first_refused;
} analysis;

/* The rows to use: whole blocks only, since a shard may begin or end inside one. */
static es_status choose_rows(analysis *work, es_error *err)
{
    const es_job *job = work->result->job;
    const es_origin *origin = &work->result->origin;
    if (job->varied_count == 0)
        return es_fail(err, ES_ERR_INPUT, "no parameter varies in %s", work->result->path);
    work->block = job->method == ES_SALTELLI ? (uint64_t)job->varied_count + 2 : 1;
    uint64_t skipped = (work->block - origin->first % work->block) % work->block;
    uint64_t rows = origin->rows > skipped ? origin->rows - skipped : 0;
    uint64_t most = rows;
    ES_TRY(cli_count(work->arguments, "first", 1, INT64_MAX, &most, err));
    rows = (most < rows ? most : rows) / work->block * work->block;
    if (rows == 0)
        return es_fail(err, ES_ERR_INPUT, "that leaves no %s of %s to work on",
                       work->block > 1 ? "whole block" : "set", work->result->path);
    work->range = (es_row_range){.result = work->result, .first = skipped, .rows = rows};
    return ES_OK;
}

static es_status choose_quantities(analysis *work, es_error *err)
{
    const es_job *job = work->result->job;
    ES_TRY(es_quantities_list(&work->range, &work->all, err));
    work->chosen = calloc(work->all.count + 1, sizeof *work->chosen);
    if (!work->chosen)
        return es_fail_memory(err);
    cli_list names = cli_values(work->arguments, "output");
    for (int i = 0; i < names.count; i++)
        ES_TRY(es_quantities_choose(&work->all, names.items[i], work->chosen, err));
    bool everything = cli_flag(work->arguments, "all");
    if (names.count > 0 && !everything)
        return ES_OK;

    bool has_r0 = job->stability && job->model->infected;
    es_column_kind usual = has_r0 || job->output_count > 0 ? ES_COL_OUTPUT
                           : job->time_count > 0           ? ES_COL_TRAJECTORY
                                                           : ES_COL_REGIME;
    for (size_t i = 0; i < work->all.count; i++) {
        es_quantity *item = &work->all.items[i];
        bool absent = item->column->kind == ES_COL_OUTPUT && item->column->index == 0 && !has_r0;
        work->chosen[i] |= !absent && (everything || item->column->kind == usual);
        item->in_course = item->column->kind == ES_COL_TRAJECTORY;
    }
    return ES_OK;
}

static es_status prepare_prcc(analysis *work, es_error *err)
{
    int count = work->result->job->varied_count;
    for (int j = 0; j < count; j++) {
        const es_column *column = es_layout_column(&work->result->layout, ES_COL_PARAMETER, j);
        work->parameters[j] = (es_quantity){column->name, &work->range, .column = column};
        work->parameter_series[j] = es_quantity_series(&work->parameters[j]);
    }
    uint64_t rows = work->range.rows;
    if (work->block > 1 && rows > SALTELLI_PRCC_BLOCKS * work->block)
        rows = SALTELLI_PRCC_BLOCKS * work->block;
    return es_prcc_create(work->parameter_series, count, rows, work->block, &work->prcc, err);
}

static es_status measure(analysis *work, cli_indices *indices, es_error *err)
{
    es_series series = es_quantity_series(indices->quantity);
    ES_TRY(es_quantity_gaps(indices->quantity, &indices->gaps, err));
    ES_TRY(es_prcc_estimate(work->prcc, series, &indices->prcc, err));
    indices->constant = indices->prcc.constant;
    indices->has_sobol = work->block > 1;
    if (!indices->has_sobol)
        return ES_OK;
    ES_TRY(es_sobol_indices_estimate(series, work->result->job->varied_count,
                                     work->range.rows / work->block, &indices->sobol, err));
    indices->constant &= indices->sobol.constant || indices->sobol.used == 0;
    indices->refused = indices->sobol.dropped > 0 && !cli_flag(work->arguments, "drop-blocks");
    return ES_OK;
}

/* A table over time carries its own marks, and would bury the terminal in warnings. */
static void warn_of_turns(const analysis *work, const cli_indices *indices)
{
    es_text names = {0};
    for (int j = 0; j < work->result->job->varied_count; j++)
        if (indices->prcc.not_monotone[j])
            es_text_printf(&names, "%s%s", names.length ? ", " : "", work->parameters[j].name);
    if (names.data && !indices->quantity->in_course) {
        (void)fflush(stdout);
        cli_warn("%s is not monotone in %s, so PRCC misleads there; %s", indices->quantity->name,
                 names.data,
                 indices->has_sobol ? "read the Sobol indices"
                                    : "'method: saltelli' gives Sobol indices");
    }
    es_text_free(&names);
}

static es_status report_quantity(analysis *work, const es_quantity *quantity, es_error *err)
{
    cli_indices indices = {.quantity = quantity};
    ES_TRY(measure(work, &indices, err));
    work->measured++;
    if (indices.refused && work->refused++ == 0)
        work->first_refused = quantity->name;
    if (!work->json)
        cli_indices_print(&indices);
    else if (json_object_set_new(work->json, quantity->name, cli_indices_json(&indices)))
        return es_fail_memory(err);
    warn_of_turns(work, &indices);
    return ES_OK;
}

static void print_heading(const analysis *work)
{
    const es_job *job = work->result->job;
    printf("Sensitivity over %s sets", cli_format_count(work->range.rows).text);
    if (work->block > 1)
        printf(" in %s blocks", cli_format_count(work->range.rows / work->block).text);
    puts(job->method == ES_GRID    ? " of a grid, which is no sample and gets no intervals."
         : job->method == ES_TABLE ? " of a table; the intervals assume independent draws."
                                   : "; the intervals assume independent draws.");
}

static void warn_of_part(const analysis *work)
{
    const es_result *result = work->result;
    if (!result->finished)
        cli_warn("%s is unfinished, so these indices are partial", result->path);
    if (work->range.rows < result->job->samples)
        cli_warn("using %s of the sweep's %s sets%s", cli_format_count(work->range.rows).text,
                 cli_format_count(result->job->samples).text,
                 result->job->method == ES_GRID ? ", which is only a slice of the grid" : "");
}

/* A refusal fails the command when it hits something that the user named, or everything. */
static es_status conclude(const analysis *work, es_error *err)
{
    if (work->refused == 0)
        return ES_OK;
    es_status status = es_fail(err, ES_ERR_INPUT,
                               "refused Sobol indices for %s%s: some values are missing. "
                               "--drop-blocks leaves out their whole blocks, and the result is "
                               "then conditional on the rest",
                               work->first_refused, work->refused > 1 ? " and others" : "");
    if (work->refused == work->measured || cli_values(work->arguments, "output").count > 0)
        return status;
    (void)fflush(stdout);
    cli_warn("%s", err->message);
    return ES_OK;
}

static es_status analyse(analysis *work, es_error *err)
{
    ES_TRY(es_result_open(work->arguments->operands.items[0], &work->result, err));
    ES_TRY(choose_rows(work, err));
    ES_TRY(choose_quantities(work, err));
    ES_TRY(prepare_prcc(work, err));
    warn_of_part(work);
    if (!cli_flag(work->arguments, "json"))
        print_heading(work);
    else if (!(work->json = json_object()))
        return es_fail_memory(err);
    for (size_t i = 0; i < work->all.count; i++)
        if (work->chosen[i])
            ES_TRY(report_quantity(work, &work->all.items[i], err));
    if (work->json)
        ES_TRY(cli_print_json(json_incref(work->json), err));
    return conclude(work, err);
}

static es_status run(const cli_arguments *arguments, es_error *err)
{
    if (cli_launcher_rank() > 0)
        return ES_OK;
    analysis work = {.arguments = arguments};
    es_status status = analyse(&work, err);
    json_decref(work.json);
    es_prcc_destroy(work.prcc);
    free(work.chosen);
    es_quantities_free(&work.all);
    es_row_range_free(&work.range);
    es_result_close(work.result);
    return status;
}

const cli_command cli_sensitivity_command = {
    .name = "sensitivity",
    .summary = "rank the parameters by PRCC and by Sobol indices",
    .operands = "FILE.h5",
    .min_operands = 1,
    .max_operands = 1,
    .options =
        (const cli_option[]){
            {"output", "NAME", "what to analyse (default: R0 and every output)", .repeats = true},
            {"all", .help = "also every regime, claim and time point"},
            {"drop-blocks", .help = "saltelli: leave out whole blocks that lack a value"},
            {"first", "N", .help = "use only the first N sets"},
            {"json", .help = "print JSON"},
            {0},
        },
    .details =
        "NAME is R0, an output, regime:REGIME (1 in that regime, else 0), claim:ID (1 for a\n"
        "counterexample), STATE@TIME or STATE@all (points of the trajectory). Every design\n"
        "gets PRCC, and 'method: saltelli' also gets first-order and total Sobol indices.",
    .example = "episweep sensitivity sweep.h5\n"
               "episweep sensitivity sweep.h5 --output regime:cycle --output I@all --json",
    .run = run,
};
