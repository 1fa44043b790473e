/* A growing string. */
#ifndef ES_BASE_TEXT_H
#define ES_BASE_TEXT_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}. After a failed append `failed` stays set, so check it once at the end. */
typedef struct {
    char *data; /* terminated; NULL until the first append */
    size_t length, capacity;
    bool failed;
} es_text;

void es_text_append(es_text *text, const char *bytes, size_t length);
void es_text_printf(es_text *text, const char *format, ...) ES_PRINTF(2);
void es_text_free(es_text *text);

#endif
