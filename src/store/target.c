#include "store/target.h"

#include "store/create.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

es_size_text es_format_size(double bytes)
{
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB"};
    int unit = 0;
    for (; bytes >= 999.5 && unit < 5; unit++)
        bytes /= 1000;
    es_size_text out;
    (void)snprintf(out.text, sizeof out.text, "%.3g %s", bytes, units[unit]);
    return out;
}

static bool same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool es_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && same_inode(&first, &second);
}

static bool join(char *out, const char *path, const char *suffix)
{
    return snprintf(out, PATH_MAX, "%s%s", path, suffix) < PATH_MAX;
}

static es_status name_files(es_target *target, const char *path, es_error *err)
{
    struct stat info;
    if (stat(path, &info) == 0 && !S_ISREG(info.st_mode))
        return es_fail_at(err, (es_place){.file = path}, "is a %s; name a file for the result",
                          S_ISDIR(info.st_mode) ? "folder" : "pipe or device");
    /* Two names for one file must share a lock, and a rename must not replace a link. */
    bool link = lstat(path, &info) == 0 && S_ISLNK(info.st_mode);
    if (!((link && realpath(path, target->path)) || join(target->path, path, "")) ||
        !join(target->lock_path, target->path, ".lock") ||
        !join(target->draft_path, target->path, ".draft"))
        return es_fail(err, ES_ERR_INPUT, "the result file's name is too long");
    return ES_OK;
}

static es_status refuse_second_writer(const es_target *target, es_error *err)
{
    char holder[320] = "";
    if (pread(target->lock, holder, sizeof holder - 1, 0) <= 0)
        (void)snprintf(holder, sizeof holder, "another process");
    return es_fail(err, ES_ERR_FAILURE,
                   "%s is locked: %.*s is writing to it. Wait for that run, stop it, or choose "
                   "another file with -o",
                   target->path, (int)strcspn(holder, "\n"), holder);
}

/* Leaves `held` unset when the last holder removed the lock file in the meantime. */
static es_status try_lock(es_target *target, es_error *err)
{
    target->lock = open(target->lock_path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (target->lock < 0)
        return es_fail(err, errno == ENOENT || errno == ENOTDIR ? ES_ERR_INPUT : ES_ERR_FAILURE,
                       "cannot write %s in its folder: %s", target->path, strerror(errno));
    es_status status = ES_OK;
    if (flock(target->lock, LOCK_EX | LOCK_NB) != 0) {
        target->unlocked = errno != EWOULDBLOCK;
        status = target->unlocked ? ES_OK : refuse_second_writer(target, err);
    }
    struct stat opened;
    struct stat named;
    target->held = status == ES_OK && fstat(target->lock, &opened) == 0 &&
                   stat(target->lock_path, &named) == 0 && same_inode(&opened, &named);
    if (!target->held)
        (void)close(target->lock);
    return status;
}

es_status es_target_acquire(es_target *target, const char *path, es_error *err)
{
    memset(target, 0, sizeof *target);
    ES_TRY(name_files(target, path, err));
    for (int attempt = 0; attempt < 100 && !target->held; attempt++)
        ES_TRY(try_lock(target, err));
    if (!target->held)
        return es_fail(err, ES_ERR_FAILURE, "cannot take the lock %s", target->lock_path);
    char host[256] = "";
    (void)gethostname(host, sizeof host - 1);
    /* Only for the message to a second writer, so a failure does no harm. */
    if (ftruncate(target->lock, 0) == 0)
        (void)dprintf(target->lock, "process %ld on %s\n", (long)getpid(), host);
    target->exists = access(target->path, F_OK) == 0;
    return ES_OK;
}

void es_target_release(es_target *target)
{
    if (!target->held)
        return;
    (void)unlink(target->draft_path);
    (void)unlink(target->lock_path);
    (void)close(target->lock);
    target->held = false;
}

es_status es_check_room(const char *path, double bytes, es_error *err)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
        bytes > (double)limit.rlim_cur)
        return es_fail(err, ES_ERR_FAILURE,
                       "%s needs %s of disk space, but the file size limit (ulimit -f) is %s", path,
                       es_format_size(bytes).text, es_format_size((double)limit.rlim_cur).text);
    char folder[PATH_MAX];
    struct statvfs disk;
    if (!join(folder, path, "") || statvfs(dirname(folder), &disk) != 0 || !disk.f_blocks)
        return ES_OK;
    double available = (double)disk.f_bavail * (double)disk.f_frsize;
    if (bytes > available)
        return es_fail(err, ES_ERR_FAILURE,
                       "not enough disk space: %s needs %s and only %s is free. Free some space, "
                       "write elsewhere with -o, or take fewer samples",
                       path, es_format_size(bytes).text, es_format_size(available).text);
    return ES_OK;
}

es_status es_reserve(const char *path, es_error *err)
{
    int cause = 0;
#ifdef __linux__
    /* Not posix_fallocate, whose fallback touches every block and takes hours on a large file. */
    struct stat info;
    int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0 || fstat(file, &info) != 0)
        cause = errno;
    else if (fallocate(file, 0, 0, info.st_size) != 0)
        cause = errno == ENOSPC || errno == EDQUOT || errno == EFBIG ? errno : 0;
    if (file >= 0)
        (void)close(file);
#endif
    if (cause)
        return es_fail(err, ES_ERR_FAILURE, "cannot reserve disk space for %s: %s", path,
                       strerror(cause));
    return ES_OK;
}

es_status es_target_draft(const es_target *target, const es_layout *layout, const es_origin *origin,
                          bool compress, es_error *err)
{
    (void)unlink(target->draft_path); /* left by a killed writer */
    ES_TRY(es_check_room(target->path, es_store_size(layout, compress ? 0 : origin->rows), err));
    ES_TRY(es_store_create(target->draft_path, layout, origin, compress, err));
    return es_reserve(target->draft_path, err);
}

es_status es_target_publish(const es_target *target, es_error *err)
{
    int file = open(target->draft_path, O_WRONLY | O_CLOEXEC);
    bool ok = file >= 0 && (fsync(file) == 0 || errno == EINVAL) &&
              rename(target->draft_path, target->path) == 0;
    int cause = errno;
    if (file >= 0)
        (void)close(file);
    if (!ok)
        return es_fail(err, ES_ERR_FAILURE, "cannot write %s: %s", target->path, strerror(cause));
    return ES_OK;
}
