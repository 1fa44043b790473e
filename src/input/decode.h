/* The one place where a user's file becomes text. */
#ifndef ES_INPUT_DECODE_H
#define ES_INPUT_DECODE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

enum { ES_MAX_YAML_BYTES = 1 << 20, ES_MAX_TABLE_BYTES = 1 << 28 };

/* UTF-8 with no byte-order mark, control character or line end other than '\n'. */
typedef struct {
    char *text;   /* to be freed */
    bool guessed; /* the file was in some code page, and Windows-1252 was assumed */
} es_decoded;

/* Decodes UTF-8, UTF-16, UTF-32 or Windows-1252. Takes over `bytes`, a malloc'ed block with room
 * for a terminator, even on failure. */
es_status es_decode(const char *path, char *bytes, size_t length, es_decoded *out, es_error *err);

/* Reads and decodes a file of at most `limit` bytes. `named_at` is blamed if it cannot be read. */
es_status es_read_text(const char *path, size_t limit, es_place named_at, es_decoded *out,
                       es_error *err);

/* Whether the text lost a character in decoding, or would differ in another code page. */
bool es_maybe_misread(const char *text, bool guessed);
/* Refuses such a text as a name. */
es_status es_check_code_page(const char *name, bool guessed, es_place place, es_error *err);

#endif
