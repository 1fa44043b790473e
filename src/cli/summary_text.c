/* The summary as people read it, on one screen. */
#include "cli/sweeping.h"
#include "stats/agreement.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SCREEN_WIDTH = 100, SCREEN_LINES = 40, WIDEST_ID = 32, OUTPUTS_SHOWN = 12 };

/* The summary is laid out with less and less about each witness, until it fits. */
typedef enum { WITNESS_COLUMN, WITNESS_COMMAND, WITNESS_VALUES } detail;
typedef enum { REFUTED, UNREFUTED, UNSETTLED, VACUOUS } standing;

typedef struct {
    const es_result *result;
    const es_summary *summary;
    double total; /* of the sets that the shares refer to */
    detail detail;
    int id_width;
    es_text text;
    es_text item; /* scratch space for a wrapped line's next item */
} page;

static int column_of(const es_text *text)
{
    const char *newline = text->length ? strrchr(text->data, '\n') : NULL;
    return text->length ? cli_text_width(newline ? newline + 1 : text->data) : 0;
}

/* Adds page->item to the line after a space, or to a new line if it would not fit. */
static void place_item(page *p, int indent)
{
    const char *item = p->item.length ? p->item.data : "";
    int column = column_of(&p->text);
    if (column > indent && column + 1 + cli_text_width(item) >= SCREEN_WIDTH)
        es_text_printf(&p->text, "\n%*s%s", indent, "", item);
    else
        es_text_printf(&p->text, "%s%s", column > indent ? " " : "", item);
    p->text.failed |= p->item.failed;
    p->item.length = 0;
}

static void add_prose(page *p, const char *words)
{
    while (*words) {
        size_t length = strcspn(words, " ");
        es_text_append(&p->item, words, length);
        place_item(p, 0);
        words += length + strspn(words + length, " ");
    }
}

static void end_line(page *p)
{
    while (p->text.length && p->text.data[p->text.length - 1] == ' ')
        p->text.length--;
    es_text_printf(&p->text, "\n");
}

static cli_short share(const page *p, int64_t count)
{
    return count ? cli_format_percent((double)count / p->total) : (cli_short){"-"};
}

static cli_short count_text(int64_t count)
{
    return cli_format_count((uint64_t)count);
}

static void add_replay(page *p, es_text *to, int64_t sample)
{
    es_text_printf(to, "episweep inspect %s", p->result->path[0] == '-' ? "./" : "");
    cli_append_quoted(to, p->result->path);
    es_text_printf(to, " --sample %" PRId64, sample);
}

static void add_heading(page *p)
{
    const es_job *job = p->result->job;
    const es_origin *origin = &p->result->origin;
    es_text_printf(&p->text, "%s: %s set%s (%s", job->model->name ? job->model->name : "model",
                   cli_format_count(origin->rows).text, origin->rows == 1 ? "" : "s",
                   es_method_name(job->method));
    if (es_has_intervals(job))
        es_text_printf(&p->text, ", seed %" PRIu64, job->seed);
    es_text_printf(&p->text, ", solver %s", es_solver_name(job->solver));
    for (int i = 0; i < origin->overrides.set_count; i++)
        es_text_printf(&p->text, ", %s", origin->overrides.sets[i]);
    es_text_printf(&p->text, ") in %s\n", p->result->path);
    if (origin->shards > 1)
        es_text_printf(&p->text,
                       "This is shard %" PRIu64 " of %" PRIu64 " of a sweep of %s sets.\n",
                       origin->shard, origin->shards, cli_format_count(job->samples).text);
    if (p->summary->statuses[ES_SET_NOT_DONE])
        es_text_printf(&p->text,
                       "PARTIAL: only %s sets are finished, so this summary is partial; 'run "
                       "--resume' computes the rest.\n",
                       count_text((int64_t)p->total).text);
}

static void add_regimes(page *p)
{
    const int64_t *counts = p->summary->regimes;
    es_text_printf(&p->text, "Regimes:");
    int64_t left = (int64_t)p->total;
    for (int regime = 0; regime < ES_REGIME_COUNT; regime++) {
        left -= counts[regime];
        if (!counts[regime])
            continue;
        es_text_printf(&p->item, "%s %s%s",
                       es_column_code_name(&p->result->layout, ES_COL_REGIME, regime),
                       share(p, counts[regime]).text, left > 0 ? "," : "");
        place_item(p, 2);
    }
    end_line(p);
}

static void add_outputs(page *p)
{
    const es_job *job = p->result->job;
    const es_summary *summary = p->summary;
    int shown = 0;
    for (int i = 0; i <= job->output_count && i <= OUTPUTS_SHOWN; i++) {
        if (i == 0 && isnan(summary->output_min[0]))
            continue;
        es_text_printf(&p->text, shown++ ? ";" : "Outputs:");
        es_text_printf(&p->item, "%s",
                       es_layout_column(&p->result->layout, ES_COL_OUTPUT, i)->name);
        if (!isnan(summary->output_min[i]))
            es_text_printf(&p->item, " %.4g", summary->output_min[i]);
        if (summary->output_max[i] > summary->output_min[i])
            es_text_printf(&p->item, " to %.4g", summary->output_max[i]);
        if (summary->output_missing[i])
            es_text_printf(&p->item, " (no value in %s)",
                           share(p, summary->output_missing[i]).text);
        place_item(p, 2);
    }
    if (job->output_count > OUTPUTS_SHOWN) {
        es_text_printf(&p->item, "and %d more, which --json lists",
                       job->output_count - OUTPUTS_SHOWN);
        place_item(p, 2);
    }
    if (shown)
        end_line(p);
    if (job->time_count)
        es_text_printf(&p->text, "Trajectory: each state at %d time%s, up to t = %g\n",
                       job->time_count, job->time_count == 1 ? "" : "s",
                       job->times[job->time_count - 1]);
}

static standing standing_of(const page *p, int claim)
{
    const int64_t *counts = p->summary->verdicts[claim];
    if (counts[ES_COUNTEREXAMPLE])
        return REFUTED;
    return counts[ES_AGREES] ? UNREFUTED : counts[ES_UNDECIDED] ? UNSETTLED : VACUOUS;
}

static void format_agreement(const page *p, int claim, char *text, size_t size)
{
    double rate = p->summary->agreement[claim];
    double low = p->summary->agreement_low[claim];
    double high = p->summary->agreement_high[claim];
    if (isnan(rate) || isnan(low)) {
        (void)snprintf(text, size, "%s", isnan(rate) ? "-" : cli_format_percent(rate).text);
    } else if (rate == 1 || rate == 0) {
        (void)snprintf(text, size, "%s < %s", rate == 1 ? "fails" : "agrees",
                       cli_format_percent(rate == 1 ? 1 - low : high).text);
    } else {
        /* Enough digits to tell the ends from each other, and from 0 and 100. */
        double finest = fmin(high - low, fmin(low, 1 - high));
        int digits = (int)fmin(fmax(ceil(-log10(100 * finest)), 1), 10);
        (void)snprintf(text, size, "%.*f%% (%.*f-%.*f)", digits, 100 * rate, digits, 100 * low,
                       digits, 100 * high);
    }
}

static void add_values(page *p, int64_t sample)
{
    const es_job *job = p->result->job;
    double values[ES_MAX_PARAMETERS];
    if (!job->varied_count ||
        es_result_parameters(p->result, (uint64_t)sample, values, NULL) != ES_OK)
        return;
    es_text_printf(&p->text, "      at");
    for (int i = 0; i < job->varied_count; i++) {
        int parameter = job->varied[i].parameter;
        es_text_printf(&p->item, "%s = %.4g%s", job->model->parameter_names[parameter],
                       values[parameter], i + 1 < job->varied_count ? "," : "");
        place_item(p, 6);
    }
    end_line(p);
}

static void add_witness(page *p, int claim)
{
    const es_claim *stated = &p->result->job->model->claims[claim];
    int64_t sample = p->summary->witnesses[claim][0];
    if (sample < 0) {
        es_text_printf(&p->text,
                       "      CVODE confirmed no witness (%" PRId64
                       " tried), so take this refutation with care.\n",
                       p->summary->unconfirmed[claim]);
        return;
    }
    if (p->detail == WITNESS_COLUMN)
        return;
    const char *says = stated->says ? stated->says : stated->then_text;
    if (p->detail == WITNESS_VALUES) {
        es_text_printf(&p->text, "      ");
        cli_append_padded(&p->text, says, SCREEN_WIDTH - 6);
        end_line(p);
        add_values(p, sample);
    }
    es_text_printf(&p->text, "      ");
    /* Sized for the longest index, so that the commands line up. */
    add_replay(p, &p->item, (int64_t)p->result->job->samples - 1);
    int room = SCREEN_WIDTH - 8 - column_of(&p->item);
    p->item.length = 0;
    if (p->detail == WITNESS_COMMAND && room >= 30) {
        cli_append_padded(&p->text, says, room);
        es_text_printf(&p->text, "  ");
    }
    add_replay(p, &p->text, sample);
    end_line(p);
}

static void add_row(page *p, const char *label, const char *const *cells, const char *witness)
{
    cli_append_padded(&p->text, label, p->id_width + 2);
    es_text_printf(&p->text, " %8s %8s %8s %9s %8s  %-21s %s", cells[0], cells[1], cells[2],
                   cells[3], cells[4], cells[5], p->detail == WITNESS_COLUMN ? witness : "");
    end_line(p);
}

static void add_claim(page *p, int claim)
{
    const int64_t *counts = p->summary->verdicts[claim];
    int64_t applies = counts[ES_AGREES] + counts[ES_COUNTEREXAMPLE] + counts[ES_UNDECIDED];
    cli_short shares[] = {share(p, applies), share(p, counts[ES_AGREES]),
                          share(p, counts[ES_COUNTEREXAMPLE]), share(p, counts[ES_UNDECIDED]),
                          share(p, counts[ES_HOLDS_ANYWAY])};
    char agreement[64];
    char witness[24] = "";
    char label[8 * WIDEST_ID];
    format_agreement(p, claim, agreement, sizeof agreement);
    if (p->summary->witnesses[claim][0] >= 0)
        (void)snprintf(witness, sizeof witness, "%" PRId64, p->summary->witnesses[claim][0]);
    (void)snprintf(label, sizeof label, "  %s", p->result->job->model->claims[claim].id);
    add_row(p, label,
            (const char *[]){shares[0].text, shares[1].text, shares[2].text, shares[3].text,
                             shares[4].text, agreement},
            witness);
    if (counts[ES_COUNTEREXAMPLE])
        add_witness(p, claim);
}

static void add_table(page *p)
{
    static const char *const titles[] = {"REFUTED", "NO COUNTEREXAMPLE", "UNDECIDED"};
    const char *heads[] = {
        "applies",   "agrees", "fails",
        "undecided", "anyway", es_has_intervals(p->result->job) ? "agreement (95%)" : "agreement"};
    bool headed = false;
    for (standing group = REFUTED; group < VACUOUS; group++) {
        bool titled = false;
        for (int claim = 0; claim < p->result->layout.claim_count; claim++) {
            if (standing_of(p, claim) != group)
                continue;
            if (!headed)
                add_row(p, titles[group], heads, group == REFUTED ? "witness" : "");
            else if (!titled)
                es_text_printf(&p->text, "%s\n", titles[group]);
            headed = titled = true;
            add_claim(p, claim);
        }
    }
}

static void add_vacuous(page *p)
{
    int shown = 0;
    for (int claim = 0; claim < p->result->layout.claim_count; claim++) {
        if (standing_of(p, claim) != VACUOUS)
            continue;
        int64_t anyway = p->summary->verdicts[claim][ES_HOLDS_ANYWAY];
        es_text_printf(&p->text, shown++ ? "," : "NEVER APPLIED, so vacuous in this box:");
        es_text_printf(&p->item, "%s", p->result->job->model->claims[claim].id);
        if (anyway)
            es_text_printf(&p->item, " (anyway %s)", share(p, anyway).text);
        place_item(p, 2);
    }
    if (shown)
        end_line(p);
}

static void add_claims(page *p)
{
    es_text_printf(&p->text, "\n");
    add_table(p);
    add_vacuous(p);
    es_text_printf(&p->text, "\n");
    for (int claim = 0; p->detail == WITNESS_COLUMN && claim < p->result->layout.claim_count;
         claim++) {
        if (p->summary->witnesses[claim][0] >= 0) {
            es_text_printf(&p->text, "Replay a witness with: ");
            add_replay(p, &p->text, p->summary->witnesses[claim][0]);
            end_line(p);
            break;
        }
    }
    add_prose(p, "Shares are of all sets; 'anyway' is where a claim's conclusion holds without its "
                 "hypothesis.");
    add_prose(p, es_has_intervals(p->result->job)
                     ? "Intervals assume independent draws from the box."
                     : "These sets are not random draws, so there is no interval.");
    add_prose(p, "Agreement is evidence, not proof.");
    end_line(p);
}

static void add_failures(page *p)
{
    const es_summary *summary = p->summary;
    es_text_printf(&p->text, "Failed: %s set%s could not be evaluated",
                   count_text(summary->failed).text, summary->failed == 1 ? "" : "s");
    for (int status = ES_SET_DONE + 1, shown = 0; status < ES_SET_STATUS_COUNT; status++)
        if (summary->statuses[status])
            es_text_printf(&p->text, "%s%s %s", shown++ ? ", " : " (",
                           es_set_status_name((es_set_status)status),
                           count_text(summary->statuses[status]).text);
    es_text_printf(&p->text, "); the first:");
    add_replay(p, &p->item, summary->first_failed);
    place_item(p, 2);
    end_line(p);
}

static void add_checks(page *p)
{
    const es_summary *summary = p->summary;
    if (summary->audit_checked) {
        es_text_printf(
            &p->text, "Audit: CVODE repeated %s set%s and disagreed on %s",
            count_text(summary->audit_checked).text, summary->audit_checked == 1 ? "" : "s",
            summary->audit_disagreed ? count_text(summary->audit_disagreed).text : "none.");
        if (summary->audit_disagreed) {
            es_text_printf(&p->text, "; the first:");
            add_replay(p, &p->item, summary->first_disagreed);
            place_item(p, 2);
        }
        end_line(p);
    }
    if (summary->failed)
        add_failures(p);
    for (int bit = 0; bit < ES_NOTE_COUNT; bit++) {
        if (!summary->note_counts[bit] || !cli_note_text(bit))
            continue;
        es_text_printf(&p->text, "Note: in %s of the sets",
                       share(p, summary->note_counts[bit]).text);
        add_prose(p, cli_note_text(bit));
        es_text_printf(&p->text, ".\n");
    }
}

/* Returns the number of lines. */
static int lay_out(page *p)
{
    p->text.length = 0;
    add_heading(p);
    if (p->total > 0 && p->result->job->stability)
        add_regimes(p);
    if (p->total > 0)
        add_outputs(p);
    if (p->total > 0 && p->result->layout.claim_count)
        add_claims(p);
    add_checks(p);
    int lines = 0;
    for (size_t i = 0; i < p->text.length; i++)
        lines += p->text.data[i] == '\n';
    return lines;
}

es_status cli_print_summary(const es_result *result, const es_summary *summary, es_error *err)
{
    page p = {.result = result,
              .summary = summary,
              .total = (double)(summary->done + summary->failed),
              .detail = WITNESS_VALUES,
              .id_width = 15};
    for (int claim = 0; claim < result->layout.claim_count; claim++) {
        int width = cli_text_width(result->job->model->claims[claim].id);
        if (width > p.id_width && standing_of(&p, claim) != VACUOUS)
            p.id_width = width < WIDEST_ID ? width : WIDEST_ID;
    }
    while (lay_out(&p) > SCREEN_LINES && p.detail > WITNESS_COLUMN)
        p.detail--;
    es_status status = p.text.failed ? es_fail_memory(err) : ES_OK;
    if (status == ES_OK)
        (void)fputs(p.text.data, stdout);
    es_text_free(&p.text);
    es_text_free(&p.item);
    return status;
}
