/* A run from start to end: the file is made or checked, filled, and given its summary. */
#include "base/hash.h"
#include "store/target.h"
#include "sweep/checks.h"
#include "sweep/conclude.h"
#include "sweep/crew.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

/* A file may be edited while ranks start, or differ between the nodes' disks. */
static es_status check_same_job(const es_run *run, es_error *err)
{
    const es_job *job = run->sweep->job;
    uint64_t hash = es_hash_bytes(job->table_hash, job->text, strlen(job->text));
    hash = es_hash_bytes(hash, job->model->text, strlen(job->model->text));
    hash = es_hash_word(es_hash_word(hash, job->seed), job->solver);
    hash = es_hash_word(es_hash_word(hash, run->origin.first), run->origin.rows);
    hash = es_hash_bytes(hash, run->options->output, strlen(run->options->output));
    int64_t extremes[2] = {(int64_t)(hash >> 1), -(int64_t)(hash >> 1)};
    es_team_combine(&run->team, extremes, 2, MPI_MAX);
    if (extremes[0] != -extremes[1])
        return es_fail(err, ES_ERR_INPUT,
                       "the ranks do not all have the same job, model, shard and result file");
    return ES_OK;
}

static es_status open_bound(const es_run *run, bool writable, MPI_Comm comm, es_file **file,
                            es_error *err)
{
    ES_TRY(es_file_open(run->options->output, writable, comm, file, err));
    return es_file_bind(*file, &run->sweep->layout, run->origin.rows, err);
}

static es_status store_summary(const es_run *run, const es_summary *summary, es_error *err)
{
    es_file *file = NULL;
    es_status status = open_bound(run, true, MPI_COMM_NULL, &file, err);
    if (status == ES_OK)
        status = es_summary_write(file, summary, err);
    return es_file_close(file, status, err);
}

/* Rank 0's part before the others may open the file. */
static es_status prepare_file(es_run *run, es_target *target, es_error *err)
{
    const es_sweep_options *options = run->options;
    const es_model *model = run->sweep->job->model;
    for (int i = 0; i < model->warning_count; i++)
        es_sweep_warn(options, "%s", model->warnings[i]);
    ES_TRY(es_target_acquire(target, options->output, err));
    if (target->unlocked)
        es_sweep_warn(options,
                      "this file system has no locks; make sure that no other run writes to %s",
                      options->output);
    if (target->exists && !options->resume && !options->force)
        return es_fail_at(err, (es_place){.file = options->output},
                          "already exists; continue it with --resume, replace it with --force, or "
                          "choose another file with -o");
    run->resumed = target->exists && options->resume;
    if (!run->resumed) {
        ES_TRY(es_target_draft(target, &run->sweep->layout, &run->origin, false, err));
        return es_target_publish(target, err);
    }
    ES_TRY(es_check_resumable(run->sweep, options, err));
    ES_TRY(store_summary(run, NULL, err));
    return es_reserve(options->output, err); /* a copy may be sparse */
}

static es_status open_file(es_run *run, es_error *err)
{
    const es_team *team = &run->team;
    const char *path = run->options->output;
    if (run->options->one_writer || team->ranks == 1)
        return team->rank == 0 || run->resumed
                   ? open_bound(run, team->rank == 0, MPI_COMM_NULL, &run->file, err)
                   : ES_OK;
    /* A collective open that fails on some ranks alone would hang the others. */
    es_status status = ES_OK;
    if (access(path, R_OK | W_OK) != 0)
        status = es_fail(err, ES_ERR_FAILURE,
                         "rank %d cannot write to %s: %s. All nodes must share its folder, unless "
                         "you use --one-writer",
                         team->rank, path, strerror(errno));
    ES_TRY(es_sweep_agree(team->comm, status, err));
    return open_bound(run, true, team->comm, &run->file, err);
}

static es_status fill_file(es_run *run, es_error *err)
{
    const es_team *team = &run->team;
    es_status status = es_sweep_agree(team->comm, open_file(run, err), err);
    if (status == ES_OK)
        status = es_sweep_agree(team->comm, es_crew_work(run, err), err);
    double began = es_clock();
    /* Another node's cache must not be all that holds rows of a file marked as finished. */
    if (status == ES_OK && run->placement.many_nodes && !run->options->one_writer)
        status = es_file_sync(run->file, err);
    status = es_sweep_agree(team->comm, es_file_close(run->file, status, err), err);
    run->file = NULL;

    es_sweep_progress *progress = &run->progress;
    progress->writing_seconds += es_clock() - began;
    int64_t counts[] = {(int64_t)progress->computed, (int64_t)progress->kept,
                        (int64_t)progress->damaged};
    es_team_combine(team, counts, 3, MPI_SUM);
    progress->computed = (uint64_t)counts[0];
    progress->kept = (uint64_t)counts[1];
    progress->damaged = (uint64_t)counts[2];
    return status;
}

static es_status summarise(es_run *run, es_error *err)
{
    double began = es_clock();
    es_summary summary;
    ES_TRY(
        es_conclude_run(run->sweep, &run->team, run->placement.threads, run->tally, &summary, err));
    es_status status = run->team.rank == 0 ? store_summary(run, &summary, err) : ES_OK;
    run->progress.summary_seconds += es_clock() - began;
    return es_sweep_agree(run->team.comm, status, err);
}

static es_status run_steps(es_run *run, es_target *target, es_error *err)
{
    const es_team *team = &run->team;
    es_status status =
        run->tally ? es_check_options(run->sweep->job, run->options, err) : es_fail_memory(err);
    ES_TRY(es_sweep_agree(team->comm, status, err));
    run->placement = es_place_threads(team, run->options);
    run->origin = es_origin_of(run->sweep, run->options);
    run->origin.ranks = (uint64_t)team->ranks;
    run->origin.threads = (uint64_t)run->placement.threads;
    es_sweep_progress *progress = &run->progress;
    *progress = (es_sweep_progress){
        .rows = run->origin.rows, .ranks = team->ranks, .threads = run->placement.threads};
    ES_TRY(check_same_job(run, err));

    double began = es_clock();
    ES_TRY(
        es_sweep_agree(team->comm, team->rank == 0 ? prepare_file(run, target, err) : ES_OK, err));
    progress->writing_seconds = es_clock() - began;
    int64_t resumed = run->resumed;
    es_team_combine(team, &resumed, 1, MPI_MAX);
    run->resumed = resumed;

    ES_TRY(fill_file(run, err));
    if (progress->damaged && team->rank == 0)
        es_sweep_warn(run->options, "%" PRIu64 " damaged row%s of %s had to be computed again",
                      progress->damaged, progress->damaged == 1 ? "" : "s", run->options->output);
    if (progress->computed + progress->kept < progress->rows)
        return es_fail(err, ES_STOPPED,
                       "stopped early; %s keeps every finished set. To go on, run the same command "
                       "with --resume",
                       run->options->output);
    return summarise(run, err);
}

es_status es_sweep_run(const es_sweep *sweep, MPI_Comm comm, const es_sweep_options *options,
                       es_sweep_progress *outcome, es_error *err)
{
    /* OpenMPI 4.1's MPI-IO overruns a buffer on a long path, so such a file gets one writer. */
    enum { LONGEST_SHARED_PATH = 200 };
    es_sweep_options chosen = *options;
    chosen.one_writer |= chosen.output && strlen(chosen.output) > LONGEST_SHARED_PATH;
    es_run run = {.sweep = sweep, .options = &chosen, .began = es_clock()};
    ES_TRY(es_team_join(&run.team, comm, err));
    run.tally = es_tally_create(&sweep->layout);
    /* The store silences HDF5, which the caller may use too. */
    H5E_auto2_t printer = NULL;
    void *printer_data = NULL;
    bool saved = H5Eget_auto2(H5E_DEFAULT, &printer, &printer_data) >= 0;

    es_target target = {.held = false};
    es_status status = run_steps(&run, &target, err);
    es_target_release(&target);

    if (saved)
        (void)H5Eset_auto2(H5E_DEFAULT, printer, printer_data);
    free(run.tally);
    es_team_leave(&run.team);
    run.progress.seconds = es_clock() - run.began;
    if (outcome)
        *outcome = run.progress;
    return status;
}
