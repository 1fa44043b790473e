/* Reading UTF-8 text. */
#ifndef ES_BASE_UTF8_H
#define ES_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ES_BAD_CHARACTER = 0x110000 };

/* Returns the character at *at and steps past it, but never past the terminator, which gives 0.
 * A malformed byte gives ES_BAD_CHARACTER. */
uint32_t es_utf8_next(const char **at);
/* Counts the characters in the first `bytes` bytes. */
int es_utf8_count(const char *text, size_t bytes);

/* Any kind of blank or line end, the non-breaking ones included. */
bool es_is_space(uint32_t c);
/* Zero-width characters that come along with pasted text. */
bool es_is_invisible(uint32_t c);
/* The hyphen, and the signs and dashes that typesetting puts in its place. */
bool es_is_minus(uint32_t c);

static inline bool es_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

#endif
