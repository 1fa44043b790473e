/* Settings that take the place of a job file's own, as the command line's options do. */
#ifndef EPISWEEP_OVERRIDES_H
#define EPISWEEP_OVERRIDES_H

/* Texts are written as in the job file, and are NULL when not given. */
typedef struct {
    const char *samples, *seed, *solver;
    const char *const *sets; /* "NAME=VALUE"; a varied parameter stops varying */
    int set_count;
} es_overrides;

#endif
