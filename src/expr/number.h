/* Decimal numbers, whatever the locale. */
#ifndef ES_EXPR_NUMBER_H
#define ES_EXPR_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

enum { ES_MAX_DIGITS = 400 }; /* bytes in one number */

/* Reads an unsigned number such as 12, .5, 1_000 or 2.5e-3, with `mark` as the decimal mark.
 * Returns its length in bytes, or 0. The value is NaN if the number is beyond a double's range. */
size_t es_scan_number(const char *text, char mark, double *value);

/* Returns the length of a leading whole number with `separator` between thousands, or 0. */
size_t es_scan_thousands(const char *text, char separator);

#endif
