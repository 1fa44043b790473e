/* The indices of one quantity, as JSON and as text. */
#include "cli/sensitivity.h"

#include <math.h>

static const es_job *job_of(const cli_indices *indices)
{
    return indices->quantity->range->result->job;
}

static const char *parameter_name(const es_job *job, int j)
{
    return job->model->parameter_names[job->varied[j].parameter];
}

/* A grid is no sample, so nothing in it is left to chance. */
static bool has_intervals(const es_job *job)
{
    return job->method != ES_GRID;
}

static uint64_t missing(const cli_indices *indices)
{
    return indices->gaps.not_done + indices->gaps.failed + indices->gaps.undefined;
}

static double tie_share(const cli_indices *indices)
{
    return (double)indices->prcc.tied / (double)indices->prcc.used;
}

/* A state that no parameter moves still varies with the steps that the solver takes. */
static bool within_tolerance(const cli_indices *indices)
{
    const es_series_spread *spread = &indices->prcc.spread;
    double size = fmax(fabs(spread->min), fabs(spread->max));
    return indices->quantity->column->kind == ES_COL_TRAJECTORY && !indices->constant &&
           spread->max - spread->min < 100 * job_of(indices)->rtol * size;
}

static int set_estimate(json_t *record, const char *key, const char *interval_key,
                        es_estimate estimate)
{
    int failed = json_object_set_new(record, key, cli_json_number(estimate.value));
    if (!interval_key)
        return failed;
    json_t *interval =
        json_pack("[oo]", cli_json_number(estimate.low), cli_json_number(estimate.high));
    return failed | json_object_set_new(record, interval_key, interval);
}

static int set_prcc(json_t *record, const cli_indices *indices, int j)
{
    const es_prcc_result *prcc = &indices->prcc;
    bool intervals = has_intervals(job_of(indices));
    int failed = set_estimate(record, "prcc", intervals ? "prcc_ci" : NULL, prcc->prcc[j]);
    if (intervals)
        failed |= json_object_set_new(record, "p_value", cli_json_number(prcc->p_value[j]));
    return failed |
           json_object_update_new(record, json_pack("{sIsIsosb}", "used", (json_int_t)prcc->used,
                                                    "dof", (json_int_t)prcc->freedom, "tie_share",
                                                    cli_json_number(tie_share(indices)), "monotone",
                                                    !prcc->not_monotone[j]));
}

static int set_sobol(json_t *record, const cli_indices *indices, int j)
{
    const es_sobol_indices *sobol = &indices->sobol;
    int failed = 0;
    if (!indices->refused)
        failed = set_estimate(record, "S1", "S1_ci", sobol->first[j]) |
                 set_estimate(record, "ST", "ST_ci", sobol->total[j]);
    return failed |
           json_object_update_new(record, json_pack("{sIsIsbsb}", "blocks", (json_int_t)sobol->used,
                                                    "incomplete_blocks", (json_int_t)sobol->dropped,
                                                    "refused", indices->refused, "conditional",
                                                    sobol->dropped > 0 && !indices->refused));
}

/* What concerns the whole quantity is repeated in each record, so that every key at the two outer
 * levels is a name of the user's. */
static json_t *parameter_json(const cli_indices *indices, int j)
{
    const es_quantity *quantity = indices->quantity;
    json_t *record = json_object();
    int failed = 0;
    if (!indices->constant)
        failed |= set_prcc(record, indices, j);
    if (indices->has_sobol && (!indices->constant || indices->refused))
        failed |= set_sobol(record, indices, j);
    failed |= json_object_update_new(
        record, json_pack("{sbsIsIsIsI}", "constant", indices->constant, "samples",
                          (json_int_t)quantity->range->rows, "missing",
                          (json_int_t)missing(indices), "failed", (json_int_t)indices->gaps.failed,
                          "not_done", (json_int_t)indices->gaps.not_done));
    if (quantity->column->kind == ES_COL_TRAJECTORY)
        failed |= json_object_update_new(
            record, json_pack("{sfsb}", "time", job_of(indices)->times[quantity->cell],
                              "within_tolerance", within_tolerance(indices)));
    if (failed)
        json_decref(record);
    return failed ? NULL : record;
}

json_t *cli_indices_json(const cli_indices *indices)
{
    const es_job *job = job_of(indices);
    json_t *table = json_object();
    for (int j = 0; j < job->varied_count; j++)
        if (json_object_set_new(table, parameter_name(job, j), parameter_json(indices, j))) {
            json_decref(table);
            return NULL;
        }
    return table;
}

static bool shows_sobol(const cli_indices *indices)
{
    return indices->has_sobol && !indices->refused;
}

static bool is_indicator(const cli_indices *indices)
{
    return indices->quantity->column->type == ES_U8;
}

static void print_missing(const cli_indices *indices)
{
    const struct {
        uint64_t count;
        const char *cause;
    } causes[] = {
        {indices->gaps.not_done, "not done"},
        {indices->gaps.failed, "failed"},
        {indices->gaps.undefined, is_indicator(indices) ? "undecided" : "NaN or infinite"}};
    printf(
        "  %s sets (%s) are missing and left out", cli_format_count(missing(indices)).text,
        cli_format_percent((double)missing(indices) / (double)indices->quantity->range->rows).text);
    const char *separator = ":";
    for (int i = 0; i < 3; i++)
        if (causes[i].count) {
            printf("%s %s %s", separator, cli_format_count(causes[i].count).text, causes[i].cause);
            separator = ",";
        }
    puts(".");
}

static void print_caveats(const cli_indices *indices)
{
    if (missing(indices))
        print_missing(indices);
    if (indices->refused)
        printf("  No Sobol indices: %s blocks lack a value. --drop-blocks would leave them out.\n",
               cli_format_count(indices->sobol.dropped).text);
    else if (indices->sobol.dropped)
        printf("  %s blocks dropped: the Sobol indices are conditional on the other %s.\n",
               cli_format_count(indices->sobol.dropped).text,
               cli_format_count(indices->sobol.used).text);
    if (within_tolerance(indices))
        puts("  It varies within the solver's tolerance, so the indices may be noise.");
    if (indices->has_sobol && !indices->constant)
        printf("  PRCC is from %s independent rows, of A and B.\n",
               cli_format_count(indices->prcc.used).text);
    if (indices->constant)
        puts("  It is constant up to rounding, and gets no indices.");
    else if (indices->prcc.tied && !is_indicator(indices))
        printf("  Ties: %s of the values, which take mid-ranks.\n",
               cli_format_percent(tie_share(indices)).text);
}

static void print_estimate(es_estimate estimate, bool interval)
{
    if (isnan(estimate.value))
        printf(" %9s%*s", "undefined", interval ? 19 : 0, "");
    else if (interval)
        printf(" %9.4f [%7.4f, %7.4f]", estimate.value, estimate.low, estimate.high);
    else
        printf(" %9.4f", estimate.value);
}

static double importance(const cli_indices *indices, int j)
{
    double value =
        shows_sobol(indices) ? indices->sobol.total[j].value : fabs(indices->prcc.prcc[j].value);
    return isnan(value) ? -1 : value;
}

static void rank_parameters(const cli_indices *indices, int count, int *order)
{
    for (int j = 0; j < count; j++) {
        int at = j;
        for (; at > 0 && importance(indices, order[at - 1]) < importance(indices, j); at--)
            order[at] = order[at - 1];
        order[at] = j;
    }
}

static void print_table(const cli_indices *indices)
{
    const es_job *job = job_of(indices);
    int order[ES_MAX_PARAMETERS];
    rank_parameters(indices, job->varied_count, order);
    int width = 9;
    for (int j = 0; j < job->varied_count; j++)
        width = (int)fmax(width, cli_text_width(parameter_name(job, j)));

    printf("  %-*s", width, "parameter");
    if (shows_sobol(indices))
        printf(" %9s %18s %9s %18s", "total", "95% interval", "first", "95% interval");
    printf(" %9s%s", "PRCC", has_intervals(job) ? "       95% interval" : "");
    for (const int *j = order; j < order + job->varied_count; j++) {
        printf("\n  ");
        cli_print_padded(parameter_name(job, *j), width);
        if (shows_sobol(indices)) {
            print_estimate(indices->sobol.total[*j], true);
            print_estimate(indices->sobol.first[*j], true);
        }
        print_estimate(indices->prcc.prcc[*j], has_intervals(job));
        printf("%s", indices->prcc.not_monotone[*j] ? "  not monotone" : "");
    }
    putchar('\n');
}

static void print_course_header(const cli_indices *indices)
{
    const es_job *job = job_of(indices);
    printf("\n%s over time: %s (--json has the intervals)\n  %10s", indices->quantity->column->name,
           indices->has_sobol ? "total Sobol indices" : "PRCC", "time");
    for (int j = 0; j < job->varied_count; j++) {
        const char *name = parameter_name(job, j);
        printf(" %*s%s", (int)fmax(9 - cli_text_width(name), 0), "", name);
    }
    putchar('\n');
}

static void print_course_line(const cli_indices *indices)
{
    const es_job *job = job_of(indices);
    printf("  %10.6g", job->times[indices->quantity->cell]);
    if (indices->constant || indices->refused)
        printf(" %9s", indices->refused ? "refused" : "constant");
    for (int j = 0; j < job->varied_count && !indices->constant && !indices->refused; j++)
        print_estimate(indices->has_sobol ? indices->sobol.total[j] : indices->prcc.prcc[j], false);
    if (within_tolerance(indices))
        printf("  within the solver's tolerance");
    if (missing(indices))
        printf("  %s missing%s", cli_format_count(missing(indices)).text,
               shows_sobol(indices) ? ", conditional on the whole blocks" : "");
    if (!indices->constant && !indices->has_sobol && indices->prcc.tied)
        printf("  %s ties", cli_format_percent(tie_share(indices)).text);
    for (int j = 0; j < job->varied_count && !indices->has_sobol; j++)
        if (indices->prcc.not_monotone[j])
            printf("  not monotone in %s", parameter_name(job, j));
    putchar('\n');
}

void cli_indices_print(const cli_indices *indices)
{
    const es_quantity *quantity = indices->quantity;
    if (quantity->in_course) {
        if (quantity->cell == 0)
            print_course_header(indices);
        print_course_line(indices);
        return;
    }
    printf("\n%s%s\n", quantity->name,
           quantity->column->kind == ES_COL_CLAIM ? " (1 for a counterexample, else 0)" : "");
    bool has_values = missing(indices) < quantity->range->rows;
    if (has_values && !indices->constant)
        print_table(indices);
    print_caveats(indices);
}
