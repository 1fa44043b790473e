#include "kernel/cache.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static es_status make_private(char *folder, es_error *err)
{
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(folder, 0700); /* a missing parent shows below */
        *slash = '/';
    }
    struct stat status;
    if ((mkdir(folder, 0700) != 0 && errno != EEXIST && access(folder, F_OK) != 0) ||
        stat(folder, &status) != 0)
        return es_fail(err, ES_ERR_FAILURE,
                       "cannot create the kernel cache %s: %s; set EPISWEEP_CACHE to a folder you "
                       "can write",
                       folder, strerror(errno));
    if (!S_ISDIR(status.st_mode) || status.st_uid != geteuid() ||
        (status.st_mode & (S_IWGRP | S_IWOTH)))
        return es_fail(err, ES_ERR_FAILURE,
                       "the kernel cache %s must be a folder that only you can write, because code "
                       "is loaded from it; run 'chmod go-w' on it or set EPISWEEP_CACHE",
                       folder);
    return ES_OK;
}

static es_status find_folder(char *folder, es_error *err)
{
    const char *chosen = getenv("EPISWEEP_CACHE"), *caches = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME"), *temporary = getenv("TMPDIR");
    if (chosen && *chosen) {
        /* The prefix keeps a relative name from being read as a compiler's option. */
        if (snprintf(folder, PATH_MAX, "%s%s", *chosen == '/' ? "" : "./", chosen) >= PATH_MAX)
            return es_fail(err, ES_ERR_INPUT, "EPISWEEP_CACHE is too long");
        return make_private(folder, err);
    }
    bool named = caches && *caches == '/'
                     ? es_join_path(folder, caches, "episweep")
                     : home && *home == '/' && es_join_path(folder, home, ".cache/episweep");
    if (named && make_private(folder, NULL) == ES_OK)
        return ES_OK;
    char name[64];
    (void)snprintf(name, sizeof name, "episweep-%lu", (unsigned long)geteuid());
    if (!es_join_path(folder, temporary && *temporary == '/' ? temporary : "/tmp", name))
        return es_fail(err, ES_ERR_INPUT, "TMPDIR is too long");
    return make_private(folder, err);
}

/* The first by name, so that every rank makes the same choice. */
static bool find_any(const char *folder, const char *stem, char *path)
{
    char best[NAME_MAX + 1] = "";
    DIR *listing = opendir(folder);
    if (!listing)
        return false;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        const char *dot = strrchr(entry->d_name, '.');
        if (strncmp(entry->d_name, stem, strlen(stem)) == 0 && dot && strcmp(dot, ".so") == 0 &&
            (!*best || strcmp(entry->d_name, best) < 0))
            (void)snprintf(best, sizeof best, "%s", entry->d_name);
    }
    (void)closedir(listing);
    return *best && es_join_path(path, folder, best);
}

/* The lock only saves work: where it cannot be had, each process builds and renames its own. */
static es_status build_once(const es_compiler *compiler, const char *model, int isa,
                            const char *folder, const char *path, es_error *err)
{
    char lock_path[PATH_MAX + 8];
    (void)snprintf(lock_path, sizeof lock_path, "%s.lock", path);
    int lock = open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    while (lock >= 0 && flock(lock, LOCK_EX) != 0 && errno == EINTR)
        continue;
    es_status status = access(path, R_OK) == 0
                           ? ES_OK
                           : es_compiler_build(compiler, model, es_isa_at(isa), folder, path, err);
    if (lock >= 0) {
        (void)unlink(lock_path);
        (void)close(lock);
    }
    return status;
}

es_status es_cache_obtain(const char *model, int *isa, bool exact, char *path, es_error *err)
{
    char folder[PATH_MAX], name[96];
    ES_TRY(find_folder(folder, err));
    uint64_t hash = es_kernel_source_hash(model);
    es_compiler compiler;
    es_status status;
    if (es_compiler_find(&compiler)) {
        (void)snprintf(name, sizeof name, "%016" PRIx64 "-%s-%08" PRIx32 ".so", hash,
                       es_isa_at(*isa)->name, (uint32_t)compiler.identity);
        if (!es_join_path(path, folder, name))
            return es_fail(err, ES_ERR_FAILURE, "the path of the kernel cache is too long");
        status =
            access(path, R_OK) == 0 ? ES_OK : build_once(&compiler, model, *isa, folder, path, err);
    } else {
        status = es_fail(err, ES_ERR_FAILURE,
                         "no C compiler was found, and %s holds no kernel for this model; install "
                         "gcc, set EPISWEEP_CC, or run 'episweep compile JOB' where there is one",
                         folder);
    }
    for (int lesser = *isa; status != ES_OK && lesser >= (exact ? *isa : 0); lesser--) {
        (void)snprintf(name, sizeof name, "%016" PRIx64 "-%s-", hash, es_isa_at(lesser)->name);
        if (find_any(folder, name, path)) {
            *isa = lesser;
            status = ES_OK;
        }
    }
    return status;
}
