/* episweep run: the only subcommand that starts MPI, and only under a launcher. */
#include "cli/sweeping.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static volatile sig_atomic_t stop_requested;

static void request_stop(int number)
{
    (void)number;
    stop_requested = 1;
}

static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    (void)sigaction(SIGUSR1, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    action.sa_flags |= SA_RESETHAND; /* a second Ctrl-C ends the process at once */
    (void)sigaction(SIGINT, &action, NULL);
}

static bool scan_count(const char **text, uint64_t *count)
{
    char *end = NULL;
    errno = 0;
    bool digit = **text >= '0' && **text <= '9';
    *count = strtoull(*text, &end, 10);
    *text = end;
    return digit && errno == 0;
}

static es_status read_shard(const char *text, es_sweep_options *options, es_error *err)
{
    const char *at = text;
    if (!scan_count(&at, &options->shard) || *at++ != '/' || !scan_count(&at, &options->shards) ||
        *at || options->shard >= options->shards || options->shards > ES_MAX_SAMPLES)
        return es_fail(err, ES_ERR_INPUT,
                       "--shard needs K/M with K from 0 to M - 1, such as 0/4, not '%s'", text);
    return ES_OK;
}

static es_status read_options(const cli_arguments *arguments, es_sweep_options *options,
                              es_text *output, es_error *err)
{
    uint64_t threads = 0;
    ES_TRY(cli_count(arguments, "threads", 1, CLI_MOST_THREADS, &threads, err));
    if (cli_value(arguments, "shard"))
        ES_TRY(read_shard(cli_value(arguments, "shard"), options, err));
    cli_result_name(arguments, output);
    if (options->shards && !cli_value(arguments, "output"))
        cli_shard_name(output, options->shard, options->shards);
    options->output = output->data;
    options->threads = (int)threads;
    options->resume = cli_flag(arguments, "resume");
    options->force = cli_flag(arguments, "force");
    options->one_writer = cli_flag(arguments, "one-writer");
    return output->failed ? es_fail_memory(err) : ES_OK;
}

/* These are defaults: what the user has set in the environment stands. */
static void tune_openmpi(void)
{
    /* On one workstation, probing for fast networks would take most of the start-up. */
    const char *all = getenv("OMPI_COMM_WORLD_SIZE");
    const char *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (all && here && strcmp(all, here) == 0 && !getenv("SLURM_JOB_ID") && !getenv("PBS_JOBID"))
        (void)setenv("OMPI_MCA_mtl", "^psm,psm2,ofi", 0);
}

/* When two ranks on one host open TCP connections to each other at once, OpenMPI 4.1 may crash in
 * MPI_Finalize. So in a job small enough for that to be cheap, the lower rank always calls first.
 */
static void connect_in_order(int rank)
{
    enum { SMALL_JOB = 32 };
    int ranks = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    for (int peer = 0; ranks <= SMALL_JOB && peer < ranks; peer++) {
        if (peer < rank)
            MPI_Recv(NULL, 0, MPI_BYTE, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        else if (peer > rank)
            MPI_Ssend(NULL, 0, MPI_BYTE, peer, 0, MPI_COMM_WORLD);
    }
}

static void show_progress(const es_sweep_progress *progress, void *display)
{
    cli_progress_show(display, progress);
}

static void show_warning(const char *text, void *display)
{
    cli_progress_clear(display);
    cli_warn("%s", text);
}

static es_status sweep_and_report(const es_sweep *sweep, MPI_Comm comm, int rank, bool quiet,
                                  es_sweep_options options, es_error *err)
{
    cli_progress display = cli_progress_start();
    options.stop = &stop_requested;
    options.on_progress = quiet ? NULL : show_progress;
    options.on_warning = show_warning;
    options.context = &display;
    es_sweep_progress outcome = {0};
    es_status status = es_sweep_run(sweep, comm, &options, &outcome, err);
    cli_progress_clear(&display);
    if (rank == 0 && !quiet && (status == ES_OK || status == ES_STOPPED))
        cli_progress_report(&outcome);
    return rank == 0 && status == ES_OK ? cli_show_summary(options.output, false, err) : status;
}

/* Rank 0 speaks before any rank exits, for a launcher may end the rest at the first failure. */
static es_status finish_mpi(int rank, es_status status, es_error *err)
{
    if (rank == 0 && status != ES_OK)
        cli_print_error(err);
    err->message[0] = '\0';
    (void)fflush(stdout);
    (void)es_sweep_agree(MPI_COMM_WORLD, ES_OK, NULL);
    MPI_Finalize();
    /* srun reports the worst status, so it must not find a rank still there to kill. */
    if (status == ES_STOPPED && getenv("SLURM_STEP_ID")) {
        if (rank != 0)
            return ES_OK;
        (void)nanosleep(&(struct timespec){.tv_nsec = 500000000}, NULL);
    }
    return status;
}

static es_status run(const cli_arguments *arguments, es_error *err)
{
    catch_signals();
    es_sweep_options options = {0};
    es_text output = {0};
    es_sweep *sweep = NULL;
    es_overrides overrides = cli_overrides(arguments);
    es_status status = read_options(arguments, &options, &output, err);
    if (status == ES_OK)
        status = es_sweep_create(arguments->operands.items[0], &overrides, &sweep, err);
    /* The signal has probably reached the compiler too. */
    if (status == ES_ERR_FAILURE && stop_requested)
        status = es_fail(err, ES_STOPPED, "stopped before the sweep began");

    MPI_Comm comm = MPI_COMM_NULL;
    int rank = 0;
    if (cli_launcher_rank() >= 0) {
        tune_openmpi();
        if (MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &(int){0}) == MPI_SUCCESS) {
            comm = MPI_COMM_WORLD;
            MPI_Comm_rank(comm, &rank);
            connect_in_order(rank);
        } else {
            status = es_fail(err, ES_ERR_FAILURE, "cannot start MPI");
        }
        catch_signals(); /* some network libraries install handlers of their own */
    }
    status = es_sweep_agree(comm, status, err);
    if (status == ES_OK)
        status = sweep_and_report(sweep, comm, rank, cli_flag(arguments, "quiet"), options, err);
    es_sweep_destroy(sweep);
    es_text_free(&output);
    return comm == MPI_COMM_NULL ? status : finish_mpi(rank, status, err);
}

static const cli_option options[] = {
    {.name = "output",
     .letter = 'o',
     .argument = "FILE.h5",
     .help = "the result file; by default the job's name with .h5"},
    CLI_OVERRIDE_OPTIONS,
    {.name = "threads",
     .argument = "T",
     .help = "threads a rank; by default its share of the cores"},
    {.name = "shard", .argument = "K/M", .help = "sweep only part K of M, counted from 0"},
    {.name = "resume", .help = "keep the file's finished sets and compute the rest"},
    {.name = "force", .help = "replace the file if it exists"},
    {.name = "one-writer", .help = "let rank 0 write every row, as NFS needs"},
    {.name = "quiet", .letter = 'q', .help = "show no progress"},
    {0},
};

const cli_command cli_run_command = {
    .name = "run",
    .summary = "sweep a job into a result file and print its summary",
    .operands = "JOB",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .details =
        "Runs alone, on all cores, or under mpirun or srun. Ctrl-C, TERM and USR1 stop it with\n"
        "exit status 3, and --resume goes on from there.",
    .example = "episweep run job.yaml --samples 1e5 -o result.h5\n"
               "mpirun -np 4 --bind-to none episweep run job.yaml --resume",
    .run = run,
};
