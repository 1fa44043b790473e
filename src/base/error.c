#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void es_error_set(es_error *err, es_place place, const char *format, ...)
{
    if (!err)
        return;
    /* Built aside, because the arguments may point into *err. */
    es_error fresh = {.line = place.line, .column = place.column};
    (void)snprintf(fresh.file, sizeof fresh.file, "%s", place.file ? place.file : "");
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *err = fresh;
}
