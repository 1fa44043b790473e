/* What the subcommands that take a job or show a summary share. */
#ifndef ES_CLI_SWEEPING_H
#define ES_CLI_SWEEPING_H

#include "cli/cli.h"
#include "episweep/sweep.h"
#include "sweep/stored.h"

/* clang-format off */
#define CLI_OVERRIDE_OPTIONS                                                                       \
    {.name = "samples", .argument = "N", .help = "how many sets, in place of the job's number"},   \
    {.name = "seed", .argument = "S", .help = "the seed, in place of the job's"},                  \
    {.name = "solver", .argument = "auto|cvode", .help = "the solver, in place of the job's"},     \
    {.name = "set", .argument = "NAME=VALUE", .help = "fix a parameter", .repeats = true}
/* clang-format on */

enum { CLI_MOST_THREADS = 4096 };

/* sweeping.c */
es_overrides cli_overrides(const cli_arguments *arguments);
void cli_print_warnings(const es_model *model);
/* Appends -o's value, or else the job file's name with the ending .h5, in the working folder. */
void cli_result_name(const cli_arguments *arguments, es_text *name);
/* Turns NAME.h5 into NAME.shard-K-of-M.h5, as the batch scripts do. */
void cli_shard_name(es_text *name, uint64_t shard, uint64_t shards);
/* What a note says of some sets, or NULL if it is not worth a line. */
const char *cli_note_text(int bit);

/* progress.c: a bar on a terminal, or now and then a line in a log. */
typedef struct {
    bool terminal, drawn;
    double next; /* seconds into the run */
} cli_progress;
cli_progress cli_progress_start(void);
void cli_progress_show(cli_progress *display, const es_sweep_progress *progress);
void cli_progress_clear(cli_progress *display);
void cli_progress_report(const es_sweep_progress *outcome);

/* summary.c */
es_status cli_show_summary(const char *path, bool json, es_error *err);
void cli_warn_no_witnesses(const es_error *why_none);
/* summary_text.c */
es_status cli_print_summary(const es_result *result, const es_summary *summary, es_error *err);

#endif
