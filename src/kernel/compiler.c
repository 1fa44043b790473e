#include "kernel/compiler.h"

#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Name, text, name, text ... NULL; generated from the steppers folder. */
extern const char *const es_stepper_files[];

static const char *const flags[] = {
    "-std=gnu11",      "-O2",   "-fPIC", "-shared", "-ffp-contract=off",
    "-fno-math-errno", "-pipe", "-w",    NULL};

bool es_join_path(char *path, const char *folder, const char *name)
{
    int length = snprintf(path, PATH_MAX, "%s/%s", folder, name);
    return length > 0 && length < PATH_MAX;
}

static bool identify(es_compiler *compiler)
{
    struct stat status;
    if (stat(compiler->path, &status) != 0 || !S_ISREG(status.st_mode) ||
        access(compiler->path, X_OK) != 0)
        return false;
    compiler->identity = es_hash_word((uint64_t)status.st_size, (uint64_t)status.st_mtime);
    return true;
}

static bool find_named(es_compiler *compiler, const char *name)
{
    if (strchr(name, '/'))
        return snprintf(compiler->path, PATH_MAX, "%s", name) < PATH_MAX && identify(compiler);
    for (const char *at = getenv("PATH"); at && *at;) {
        int length = (int)strcspn(at, ":");
        if (length && snprintf(compiler->path, PATH_MAX, "%.*s/%s", length, at, name) < PATH_MAX &&
            identify(compiler))
            return true;
        at += length + (at[length] == ':');
    }
    return false;
}

bool es_compiler_find(es_compiler *compiler)
{
    const char *named = getenv("EPISWEEP_CC");
    if (named && *named)
        return find_named(compiler, named);
    return find_named(compiler, "cc") || find_named(compiler, "gcc") ||
           find_named(compiler, "clang");
}

uint64_t es_kernel_source_hash(const char *model)
{
    uint64_t hash = es_hash_bytes(0, model, strlen(model));
    for (const char *const *text = es_stepper_files; *text; text++)
        hash = es_hash_bytes(hash, *text, strlen(*text));
    for (const char *const *flag = flags; *flag; flag++)
        hash = es_hash_bytes(hash, *flag, strlen(*flag));
    return hash;
}

static es_status write_source(const char *folder, const char *name, const char *text, es_error *err)
{
    char path[PATH_MAX];
    FILE *file = es_join_path(path, folder, name) ? fopen(path, "w") : NULL;
    bool written = file && fputs(text, file) >= 0;
    if ((file && fclose(file) != 0) || !written)
        return es_fail(err, ES_ERR_FAILURE,
                       "cannot write %s: %s; set EPISWEEP_CACHE to a folder with room", path,
                       strerror(errno));
    return ES_OK;
}

static int run(const char *const *arguments, const char *log)
{
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    int status = -1;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return -1;
    if (posix_spawn_file_actions_addopen(&actions, 1, log, O_WRONLY | O_CREAT, 0600) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, 1, 2) == 0 &&
        posix_spawn(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ) == 0)
        while (waitpid(child, &status, 0) < 0 && errno == EINTR)
            continue;
    (void)posix_spawn_file_actions_destroy(&actions);
    return status;
}

static es_status fail_with_log(const es_compiler *compiler, const char *log, es_error *err)
{
    char said[1200] = "";
    FILE *file = fopen(log, "r");
    if (file) {
        said[fread(said, 1, sizeof said - 1, file)] = '\0';
        (void)fclose(file);
    }
    return es_fail(err, ES_ERR_FAILURE,
                   "%s could not build the model's kernel; set EPISWEEP_CC to a working GCC or "
                   "Clang\n%s",
                   compiler->path, said);
}

static es_status build_in(const es_compiler *compiler, const char *model, const es_isa *isa,
                          const char *folder, const char *target, es_error *err)
{
    ES_TRY(write_source(folder, "model.h", model, err));
    for (const char *const *file = es_stepper_files; *file; file += 2)
        ES_TRY(write_source(folder, file[0], file[1], err));
    char source[PATH_MAX], library[PATH_MAX], log[PATH_MAX];
    if (!es_join_path(source, folder, "kernel.c") || !es_join_path(library, folder, "kernel.so") ||
        !es_join_path(log, folder, "log"))
        return es_fail(err, ES_ERR_FAILURE, "the path of the kernel cache is too long");
    const char *arguments[32] = {compiler->path, source, "-o", library, "-lm"};
    int count = 5;
    for (const char *const *flag = flags; *flag; flag++)
        arguments[count++] = *flag;
    for (const char *const *flag = isa->flags; *flag; flag++)
        arguments[count++] = *flag;
    if (run(arguments, log) != 0)
        return fail_with_log(compiler, log, err);
    if (chmod(library, 0755) != 0 || rename(library, target) != 0)
        return es_fail(err, ES_ERR_FAILURE, "cannot create %s: %s", target, strerror(errno));
    return ES_OK;
}

/* A leftover does no harm, so failure to remove one is not reported. */
static void remove_from(const char *folder, const char *name)
{
    char path[PATH_MAX];
    if (es_join_path(path, folder, name))
        (void)unlink(path);
}

es_status es_compiler_build(const es_compiler *compiler, const char *model, const es_isa *isa,
                            const char *folder, const char *target, es_error *err)
{
    char scratch[PATH_MAX];
    if (!es_join_path(scratch, folder, "build-XXXXXX") || !mkdtemp(scratch))
        return es_fail(err, ES_ERR_FAILURE,
                       "cannot write in the kernel cache %s: %s; set EPISWEEP_CACHE to another "
                       "folder",
                       folder, strerror(errno));
    es_status status = build_in(compiler, model, isa, scratch, target, err);
    for (const char *const *file = es_stepper_files; *file; file += 2)
        remove_from(scratch, *file);
    remove_from(scratch, "model.h");
    remove_from(scratch, "kernel.so");
    remove_from(scratch, "log");
    (void)rmdir(scratch);
    return status;
}
