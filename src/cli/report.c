/* episweep report: finds a Python that has the episweep package, and becomes it. */
#include "cli/cli.h"
#include "store/result.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Python puts the working folder first on its path, where a user's own numpy.py would win. */
#define PREAMBLE "import sys; sys.path = [p for p in sys.path if p]; "

/* A folder that happens to be called episweep is found too, but has no origin. */
static char probe[] = PREAMBLE "from importlib.util import find_spec as f; "
                               "sys.exit(not all(f(n) and f(n).origin for n in "
                               "('episweep', 'h5py', 'matplotlib')))";
static char launch[] = PREAMBLE "from episweep.__main__ import main; sys.exit(main())";

static bool has_package(const char *python)
{
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return false;
    pid_t child = 0;
    char *argv[] = {(char *)python, "-c", probe, NULL};
    int failed = posix_spawn_file_actions_addopen(&actions, 1, "/dev/null", O_WRONLY, 0) ||
                 posix_spawn_file_actions_adddup2(&actions, 1, 2) ||
                 posix_spawnp(&child, python, &actions, NULL, argv, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    int outcome = 0;
    while (!failed && waitpid(child, &outcome, 0) < 0)
        failed = errno != EINTR;
    return !failed && WIFEXITED(outcome) && WEXITSTATUS(outcome) == 0;
}

/* Writes the path of `relative` in the checkout, if `program` lies in a checkout's build folder. */
static bool in_checkout(const char *program, const char *relative, char path[PATH_MAX])
{
    const char *end = strrchr(program, '/');
    end = end ? memrchr(program, '/', (size_t)(end - program)) : NULL;
    if (!end)
        return false;
    int length = (int)(end - program);
    return snprintf(path, PATH_MAX, "%.*s/analysis/pyproject.toml", length, program) < PATH_MAX &&
           access(path, F_OK) == 0 &&
           snprintf(path, PATH_MAX, "%.*s/%s", length, program, relative) < PATH_MAX;
}

static es_status fail_without_package(const char *program, const char *named, es_error *err)
{
    char source[PATH_MAX];
    bool at_hand = in_checkout(program, "analysis", source);
    return es_fail(err, ES_ERR_FAILURE,
                   "the report needs the Python package episweep, which %s%s does not have.\n"
                   "Install it%s:\n"
                   "  python3 -m venv ~/episweep-env\n"
                   "  ~/episweep-env/bin/pip install \"%s\"\n"
                   "  export EPISWEEP_PYTHON=~/episweep-env/bin/python",
                   named ? "EPISWEEP_PYTHON=" : "", named ? named : "python3 on PATH",
                   at_hand ? "" : " from the top of episweep's source tree",
                   at_hand ? source : "./analysis");
}

/* A Python that the user names is the only one tried. */
static const char *find_python(const char *program, const char *named, char venv[PATH_MAX])
{
    if (named)
        return has_package(named) ? named : NULL;
    if (has_package("python3"))
        return "python3";
    return in_checkout(program, ".venv/bin/python", venv) && has_package(venv) ? venv : NULL;
}

static es_status run(const cli_arguments *arguments, es_error *err)
{
    if (cli_launcher_rank() > 0)
        return ES_OK;
    const char *path = arguments->operands.items[0];
    es_result *result = NULL;
    ES_TRY(es_result_open(path, &result, err));
    es_result_close(result);

    /* The report calls back for its numbers, and must reach this very program. */
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0 &&
        setenv("EPISWEEP_PROGRAM", program, 1) != 0)
        return es_fail_memory(err);
    const char *named = getenv("EPISWEEP_PYTHON");
    named = named && *named ? named : NULL;
    char venv[PATH_MAX];
    const char *python = find_python(program, named, venv);
    if (!python)
        return fail_without_package(program, named, err);

    const char *page = cli_value(arguments, "output");
    char option[PATH_MAX];
    if (snprintf(option, sizeof option, "--output=%s", page ? page : "") >= PATH_MAX)
        return es_fail(err, ES_ERR_INPUT, "the path after --output is too long");
    const char *argv[] = {python, "-c", launch, "report", option, "--", path, NULL};
    execvp(python, (char *const *)argv);
    return es_fail(err, ES_ERR_FAILURE, "cannot start %s: %s", python, strerror(errno));
}

const cli_command cli_report_command = {
    .name = "report",
    .summary = "write a sweep's verdicts, witnesses and figures as one HTML page",
    .operands = "FILE.h5",
    .min_operands = 1,
    .max_operands = 1,
    .options =
        (const cli_option[]){
            {"output", "REPORT.html", "where to write (default: FILE.html)", .letter = 'o'},
            {0},
        },
    .details =
        "Needs the Python package episweep, from the folder analysis of the source. It uses\n"
        "the Python that EPISWEEP_PYTHON names, else python3 on PATH, else the checkout's\n"
        ".venv.",
    .example = "episweep report sweep.h5 -o sweep.html",
    .run = run,
};
