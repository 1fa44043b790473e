/* The scripts of slurm/, filled in for one submission and handed to sbatch. */
#ifndef ES_CLI_BATCH_H
#define ES_CLI_BATCH_H

#include "cli/cli.h"

#include <limits.h>

typedef struct {
    char program[PATH_MAX], scripts[PATH_MAX]; /* absolute */
    cli_list passed;                           /* the user's own sbatch options */
} cli_site;

/* `folder` may be NULL, for $EPISWEEP_SLURM or else the scripts that came with the program. */
es_status cli_site_find(cli_site *site, const char *folder, es_error *err);

typedef struct {
    const char *script;  /* its name in the folder */
    es_text directives;  /* #SBATCH lines, which replace the script's own for the same options */
    bool shares_nodes;   /* drop the script's --exclusive */
    es_text settings;    /* shell lines that precede the script's commands */
    const char *last[6]; /* sbatch options that outrank the user's; ended by NULL */
} cli_batch;

/* Prints the script that cli_batch_submit would send. */
es_status cli_batch_print(const cli_site *site, const cli_batch *batch, es_error *err);
es_status cli_batch_submit(const cli_site *site, const cli_batch *batch, cli_short *id,
                           es_error *err);
void cli_batch_free(cli_batch *batch);

#endif
