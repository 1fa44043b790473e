/* Errors, JSON and numbers as every subcommand prints them. */
#include "cli/cli.h"

#include "base/utf8.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

void cli_print_error(const es_error *err)
{
    char position[32] = "";
    if (err->line && err->column)
        (void)snprintf(position, sizeof position, ":%d:%d", err->line, err->column);
    else if (err->line)
        (void)snprintf(position, sizeof position, ":%d", err->line);
    (void)fprintf(stderr, "%s%s: %s\n", err->file[0] ? err->file : "episweep",
                  err->file[0] ? position : "", err->message);
}

void cli_warn(const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "warning: %s\n", text);
}

json_t *cli_json_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

es_status cli_print_json(json_t *value, es_error *err)
{
    if (!value)
        return es_fail_memory(err);
    int failed = json_dumpf(value, stdout, JSON_INDENT(2));
    json_decref(value);
    if (failed || putchar('\n') == EOF)
        return es_fail(err, ES_ERR_FAILURE, "cannot write to standard output");
    return ES_OK;
}

/* Prints and frees a text. Running out of memory for a few bytes leaves a visible mark. */
static void print_text(FILE *stream, es_text *text)
{
    (void)fputs(text->failed ? "?" : text->length ? text->data : "", stream);
    es_text_free(text);
}

void cli_append_quoted(es_text *text, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,%@";
    const char *quote = !*word || word[strspn(word, plain)] ? "'" : "";
    es_text_printf(text, "%s", quote);
    for (; *word; word++)
        es_text_append(text, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    es_text_printf(text, "%s", quote);
}

void cli_print_quoted(FILE *stream, const char *word)
{
    es_text text = {0};
    cli_append_quoted(&text, word);
    print_text(stream, &text);
}

static bool starts_character(char byte)
{
    return ((unsigned char)byte & 0xC0) != 0x80;
}

int cli_text_width(const char *text)
{
    return es_utf8_count(text, strlen(text));
}

void cli_append_padded(es_text *line, const char *text, int width)
{
    bool cut = cli_text_width(text) > width && width > 3;
    int room = cut ? width - 3 : width;
    for (; *text && (room > 0 || !starts_character(*text)); text++) {
        room -= starts_character(*text);
        es_text_append(line, (unsigned char)*text < ' ' ? " " : text, 1);
    }
    es_text_printf(line, "%*s%s", room, "", cut ? "..." : "");
}

void cli_print_padded(const char *text, int width)
{
    es_text line = {0};
    cli_append_padded(&line, text, width);
    print_text(stdout, &line);
}

cli_short cli_format_count(uint64_t count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    cli_short out = {""};
    for (int i = 0, at = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0)
            out.text[at++] = ',';
        out.text[at++] = digits[i];
    }
    return out;
}

cli_short cli_format_percent(double share)
{
    cli_short out;
    double percent = 100 * share;
    int decimals = 0;
    if (percent > 0 && percent < 100) {
        int near_zero = (percent < 1 ? 1 : 2) - (int)floor(log10(percent));
        int near_all = -(int)floor(log10(100 - percent));
        decimals = near_zero > near_all ? near_zero : near_all;
    }
    (void)snprintf(out.text, sizeof out.text, "%.*f%%", decimals, percent);
    return out;
}

cli_short cli_format_duration(double seconds)
{
    cli_short out;
    double whole = round(seconds);
    if (seconds < 10)
        (void)snprintf(out.text, sizeof out.text, "%.*f s", seconds < 1 ? 2 : 1, seconds);
    else if (whole < 120)
        (void)snprintf(out.text, sizeof out.text, "%.0f s", whole);
    else if (whole < 7200)
        (void)snprintf(out.text, sizeof out.text, "%.0f min %.0f s", floor(whole / 60),
                       fmod(whole, 60));
    else if (whole < 48 * 3600)
        (void)snprintf(out.text, sizeof out.text, "%.1f h", whole / 3600);
    else
        (void)snprintf(out.text, sizeof out.text, "%.1f days", whole / 86400);
    return out;
}
