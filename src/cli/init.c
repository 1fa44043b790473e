/* episweep init: a model and a job to start from. */
#include "base/text.h"
#include "cli/cli.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char model_text[] =
    "# An SIRS model with births and deaths, in fractions of the population.\n"
    "# Put your own model in its place; 'episweep check model.yaml' says what is still wrong.\n"
    "name: sirs\n"
    "\n"
    "# Default values. The job varies some of them.\n"
    "parameters:\n"
    "  beta: 0.5    # transmission\n"
    "  gamma: 0.2   # recovery\n"
    "  omega: 0.05  # loss of immunity\n"
    "  mu: 0.01     # births and deaths\n"
    "\n"
    "# Optional shorthands. Every product needs its '*'.\n"
    "define:\n"
    "  incidence: beta*S*I\n"
    "\n"
    "# Each state and its time derivative.\n"
    "equations:\n"
    "  S: mu - incidence + omega*R - mu*S\n"
    "  I: incidence - (gamma + mu)*I\n"
    "  R: gamma*I - (omega + mu)*R\n"
    "\n"
    "# Where equilibria are sought and orbits start. It must bound every state.\n"
    "region: [S >= 0, I >= 0, R >= 0, S + I + R == 1]\n"
    "\n"
    "# Each infected state and its rate of new infections. R0 follows from these.\n"
    "infections:\n"
    "  I: incidence\n"
    "\n"
    "# Names for equilibria, each chosen by a condition.\n"
    "equilibria:\n"
    "  E0: I == 0\n"
    "  Estar: I > 0\n"
    "\n"
    "# The theorems to try on every parameter set.\n"
    "claims:\n"
    "  formula:\n"
    "    then: close(R0, beta/(gamma + mu))\n"
    "  extinction:\n"
    "    if: R0 < 1\n"
    "    then: globally_stable(E0)\n"
    "  endemic:\n"
    "    if: R0 > 1\n"
    "    then: globally_stable(Estar)\n"
    "  careless:\n"
    "    says: This one forgets deaths, so expect counterexamples.\n"
    "    if: beta > gamma\n"
    "    then: persists\n";

static const char job_text[] =
    "# 'episweep run job.yaml' sweeps the model over these ranges.\n"
    "model: model.yaml  # relative to this file\n"
    "method: lhs        # or grid, random, sobol, saltelli, table\n"
    "samples: 10000\n"
    "seed: 1\n"
    "\n"
    "# Also: normal: {mean: 1, sd: 0.1, min: 0}, lognormal: {median: 1, sigma: 0.5},\n"
    "# triangular: [low, mode, high] and values: [1, 2, 5]. A grid adds points: 100.\n"
    "vary:\n"
    "  beta: {loguniform: [0.05, 2]}\n"
    "  gamma: {uniform: [0.05, 0.5]}\n"
    "  omega: {loguniform: [0.01, 1]}\n"
    "\n"
    "# Fixed values, or formulas in other parameters.\n"
    "set:\n"
    "  mu: 0.02\n"
    "\n"
    "# Numbers to store beside R0, for 'episweep sensitivity' and 'episweep export'.\n"
    "outputs:\n"
    "  prevalence: Estar.I\n"
    "\n"
    "# For one time course a set, which also allows outputs such as peak(I), add:\n"
    "# trajectory:\n"
    "#   initial: {S: 0.99, I: 0.01, R: 0}\n"
    "#   times: {from: 0, to: 200, points: 41}\n";

/* Like mkdir -p for the folders above `path`. A failure shows when the file is created. */
static void make_folders(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        (void)mkdir(path, 0777);
        *slash = '/';
    }
}

static es_status write_new(const char *path, const char *text, es_error *err)
{
    FILE *file = fopen(path, "wx");
    if (!file && errno == EEXIST)
        return es_fail(err, ES_ERR_INPUT, "'%s' exists already; name another folder", path);
    if (!file)
        return es_fail(err, ES_ERR_FAILURE, "cannot create '%s': %s", path, strerror(errno));
    bool written = fputs(text, file) >= 0;
    if (fclose(file) == 0 && written)
        return ES_OK;
    int cause = errno;
    (void)unlink(path);
    return es_fail(err, ES_ERR_FAILURE, "cannot write '%s': %s", path, strerror(cause));
}

static es_status write_both(char *model, const char *job, es_error *err)
{
    make_folders(model);
    ES_TRY(write_new(model, model_text, err));
    es_status status = write_new(job, job_text, err);
    if (status != ES_OK) {
        (void)unlink(model);
        return status;
    }
    printf("Wrote %s and %s. To sweep the model:\n  episweep run ", model, job);
    cli_print_quoted(stdout, job);
    printf("\n");
    return ES_OK;
}

static es_status run(const cli_arguments *arguments, es_error *err)
{
    const char *folder = arguments->operands.items[0];
    if (!folder[0])
        return es_fail(err, ES_ERR_INPUT, "the folder's name is empty; '.' is the current one");
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    es_text model = {0}, job = {0};
    es_text_printf(&model, "%s%smodel.yaml", folder, slash);
    es_text_printf(&job, "%s%sjob.yaml", folder, slash);
    es_status status =
        model.failed || job.failed ? es_fail_memory(err) : write_both(model.data, job.data, err);
    es_text_free(&model);
    es_text_free(&job);
    return status;
}

const cli_command cli_init_command = {
    .name = "init",
    .summary = "write a commented model and job to start from",
    .operands = "DIR",
    .min_operands = 1,
    .max_operands = 1,
    .details = "Creates DIR if need be, and writes DIR/model.yaml and DIR/job.yaml, which run as\n"
               "they stand. It never overwrites a file.",
    .example = "episweep init study\nepisweep run study/job.yaml",
    .run = run};
