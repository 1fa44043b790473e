/* The place where a result file is written: one writer at a time, and never half a header. */
#ifndef ES_STORE_TARGET_H
#define ES_STORE_TARGET_H

#include "store/origin.h"

#include <limits.h>

typedef struct {
    char path[PATH_MAX]; /* with links resolved */
    char lock_path[PATH_MAX], draft_path[PATH_MAX];
    int lock;
    bool held;
    bool exists;   /* a file was there when the lock was taken */
    bool unlocked; /* the file system has no locks, so a second writer would go unnoticed */
} es_target;

/* Takes the writer's lock, which the system drops when this process dies. */
es_status es_target_acquire(es_target *target, const char *path, es_error *err);
/* Removes an unpublished draft and drops the lock. A zeroed target is accepted. */
void es_target_release(es_target *target);

/* Checks that there is room, then makes an empty result at draft_path and reserves its space. */
es_status es_target_draft(const es_target *target, const es_layout *layout, const es_origin *origin,
                          bool compress, es_error *err);
/* Puts the draft on the disk and renames it over whatever was there. */
es_status es_target_publish(const es_target *target, es_error *err);

/* Fails if the folder of `path` or the limit on a file's size leaves less room than `bytes`. */
es_status es_check_room(const char *path, double bytes, es_error *err);
/* Reserves the disk space of an existing file, where the file system can. */
es_status es_reserve(const char *path, es_error *err);

bool es_same_file(const char *a, const char *b);

typedef struct {
    char text[32];
} es_size_text;
/* Such as "1.5 GB". */
es_size_text es_format_size(double bytes);

#endif
