/* Filling in an es_error. */
#ifndef ES_BASE_ERROR_H
#define ES_BASE_ERROR_H

#include "episweep/error.h"

#define ES_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* A position in an input file. `file` is borrowed and may be NULL. */
typedef struct {
    const char *file;
    int line, column;
} es_place;

/* Writes the place and message to `err`, which may be NULL. */
void es_error_set(es_error *err, es_place place, const char *format, ...) ES_PRINTF(3);

/* Macros, so that static analysis sees which status each one yields. */
#define es_fail(err, status, ...) (es_error_set(err, (es_place){0}, __VA_ARGS__), (status))
#define es_fail_at(err, place, ...) (es_error_set(err, place, __VA_ARGS__), ES_ERR_INPUT)
#define es_fail_memory(err) es_fail(err, ES_ERR_FAILURE, "out of memory")

/* Returns from the calling function unless `call` gives ES_OK. */
#define ES_TRY(call)                                                                               \
    do {                                                                                           \
        es_status tried_ = (call);                                                                 \
        if (tried_ != ES_OK)                                                                       \
            return tried_;                                                                         \
    } while (0)

#endif
