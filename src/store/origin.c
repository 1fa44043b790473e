#include "store/origin.h"

#include <inttypes.h>
#include <string.h>

static uint64_t shard_start(const es_job *job, uint64_t shard, uint64_t shards)
{
    uint64_t unit = job->method == ES_SALTELLI ? (uint64_t)job->varied_count + 2 : 1;
    uint64_t units = job->samples / unit;
    uint64_t longer = units % shards;
    return unit * (units / shards * shard + (shard < longer ? shard : longer));
}

void es_origin_set_shard(es_origin *origin, const es_job *job, uint64_t shard, uint64_t shards)
{
    origin->shard = shard;
    origin->shards = shards;
    origin->first = shard_start(job, shard, shards);
    origin->rows = shard_start(job, shard + 1, shards) - origin->first;
}

typedef struct {
    const char *start, *rest;
    int length, number;
} line_cursor;

/* Moves to the next line that says something; at the end the length is 0. */
static void next_line(line_cursor *line)
{
    while (*line->rest) {
        size_t length = strcspn(line->rest, "\n");
        line->start = line->rest;
        line->rest += length + (line->rest[length] != '\0');
        line->number++;
        while (length && strchr(" \t\r", line->start[length - 1]))
            length--;
        line->length = (int)length;
        if (length && line->start[strspn(line->start, " \t")] != '#')
            return;
    }
    line->length = 0;
}

static void show_line(const char *label, const line_cursor *line, es_text *report)
{
    if (line->length)
        es_text_printf(report, "\n    %s line %d: %.*s", label, line->number,
                       line->length < 200 ? line->length : 200, line->start);
    else
        es_text_printf(report, "\n    %s ends before that", label);
}

static void compare_texts(const char *what, const char *found, const char *wanted, es_text *report)
{
    line_cursor a = {.start = found, .rest = found};
    line_cursor b = {.start = wanted, .rest = wanted};
    do {
        next_line(&a);
        next_line(&b);
    } while (a.length && a.length == b.length && !memcmp(a.start, b.start, (size_t)a.length));
    if (!a.length && !b.length)
        return;
    es_text_printf(report, "\n  the %s differs", what);
    show_line("stored:  ", &a, report);
    show_line("expected:", &b, report);
}

static void compare_counts(const char *what, uint64_t found, uint64_t wanted, es_text *report)
{
    if (found != wanted)
        es_text_printf(report, "\n  %s: stored %" PRIu64 ", expected %" PRIu64, what, found,
                       wanted);
}

static bool sets_within(const es_overrides *some, const es_overrides *all)
{
    int shared = 0;
    for (int i = 0; i < some->set_count; i++) {
        int j = 0;
        while (j < all->set_count && strcmp(some->sets[i], all->sets[j]) != 0)
            j++;
        shared += j < all->set_count;
    }
    return shared == some->set_count;
}

static void show_sets(const char *label, const es_overrides *overrides, es_text *report)
{
    es_text_printf(report, "%s%s", label, overrides->set_count ? "" : " none");
    for (int i = 0; i < overrides->set_count; i++)
        es_text_printf(report, " %s", overrides->sets[i]);
}

void es_origin_compare(const es_layout *found, const es_origin *found_origin,
                       const es_layout *wanted, const es_origin *wanted_origin, es_text *report)
{
    const es_job *a = found->job;
    const es_job *b = wanted->job;
    size_t before = report->length;
    compare_texts("model", a->model->text, b->model->text, report);
    compare_texts("job", a->text, b->text, report);
    compare_counts("samples", a->samples, b->samples, report);
    compare_counts("seed", a->seed, b->seed, report);
    if (a->solver != b->solver)
        es_text_printf(report, "\n  solver: stored %s, expected %s", es_solver_name(a->solver),
                       es_solver_name(b->solver));
    if (!sets_within(&found_origin->overrides, &wanted_origin->overrides) ||
        !sets_within(&wanted_origin->overrides, &found_origin->overrides)) {
        show_sets("\n  --set: stored", &found_origin->overrides, report);
        show_sets(", expected", &wanted_origin->overrides, report);
    }
    /* What follows would only repeat a difference already named. */
    if (report->length != before)
        return;
    if (found_origin->table_hash != wanted_origin->table_hash)
        es_text_printf(report, "\n  the table's values differ");
    compare_counts("slots for equilibria, which depend on the release", (uint64_t)found->slots,
                   (uint64_t)wanted->slots, report);
}

bool es_origin_same_arithmetic(const es_origin *a, const es_origin *b)
{
    return strcmp(a->version, b->version) == 0 &&
           strcmp(a->instruction_set, b->instruction_set) == 0;
}
