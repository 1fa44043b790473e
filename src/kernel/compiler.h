/* Finds and runs the C compiler, with no shell. */
#ifndef ES_KERNEL_COMPILER_H
#define ES_KERNEL_COMPILER_H

#include "kernel/isa.h"

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char path[PATH_MAX];
    uint64_t identity; /* changes when the compiler does */
} es_compiler;

/* Tries $EPISWEEP_CC alone if it is set, else cc, gcc and clang on PATH. */
bool es_compiler_find(es_compiler *compiler);

/* A hash of all that goes into a kernel except the compiler and the instruction set. */
uint64_t es_kernel_source_hash(const char *model);

/* Builds in a fresh folder under `folder` and renames the result to `target`. */
es_status es_compiler_build(const es_compiler *compiler, const char *model, const es_isa *isa,
                            const char *folder, const char *target, es_error *err);

/* Writes "folder/name" into `path`, of PATH_MAX bytes. Returns false if it does not fit. */
bool es_join_path(char *path, const char *folder, const char *name);

#endif
