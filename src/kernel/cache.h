/* Compiled kernels, kept in a folder that only its owner can write. A file is named for its source,
 * instruction set and compiler, and appears whole or not at all. */
#ifndef ES_KERNEL_CACHE_H
#define ES_KERNEL_CACHE_H

#include "kernel/compiler.h"

/* Writes the path of the kernel for `model` and that instruction set, compiling it if need be.
 * Without a working compiler it settles for any compiler's kernel, and unless `exact` is set for a
 * lesser instruction set, which it writes back to *isa. */
es_status es_cache_obtain(const char *model, int *isa, bool exact, char *path, es_error *err);

#endif
