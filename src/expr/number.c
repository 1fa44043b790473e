#include "expr/number.h"

#include "base/utf8.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The digits are gathered with no decimal mark, so that strtod has no use for the locale. */
typedef struct {
    char text[ES_MAX_DIGITS + 32];
    long count;
} digits;

static const char *gather(const char *at, digits *into)
{
    for (; es_is_digit(*at); at += at[1] == '_' && es_is_digit(at[2]) ? 2 : 1) {
        if (into->count < ES_MAX_DIGITS)
            into->text[into->count] = *at;
        into->count++;
    }
    return at;
}

static const char *scan_exponent(const char *start, long *exponent)
{
    if (*start != 'e' && *start != 'E')
        return start;
    const char *at = start + 1, *after_sign = at;
    uint32_t sign = es_utf8_next(&after_sign);
    if (sign == '+' || es_is_minus(sign))
        at = after_sign;
    if (!es_is_digit(*at))
        return start;
    long size = 0;
    for (; es_is_digit(*at); at++)
        size = size < 100000 ? 10 * size + (*at - '0') : size;
    *exponent += es_is_minus(sign) ? -size : size;
    return at;
}

size_t es_scan_number(const char *text, char mark, double *value)
{
    digits number;
    number.count = 0;
    const char *at = gather(text, &number);
    long whole = number.count;
    if (*at == mark)
        at = gather(at + 1, &number);
    if (number.count == 0)
        return 0;
    long exponent = whole - number.count;
    at = scan_exponent(at, &exponent);
    *value = NAN;
    if (number.count <= ES_MAX_DIGITS) {
        (void)snprintf(number.text + number.count, 32, "e%ld", exponent);
        errno = 0;
        double read = strtod(number.text, NULL);
        if (isfinite(read) && (read != 0 || errno != ERANGE))
            *value = read;
    }
    return (size_t)(at - text);
}

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (es_is_digit(text[count]))
        count++;
    return count;
}

size_t es_scan_thousands(const char *text, char separator)
{
    size_t first = count_digits(text), length = first;
    if (first == 0 || first > 3 || text[0] == '0')
        return 0;
    while (text[length] == separator && count_digits(text + length + 1) == 3)
        length += 4;
    return length > first ? length : 0;
}
