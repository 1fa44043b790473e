#include "cli/batch.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static bool holds_scripts(cli_site *site, int length, const char *start, const char *end)
{
    char path[2 * PATH_MAX];
    (void)snprintf(path, sizeof path, "%.*s%s", length, start, end);
    if (!realpath(path, site->scripts))
        return false;
    (void)snprintf(path, sizeof path, "%s/site.sh", site->scripts);
    return access(path, R_OK) == 0;
}

es_status cli_site_find(cli_site *site, const char *folder, es_error *err)
{
    if (!realpath("/proc/self/exe", site->program))
        return es_fail(err, ES_ERR_FAILURE, "cannot find this program's own path: %s",
                       strerror(errno));
    folder = folder ? folder : getenv("EPISWEEP_SLURM");
    if (folder && *folder)
        return holds_scripts(site, PATH_MAX, folder, "")
                   ? ES_OK
                   : es_fail_at(err, (es_place){.file = folder},
                                "has no site.sh; it should be a copy of episweep's slurm folder");
    int length = (int)(strrchr(site->program, '/') - site->program);
    if (holds_scripts(site, length, site->program, "/slurm") ||
        holds_scripts(site, length, site->program, "/../share/episweep/slurm"))
        return ES_OK;
    return es_fail(err, ES_ERR_FAILURE,
                   "cannot find the batch scripts; name their folder with --scripts");
}

static bool is_replaced(const cli_batch *batch, const char *line)
{
    char option[64];
    (void)snprintf(option, sizeof option, "%.*s=", (int)strcspn(line, "=\n"), line);
    if (strcmp(option, "#SBATCH --exclusive=") == 0)
        return batch->shares_nodes;
    return strncmp(line, "#SBATCH --", 10) == 0 && batch->directives.length &&
           strstr(batch->directives.data, option);
}

static void add_variable(es_text *script, const char *name, const char *value)
{
    if (!value)
        return;
    es_text_printf(script, "export %s=", name);
    cli_append_quoted(script, value);
    es_text_printf(script, "\n");
}

static void add_own_lines(const cli_site *site, const cli_batch *batch, es_text *script)
{
    es_text_append(script, batch->directives.data, batch->directives.length);
    es_text_printf(script, "\n# Filled in by episweep submit.\n");
    add_variable(script, "EPISWEEP", site->program);
    add_variable(script, "EPISWEEP_SLURM", site->scripts);
    add_variable(script, "EPISWEEP_CACHE", getenv("EPISWEEP_CACHE"));
    es_text_append(script, batch->settings.data, batch->settings.length);
    es_text_printf(script, "\n");
}

static es_status fill_in(const cli_site *site, const cli_batch *batch, es_text *script,
                         es_error *err)
{
    char path[2 * PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", site->scripts, batch->script);
    FILE *file = fopen(path, "r");
    if (!file)
        return es_fail_at(err, (es_place){.file = path}, "cannot be read: %s", strerror(errno));
    char *line = NULL;
    size_t capacity = 0;
    /* sbatch reads directives up to the first command, so that is where our lines go. */
    for (bool header = true; getline(&line, &capacity, file) >= 0;) {
        if (header && line[0] != '#' && line[strspn(line, " \t\r\n")]) {
            add_own_lines(site, batch, script);
            header = false;
        }
        if (!header || !is_replaced(batch, line))
            es_text_printf(script, "%s", line);
    }
    free(line);
    bool unread = ferror(file) || !script->length;
    (void)fclose(file);
    if (script->failed || batch->directives.failed || batch->settings.failed)
        return es_fail_memory(err);
    return unread ? es_fail_at(err, (es_place){.file = path}, "is empty or cannot be read") : ES_OK;
}

es_status cli_batch_print(const cli_site *site, const cli_batch *batch, es_error *err)
{
    es_text script = {0};
    es_status status = fill_in(site, batch, &script, err);
    if (status == ES_OK)
        (void)fputs(script.data, stdout);
    es_text_free(&script);
    return status;
}

/* The shell is there to read site.sh. Its text is fixed; everything else arrives as arguments. */
static const char **sbatch_command(const cli_site *site, const cli_batch *batch)
{
    const char *start[] = {"bash", "-c", "source \"$0/site.sh\" >&2; exec sbatch --parsable \"$@\"",
                           site->scripts};
    size_t count = sizeof start / sizeof *start;
    const char **words =
        calloc(count + (size_t)site->passed.count + sizeof batch->last / sizeof *batch->last,
               sizeof *words);
    if (!words)
        return NULL;
    memcpy(words, start, sizeof start);
    for (int i = 0; i < site->passed.count; i++)
        words[count++] = site->passed.items[i];
    memcpy(words + count, batch->last, sizeof batch->last);
    return words;
}

static es_status run_sbatch(const char **words, FILE *input, FILE *output, es_error *err)
{
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return es_fail_memory(err);
    pid_t child = 0;
    int cause = posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    cause =
        cause ? cause : posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    cause = cause ? cause
                  : posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    int outcome = 0;
    if (cause || waitpid(child, &outcome, 0) != child)
        return es_fail(err, ES_ERR_FAILURE, "cannot run bash, which starts sbatch: %s",
                       strerror(cause ? cause : errno));
    if (WIFEXITED(outcome) && WEXITSTATUS(outcome) == 127)
        return es_fail(err, ES_ERR_FAILURE,
                       "sbatch was not found. Submit from a login node of a SLURM cluster, or use "
                       "'episweep run'");
    return outcome ? es_fail(err, ES_ERR_FAILURE, "sbatch failed") : ES_OK;
}

/* --parsable prints "ID" or "ID;CLUSTER", perhaps after a site's own notices. */
static es_status read_id(FILE *output, cli_short *id, es_error *err)
{
    char line[512];
    id->text[0] = '\0';
    if (fseek(output, 0, SEEK_SET) != 0)
        return es_fail(err, ES_ERR_FAILURE, "cannot read sbatch's answer: %s", strerror(errno));
    while (fgets(line, sizeof line, output)) {
        int digits = (int)strspn(line, "0123456789");
        if (digits && strchr(";\n", line[digits]))
            (void)snprintf(id->text, sizeof id->text, "%.*s", digits, line);
        else
            (void)fputs(line, stderr);
    }
    return id->text[0] ? ES_OK : es_fail(err, ES_ERR_FAILURE, "sbatch printed no job id");
}

es_status cli_batch_submit(const cli_site *site, const cli_batch *batch, cli_short *id,
                           es_error *err)
{
    es_text script = {0};
    FILE *input = tmpfile();
    FILE *output = tmpfile();
    const char **words = sbatch_command(site, batch);
    es_status status = words ? fill_in(site, batch, &script, err) : es_fail_memory(err);
    if (status == ES_OK && (!input || !output || fputs(script.data, input) == EOF ||
                            fflush(input) != 0 || lseek(fileno(input), 0, SEEK_SET) != 0))
        status = es_fail(err, ES_ERR_FAILURE, "cannot write a temporary file: %s", strerror(errno));
    if (status == ES_OK)
        status = run_sbatch(words, input, output, err);
    if (status == ES_OK)
        status = read_id(output, id, err);
    if (input)
        (void)fclose(input);
    if (output)
        (void)fclose(output);
    free(words);
    es_text_free(&script);
    return status;
}

void cli_batch_free(cli_batch *batch)
{
    es_text_free(&batch->directives);
    es_text_free(&batch->settings);
}
