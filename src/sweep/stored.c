#include "sweep/stored.h"

#include "store/target.h"
#include "sweep/conclude.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

static es_status tally_rows(const es_result *result, es_block *block, es_tally *tally,
                            es_error *err)
{
    for (uint64_t row = 0; row < result->origin.rows; row += block->count) {
        ES_TRY(es_result_read_block(result, row, block, err));
        es_tally_add(tally, block);
    }
    return ES_OK;
}

es_status es_result_summary(const es_result *result, es_summary *summary, es_error *why_none,
                            es_error *err)
{
    why_none->message[0] = '\0';
    if (result->finished)
        return es_summary_read(result->file, summary, err);
    es_block block;
    es_tally *tally = es_tally_create(&result->layout);
    es_status status = es_block_init(&block, &result->layout, 0, err);
    if (status == ES_OK)
        status = tally ? tally_rows(result, &block, tally, err) : es_fail_memory(err);
    if (status == ES_OK) {
        es_conclude_stored(&result->layout, tally, summary, why_none);
        summary->statuses[ES_SET_NOT_DONE] =
            (int64_t)result->origin.rows - summary->done - summary->failed;
    }
    es_block_free(&block);
    free(tally);
    return status;
}

typedef struct {
    uint64_t shard;
    int given; /* its place on the command line */
    const char *path;
} part;

/* Shards are opened one at a time, for there may be more than a process can hold open. */
typedef struct {
    const es_merge_request *request;
    es_result *first; /* which the others must match */
    part *parts;
    int part_count;
    es_text problems;
    int problem_count;
    es_target target;
    es_file *file;
    es_block block;
    es_tally *tally;
} merger;

enum { PROBLEMS_SHOWN = 8 };

/* Starts a line of the report, unless that is full. */
static bool add_problem(merger *m)
{
    if (++m->problem_count > PROBLEMS_SHOWN)
        return false;
    es_text_printf(&m->problems, "\n- ");
    return true;
}

static void survey_shard(merger *m, const es_result *shard, int given)
{
    const es_result *first = m->first;
    const es_origin *origin = &shard->origin;
    es_text differences = {0};
    es_origin_compare(&shard->layout, origin, &first->layout, &first->origin, &differences);
    if (origin->shards != first->origin.shards)
        es_text_printf(&differences, "\n  it is one of %" PRIu64 " shards, not of %" PRIu64,
                       origin->shards, first->origin.shards);
    m->problems.failed |= differences.failed;
    *m->request->mixed |= !es_origin_same_arithmetic(origin, &first->origin);
    if (!differences.length)
        m->parts[m->part_count++] = (part){origin->shard, given, m->request->shards[given]};
    if (differences.length && add_problem(m))
        es_text_printf(&m->problems, "%s is foreign: it is from another sweep than %s%s",
                       shard->path, first->path, differences.data);
    else if (!differences.length && !shard->finished && add_problem(m))
        es_text_printf(&m->problems,
                       "%s is unfinished; finish it with 'episweep run --shard %" PRIu64 "/%" PRIu64
                       " --resume'",
                       shard->path, origin->shard, origin->shards);
    es_text_free(&differences);
}

static void survey_files(merger *m)
{
    for (int i = 0; i < m->request->count; i++) {
        es_result *shard = NULL;
        es_error cause = {0};
        if (es_result_open(m->request->shards[i], &shard, &cause) != ES_OK) {
            if (add_problem(m))
                es_text_printf(&m->problems, "%s %s: %s", m->request->shards[i],
                               access(m->request->shards[i], F_OK) == 0 ? "is unusable"
                                                                        : "is missing",
                               cause.message);
            continue;
        }
        m->first = m->first ? m->first : shard;
        survey_shard(m, shard, i);
        if (shard != m->first)
            es_result_close(shard);
    }
}

static int by_shard(const void *a, const void *b)
{
    const part *first = a;
    const part *second = b;
    if (first->shard != second->shard)
        return first->shard < second->shard ? -1 : 1;
    return first->given - second->given;
}

static void survey_coverage(merger *m)
{
    qsort(m->parts, (size_t)m->part_count, sizeof *m->parts, by_shard);
    uint64_t shards = m->first->origin.shards;
    uint64_t expected = 0;
    for (int i = 0; i <= m->part_count; i++) {
        uint64_t found = i < m->part_count ? m->parts[i].shard : shards;
        if (found == expected + 1 && add_problem(m))
            es_text_printf(&m->problems, "shard %" PRIu64 " of %" PRIu64 " is missing", expected,
                           shards);
        if (found > expected + 1 && add_problem(m))
            es_text_printf(&m->problems,
                           "shards %" PRIu64 " to %" PRIu64 " of %" PRIu64 " are missing", expected,
                           found - 1, shards);
        if (found < expected && add_problem(m))
            es_text_printf(&m->problems, "%s is a duplicate: shard %" PRIu64 " is also in %s",
                           m->parts[i].path, found, m->parts[i - 1].path);
        expected = found + 1;
    }
}

static es_status survey(merger *m, es_error *err)
{
    survey_files(m);
    if (m->first)
        survey_coverage(m);
    if (m->problem_count > PROBLEMS_SHOWN)
        es_text_printf(&m->problems, "\n- and %d more", m->problem_count - PROBLEMS_SHOWN);
    if (m->problems.failed)
        return es_fail_memory(err);
    if (m->problem_count || !m->first)
        return es_fail(err, ES_ERR_INPUT, "cannot merge:%s",
                       m->problem_count ? m->problems.data : " no shards");
    return ES_OK;
}

static es_status copy_rows(merger *m, const es_result *shard, es_error *err)
{
    es_block *block = &m->block;
    for (uint64_t row = 0; row < shard->origin.rows; row += block->count) {
        ES_TRY(es_result_read_block(shard, row, block, err));
        size_t at = 0;
        if (es_block_next_run(block, false, &at, 1))
            return es_fail_at(err, (es_place){.file = shard->path},
                              "sample %" PRIu64 " is damaged; repair the shard with 'episweep run "
                              "--shard %" PRIu64 "/%" PRIu64 " --resume'",
                              shard->origin.first + row + at, shard->origin.shard,
                              shard->origin.shards);
        block->row += shard->origin.first;
        ES_TRY(es_file_write_block(m->file, block, err));
        es_tally_add(m->tally, block);
    }
    return ES_OK;
}

static es_status copy_shards(merger *m, es_error *err)
{
    uint64_t next = 0;
    for (int i = 0; i < m->part_count; i++) {
        es_result *shard = NULL;
        ES_TRY(es_result_open(m->parts[i].path, &shard, err));
        bool fits =
            shard->origin.first == next && shard->layout.row_bytes == m->first->layout.row_bytes;
        es_status status = fits ? copy_rows(m, shard, err)
                                : es_fail_at(err, (es_place){.file = m->parts[i].path},
                                             "its samples do not follow those of the shard before");
        next += shard->origin.rows;
        es_result_close(shard);
        ES_TRY(status);
    }
    if (next != m->first->job->samples)
        return es_fail(err, ES_ERR_INPUT, "the last shard does not reach the sweep's end");
    return ES_OK;
}

static es_status open_output(merger *m, es_error *err)
{
    const es_merge_request *request = m->request;
    es_place place = {.file = request->output};
    for (int i = 0; i < request->count; i++)
        if (es_same_file(request->output, request->shards[i]))
            return es_fail_at(err, place, "is one of the shards; name another file for the result");
    ES_TRY(es_target_acquire(&m->target, request->output, err));
    if (m->target.exists && !request->force)
        return es_fail_at(err, place,
                          "already exists; replace it with --force, or name another file");
    es_origin whole = m->first->origin;
    es_origin_set_shard(&whole, m->first->job, 0, 1);
    ES_TRY(es_target_draft(&m->target, &m->first->layout, &whole, request->compress, err));
    ES_TRY(es_file_open(m->target.draft_path, true, MPI_COMM_NULL, &m->file, err));
    return es_file_bind(m->file, &m->first->layout, whole.rows, err);
}

static es_status merge_steps(merger *m, es_error *why_none, es_error *err)
{
    m->parts = calloc((size_t)m->request->count + 1, sizeof *m->parts);
    if (!m->parts)
        return es_fail_memory(err);
    ES_TRY(survey(m, err));
    const es_layout *layout = &m->first->layout;
    m->tally = es_tally_create(layout);
    if (!m->tally)
        return es_fail_memory(err);
    ES_TRY(es_block_init(&m->block, layout, 0, err));
    ES_TRY(open_output(m, err));
    ES_TRY(copy_shards(m, err));
    es_summary summary;
    es_conclude_stored(layout, m->tally, &summary, why_none);
    return es_summary_write(m->file, &summary, err);
}

es_status es_merge(const es_merge_request *request, es_error *why_none, es_error *err)
{
    merger m = {.request = request};
    why_none->message[0] = '\0';
    es_status status = merge_steps(&m, why_none, err);
    status = es_file_close(m.file, status, err);
    if (status == ES_OK)
        status = es_target_publish(&m.target, err);
    es_target_release(&m.target);
    es_block_free(&m.block);
    free(m.tally);
    free(m.parts);
    es_text_free(&m.problems);
    es_result_close(m.first);
    return status;
}
