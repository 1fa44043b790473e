/* The episweep program: picks a subcommand and turns its result into an exit status. */
#include "cli/cli.h"
#include "engine/engine.h"

#include <dlfcn.h>
#include <errno.h>
#include <gsl/gsl_version.h>
#include <hdf5.h>
#include <mpi.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sundials/sundials_version.h>
#include <yaml.h>

/* In the order of --help. X(name) stands for cli_name_command, defined in name.c. */
/* clang-format off */
#define COMMANDS(X) \
    X(init) \
    X(check) \
    X(run) \
    X(summary) \
    \
    X(inspect) \
    \
    X(bifurcate) \
    \
    X(sensitivity) \
    X(report) \
    \
    X(export) \
    X(submit) \
    X(compile) \
    X(merge)
/* clang-format on */

#define DECLARE(name) extern const cli_command cli_##name##_command;
#define LIST(name) &cli_##name##_command,
COMMANDS(DECLARE)
static const cli_command *const commands[] = {COMMANDS(LIST) NULL};

static void print_overview(FILE *stream)
{
    (void)fputs("episweep tries the theorems of an epidemic ODE model on many parameter sets.\n\n"
                "Usage: episweep COMMAND [arguments]\n\nCommands:\n",
                stream);
    for (const cli_command *const *command = commands; *command; command++)
        (void)fprintf(stream, "  %-12s %s\n", (*command)->name, (*command)->summary);
    (void)fputs("\n'episweep COMMAND --help' describes a command, and 'episweep --version' this "
                "build.\nExit status: 0 done, 1 failure, 2 bad input or usage, 3 stopped early and "
                "resumable.\n\nExample:\n  episweep init study && episweep run study/job.yaml\n",
                stream);
}

static void print_version(void)
{
    char mpi[MPI_MAX_LIBRARY_VERSION_STRING] = "unknown";
    char sundials[32] = "unknown";
    unsigned hdf5[3] = {0};
    int length = 0;
    (void)MPI_Get_library_version(mpi, &length);
    (void)SUNDIALSGetVersion(sundials, sizeof sundials);
    (void)H5get_libversion(&hdf5[0], &hdf5[1], &hdf5[2]);
    printf("episweep %s\ninstruction set: %s\n", ES_VERSION, es_best_instruction_set());
    printf("MPI: %.*s\nOpenMP: %d\n", (int)strcspn(mpi, ",\n"), mpi, _OPENMP);
    printf("HDF5: %u.%u.%u (parallel)\nSUNDIALS: %s\n", hdf5[0], hdf5[1], hdf5[2], sundials);
    printf("GSL: %s\nlibyaml: %s\nJansson: %s\n", gsl_version, yaml_get_version_string(),
           JANSSON_VERSION);
}

/* Our matrices are tiny and our own threads fill the cores, so a BLAS must start none. */
static void keep_blas_serial(void)
{
    (void)setenv("MKL_NUM_THREADS", "1", 0);
    (void)setenv("BLIS_NUM_THREADS", "1", 0);
    /* OpenBLAS has read its environment before main starts. */
    void (*set_threads)(int) = NULL;
    void *symbol = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    int (*threading)(void) = NULL;
    void *query = dlsym(RTLD_DEFAULT, "openblas_get_parallel");
    memcpy(&set_threads, &symbol, sizeof symbol);
    memcpy(&threading, &query, sizeof query);
    /* 1 is its pthreads build. The OpenMP build would pass the setting on to our own threads. */
    if (set_threads && threading && threading() == 1)
        set_threads(1);
}

static es_status run_command(const cli_command *command, int argc, char **argv, es_error *err)
{
    cli_arguments arguments;
    es_status status = cli_parse(command, argc, argv, &arguments, err);
    /* Rank 0 speaks for all. Were another to fail first, the launcher could kill it unheard. */
    if ((status != ES_OK || arguments.help) && cli_launcher_rank() > 0)
        status = ES_OK;
    else if (status == ES_OK && arguments.help)
        cli_print_help(command);
    else if (status == ES_OK)
        status = command->run(&arguments, err);
    cli_arguments_free(&arguments);
    return status;
}

static es_status dispatch(int argc, char **argv, es_error *err)
{
    if (argc < 2) {
        print_overview(stderr);
        return ES_ERR_INPUT;
    }
    const char *name = argv[1];
    bool help = !strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help");
    if (help && argc == 2) {
        print_overview(stdout);
        return ES_OK;
    }
    if (strcmp(name, "--version") == 0) {
        print_version();
        return ES_OK;
    }
    name = argv[help ? 2 : 1];
    for (const cli_command *const *command = commands; *command; command++)
        if (strcmp((*command)->name, name) == 0)
            return help ? run_command(*command, 1, (char *[]){"--help"}, err)
                        : run_command(*command, argc - 2, argv + 2, err);
    return es_fail(err, ES_ERR_INPUT, "unknown command '%s'; see 'episweep --help'", name);
}

int main(int argc, char **argv)
{
    /* HDF5's exit handler crashes on a file that a full disk kept it from closing. */
    (void)H5dont_atexit();
    (void)signal(SIGXFSZ, SIG_IGN);
    keep_blas_serial();

    es_error err = {0};
    es_status status = dispatch(argc, argv, &err);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == ES_OK)
        status =
            es_fail(&err, ES_ERR_FAILURE, "cannot write to standard output: %s", strerror(errno));
    if (status != ES_OK && err.message[0])
        cli_print_error(&err);
    return (int)status;
}
