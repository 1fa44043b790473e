/* episweep summary, and its JSON. */
#include "cli/sweeping.h"

static json_t *count_json(uint64_t count)
{
    return json_integer((json_int_t)count);
}

/* Builders pass NULL on, so that one check at the end sees any failure. */
static json_t *with(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static json_t *named_counts(const es_layout *layout, es_column_kind kind, const int64_t *counts)
{
    json_t *object = json_object();
    const char *name = NULL;
    for (int code = 0; counts && (name = es_column_code_name(layout, kind, code)); code++)
        object = with(object, name, json_integer(counts[code]));
    return object;
}

static json_t *claim_json(const es_layout *layout, const es_summary *summary, int claim)
{
    const int64_t *counts = summary->verdicts[claim];
    json_t *witnesses = json_array();
    for (int i = 0; witnesses && i < ES_WITNESSES && summary->witnesses[claim][i] >= 0; i++) {
        if (json_array_append_new(witnesses, json_integer(summary->witnesses[claim][i])) != 0) {
            json_decref(witnesses);
            witnesses = NULL;
        }
    }
    json_t *low = cli_json_number(summary->agreement_low[claim]);
    json_t *object = with(named_counts(layout, ES_COL_CLAIM, counts), "witnesses", witnesses);
    object = with(object, "unconfirmed", json_integer(summary->unconfirmed[claim]));
    object = with(
        object, "vacuous",
        json_boolean(!counts[ES_AGREES] && !counts[ES_COUNTEREXAMPLE] && !counts[ES_UNDECIDED]));
    object = with(object, "agreement", cli_json_number(summary->agreement[claim]));
    return with(object, "agreement_ci",
                json_is_null(low)
                    ? low
                    : json_pack("[o, o]", low, cli_json_number(summary->agreement_high[claim])));
}

static json_t *outputs_json(const es_layout *layout, const es_summary *summary)
{
    json_t *object = json_object();
    for (int i = 0; i <= layout->job->output_count; i++)
        object = with(object, es_layout_column(layout, ES_COL_OUTPUT, i)->name,
                      json_pack("{s:o, s:o, s:I}", "min", cli_json_number(summary->output_min[i]),
                                "max", cli_json_number(summary->output_max[i]), "missing",
                                (json_int_t)summary->output_missing[i]));
    return object;
}

static json_t *summary_json(const es_result *result, const es_summary *summary)
{
    const es_layout *layout = &result->layout;
    const es_job *job = result->job;
    json_t *claims = json_object();
    for (int claim = 0; claim < layout->claim_count; claim++)
        claims = with(claims, job->model->claims[claim].id, claim_json(layout, summary, claim));
    json_t *object = with(json_object(), "samples", count_json(result->origin.rows));
    object = with(object, "done", json_integer(summary->done));
    object = with(object, "failed", json_integer(summary->failed));
    object = with(object, "partial", json_boolean(summary->statuses[ES_SET_NOT_DONE] > 0));
    object = with(object, "shard",
                  json_pack("{s:o, s:o, s:o, s:o}", "index", count_json(result->origin.shard),
                            "count", count_json(result->origin.shards), "first_sample",
                            count_json(result->origin.first), "sweep_samples",
                            count_json(job->samples)));
    object = with(object, "statuses", named_counts(layout, ES_COL_STATUS, summary->statuses));
    object = with(object, "regimes",
                  named_counts(layout, ES_COL_REGIME, job->stability ? summary->regimes : NULL));
    object = with(object, "notes", named_counts(layout, ES_COL_NOTES, summary->note_counts));
    object = with(object, "audit",
                  json_pack("{s:I, s:I}", "checked", (json_int_t)summary->audit_checked,
                            "disagreed", (json_int_t)summary->audit_disagreed));
    object = with(object, "outputs", outputs_json(layout, summary));
    return with(object, "claims", claims);
}

void cli_warn_no_witnesses(const es_error *why_none)
{
    if (why_none->message[0])
        cli_warn("witnesses could not be confirmed, so some are not listed: %s", why_none->message);
}

es_status cli_show_summary(const char *path, bool json, es_error *err)
{
    es_result *result = NULL;
    ES_TRY(es_result_open(path, &result, err));
    es_summary summary;
    es_error why_none;
    es_status status = es_result_summary(result, &summary, &why_none, err);
    cli_warn_no_witnesses(&why_none);
    if (status == ES_OK)
        status = json ? cli_print_json(summary_json(result, &summary), err)
                      : cli_print_summary(result, &summary, err);
    es_result_close(result);
    return status;
}

static es_status summary(const cli_arguments *arguments, es_error *err)
{
    return cli_show_summary(arguments->operands.items[0], cli_flag(arguments, "json"), err);
}

const cli_command cli_summary_command = {
    .name = "summary",
    .summary = "show which regimes occur and which claims hold in a result file",
    .operands = "FILE.h5",
    .min_operands = 1,
    .max_operands = 1,
    .options = (const cli_option[]){{.name = "json", .help = "print exact counts as JSON"}, {0}},
    .details = "An unfinished file is summarised as far as it goes, and marked as partial.",
    .example = "episweep summary result.h5",
    .run = summary,
};
