/* Telling, before MPI_Init, whether a launcher started this process. */
#include "cli/cli.h"

#include <stdlib.h>

static int number_in(const char *variable)
{
    const char *text = getenv(variable);
    return text && *text ? (int)strtol(text, NULL, 10) : -1;
}

int cli_launcher_rank(void)
{
    static const char *const variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK",   "PMI_RANK",
                                            "MV2_COMM_WORLD_RANK",  "PALS_RANKID", "ALPS_APP_PE"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++)
        if (number_in(variables[i]) >= 0)
            return number_in(variables[i]);
    /* A batch script has SLURM_PROCID too, and a step of one task needs no MPI. */
    return number_in("SLURM_STEP_NUM_TASKS") > 1 ? number_in("SLURM_PROCID") : -1;
}
