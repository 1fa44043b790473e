/* episweep submit: checks a job, builds its kernels and hands it to SLURM. */
#include "cli/batch.h"
#include "cli/sweeping.h"
#include "store/create.h"
#include "store/target.h"
#include "sweep/checks.h"

#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const cli_arguments *arguments;
    uint64_t nodes, shards, ranks, threads; /* 0 when not given */
    double seconds;
    es_text output;
    es_sweep *sweep;
    cli_site site;
    cli_batch work, merge;
} submission;

/* SLURM's forms: M, M:S, H:M:S, D-H, D-H:M and D-H:M:S. Returns 0 for anything else. */
static double limit_in_seconds(const char *text)
{
    double fields[4] = {0};
    int count = 0;
    bool days = text[strspn(text, "0123456789")] == '-';
    for (const char *at = text;; at++) {
        size_t digits = strspn(at, "0123456789");
        if (!digits || digits > 7 || count == 3 + days)
            return 0;
        fields[count++] = (double)strtol(at, NULL, 10);
        at += digits;
        if (!*at)
            break;
        if (*at != (days && count == 1 ? '-' : ':'))
            return 0;
    }
    static const double units[] = {86400, 3600, 60, 1};
    const double *unit = units + (days ? 0 : count == 3 ? 1 : 2);
    double seconds = 0;
    for (int i = 0; i < count; i++)
        seconds += fields[i] * unit[i];
    return seconds;
}

static es_status read_options(submission *s, es_error *err)
{
    const cli_arguments *arguments = s->arguments;
    ES_TRY(cli_count(arguments, "nodes", 1, 1000000, &s->nodes, err));
    ES_TRY(cli_count(arguments, "array", 1, 1000000, &s->shards, err));
    ES_TRY(cli_count(arguments, "ranks-per-node", 1, CLI_MOST_THREADS, &s->ranks, err));
    ES_TRY(cli_count(arguments, "threads", 1, CLI_MOST_THREADS, &s->threads, err));
    const char *limit = cli_value(arguments, "time");
    s->seconds = limit ? limit_in_seconds(limit) : 0;
    if (limit && s->seconds == 0)
        return es_fail(err, ES_ERR_INPUT,
                       "--time needs a limit such as 30 (minutes), 2:00:00 or 1-12, not '%s'",
                       limit);
    if (cli_flag(arguments, "compress") && !s->shards)
        return es_fail(err, ES_ERR_INPUT, "--compress applies to the merge, so it needs --array");
    for (int i = 0; i < arguments->passed.count; i++)
        if (!strncmp(arguments->passed.items[i], "--array", 7) ||
            !strncmp(arguments->passed.items[i], "-a", 2))
            return es_fail(err, ES_ERR_INPUT,
                           "give --array M before the '--', so that each task gets a shard");
    s->site.passed = arguments->passed;
    cli_result_name(arguments, &s->output);
    return s->output.failed ? es_fail_memory(err) : ES_OK;
}

/* The scripts always resume, so an earlier file must be one that the user means to continue. */
static es_status check_earlier(const submission *s, const es_sweep_options *options, es_error *err)
{
    ES_TRY(es_check_options(s->sweep->job, options, err));
    if (access(options->output, F_OK) != 0)
        return ES_OK;
    if (!cli_flag(s->arguments, "resume"))
        return es_fail_at(
            err, (es_place){.file = options->output},
            "already exists; continue with --resume, remove it, or choose another name with -o");
    return es_check_resumable(s->sweep, options, err);
}

static es_status check_output(const submission *s, es_error *err)
{
    const char *output = s->output.data;
    char folder[PATH_MAX];
    (void)snprintf(folder, sizeof folder, "%s", output);
    if (access(dirname(folder), W_OK | X_OK) != 0)
        return es_fail(err, errno == ENOENT ? ES_ERR_INPUT : ES_ERR_FAILURE,
                       "cannot write %s in its folder: %s", output, strerror(errno));
    if (!s->shards)
        return check_earlier(s, &(es_sweep_options){.output = output}, err);
    if (access(output, F_OK) == 0)
        return es_fail_at(err, (es_place){.file = output},
                          "already exists; remove it, or choose another name with -o");
    es_status status = ES_OK;
    for (uint64_t shard = 0; status == ES_OK && shard < s->shards; shard++) {
        es_text name = {0};
        es_text_printf(&name, "%s", output);
        cli_shard_name(&name, shard, s->shards);
        es_sweep_options options = {.output = name.data, .shard = shard, .shards = s->shards};
        status = name.failed ? es_fail_memory(err) : check_earlier(s, &options, err);
        es_text_free(&name);
    }
    return status;
}

/* An array needs room for its shards and for the merged file. */
static es_status check_space(const submission *s, es_error *err)
{
    double bytes = es_store_size(&s->sweep->layout, s->sweep->job->samples);
    bool twice = s->shards && !cli_flag(s->arguments, "compress");
    return cli_flag(s->arguments, "resume")
               ? ES_OK
               : es_check_room(s->output.data, twice ? 2 * bytes : bytes, err);
}

/* A leading dash would make a path an option. */
static void add_path(es_text *line, const char *path)
{
    es_text_printf(line, path[0] == '-' ? " ./" : " ");
    cli_append_quoted(line, path);
}

static void add_directive(cli_batch *batch, const char *option, uint64_t value)
{
    if (value)
        es_text_printf(&batch->directives, "#SBATCH --%s=%" PRIu64 "\n", option, value);
}

static void describe_work(submission *s)
{
    static const char *const handed_on[] = {"samples", "seed", "solver", "set", "one-writer"};
    cli_batch *batch = &s->work;
    batch->script = s->shards ? "array.sbatch" : "sweep.sbatch";
    batch->shares_nodes = s->threads > 0;
    add_directive(batch, "nodes", s->nodes ? s->nodes : 1);
    add_directive(batch, "ntasks-per-node", s->ranks);
    add_directive(batch, "cpus-per-task", s->threads);
    if (s->seconds > 0)
        es_text_printf(&batch->directives, "#SBATCH --time=%s\n#SBATCH --signal=B:USR1@%.0f\n",
                       cli_value(s->arguments, "time"), fmin(fmax(s->seconds / 10, 10), 120));
    if (s->shards) {
        es_text_printf(&batch->directives, "#SBATCH --array=0-%" PRIu64 "\n", s->shards - 1);
        es_text_printf(&batch->settings, "export EPISWEEP_SHARDS=%" PRIu64 "\n", s->shards);
    }
    es_text_printf(&batch->settings, "set --");
    add_path(&batch->settings, s->arguments->operands.items[0]);
    add_path(&batch->settings, s->output.data);
    for (size_t i = 0; i < sizeof handed_on / sizeof *handed_on; i++) {
        cli_list values = cli_values(s->arguments, handed_on[i]);
        for (int k = 0; k < values.count; k++) {
            es_text_printf(&batch->settings, " --%s%s", handed_on[i], values.items[k] ? "=" : "");
            if (values.items[k])
                cli_append_quoted(&batch->settings, values.items[k]);
        }
    }
    es_text_printf(&batch->settings, "\n");
}

static void describe_merge(submission *s)
{
    cli_batch *batch = &s->merge;
    *batch = (cli_batch){.script = "merge.sbatch",
                         .last = {"--nodes=1", "--ntasks=1", "--kill-on-invalid-dep=yes"}};
    if (s->seconds > 0)
        es_text_printf(&batch->directives, "#SBATCH --time=%s\n", cli_value(s->arguments, "time"));
    es_text_printf(&batch->settings, "set --");
    add_path(&batch->settings, s->output.data);
    es_text_printf(&batch->settings, " %" PRIu64 "%s\n", s->shards,
                   cli_flag(s->arguments, "compress") ? " --compress" : "");
}

static es_status print_scripts(const submission *s, es_error *err)
{
    ES_TRY(cli_batch_print(&s->site, &s->work, err));
    if (s->shards) {
        printf("\n# ---- A second job, which starts once every task has succeeded:\n");
        ES_TRY(cli_batch_print(&s->site, &s->merge, err));
    }
    (void)fputs("Nothing was submitted. The command would be: sbatch", stderr);
    for (int i = 0; i < s->site.passed.count; i++) {
        (void)fputc(' ', stderr);
        cli_print_quoted(stderr, s->site.passed.items[i]);
    }
    (void)fputs(" < SCRIPT\n", stderr);
    return ES_OK;
}

static es_status send(submission *s, es_error *err)
{
    es_text kernels = {0};
    es_status status = es_engine_precompile(s->sweep->job, &kernels, err);
    es_text_free(&kernels);
    ES_TRY(status);
    cli_short work_id;
    cli_short merge_id = {""};
    ES_TRY(cli_batch_submit(&s->site, &s->work, &work_id, err));
    printf("Submitted %s %s\n", s->shards ? "array job" : "job", work_id.text);
    if (s->shards) {
        char dependency[64];
        (void)snprintf(dependency, sizeof dependency, "--dependency=afterok:%s", work_id.text);
        cli_batch merge = s->merge;
        merge.last[3] = dependency;
        if (cli_batch_submit(&s->site, &merge, &merge_id, err) != ES_OK)
            return es_fail(err, ES_ERR_FAILURE,
                           "the merge was not submitted (%s). Array job %s goes on; when it ends, "
                           "run 'episweep merge' on its shards",
                           err->message, work_id.text);
        printf("Submitted merge job %s, which starts once all %" PRIu64 " shards are done\n",
               merge_id.text, s->shards);
    }
    printf("Watch the queue:  squeue -j %s%s%s\n", work_id.text, s->shards ? "," : "",
           merge_id.text);
    printf("Follow progress:  tail -f episweep-%s%s.log\n", work_id.text, s->shards ? "_0" : "");
    printf("Read the result:  episweep summary ");
    cli_print_quoted(stdout, s->output.data);
    printf("\n");
    return ES_OK;
}

static es_status submit_steps(submission *s, es_error *err)
{
    const cli_arguments *arguments = s->arguments;
    es_overrides overrides = cli_overrides(arguments);
    ES_TRY(read_options(s, err));
    ES_TRY(es_sweep_create(arguments->operands.items[0], &overrides, &s->sweep, err));
    cli_print_warnings(s->sweep->job->model);
    ES_TRY(check_output(s, err));
    ES_TRY(cli_site_find(&s->site, cli_value(arguments, "scripts"), err));
    describe_work(s);
    describe_merge(s);
    if (cli_flag(arguments, "dry-run"))
        return print_scripts(s, err);
    ES_TRY(check_space(s, err));
    return send(s, err);
}

static es_status submit(const cli_arguments *arguments, es_error *err)
{
    submission s = {.arguments = arguments};
    es_status status = submit_steps(&s, err);
    cli_batch_free(&s.work);
    cli_batch_free(&s.merge);
    es_sweep_destroy(s.sweep);
    es_text_free(&s.output);
    return status;
}

static const cli_option options[] = {
    {.name = "output",
     .letter = 'o',
     .argument = "FILE.h5",
     .help = "the result file; by default the job's name with .h5"},
    {.name = "nodes",
     .argument = "N",
     .help = "nodes for the job, or for each task of an array; 1 by default"},
    {.name = "array",
     .argument = "M",
     .help = "sweep M shards as a job array, and then merge them"},
    {.name = "time",
     .argument = "T",
     .help = "the time limit, before which the job requeues itself"},
    {.name = "ranks-per-node", .argument = "R", .help = "MPI ranks on each node; 1 by default"},
    {.name = "threads",
     .argument = "T",
     .help = "cores for each rank; by default whole nodes are taken"},
    CLI_OVERRIDE_OPTIONS,
    {.name = "resume", .help = "continue the files of an earlier submission"},
    {.name = "one-writer", .help = "let rank 0 write every row, as NFS needs"},
    {.name = "compress", .help = "compress an array's merged file"},
    {.name = "scripts",
     .argument = "DIR",
     .help = "your own copy of the batch scripts and site.sh"},
    {.name = "dry-run", .help = "print the batch script and submit nothing"},
    {0},
};

const cli_command cli_submit_command = {
    .name = "submit",
    .summary = "validate a job and submit it to a SLURM cluster",
    .operands = "JOB",
    .min_operands = 1,
    .max_operands = 1,
    .passes = "sbatch options",
    .options = options,
    .details =
        "The kernel is built here, so compute nodes need no compiler. Modules, account, partition\n"
        "and launcher are set in site.sh, beside the batch scripts.",
    .example = "episweep submit job.yaml --nodes 4 --time 2:00:00\n"
               "episweep submit job.yaml --array 100 --threads 8 -- --partition=short",
    .run = submit,
};
