#include "input/decode.h"

#include "base/text.h"
#include "base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char code_page[] = "CP1252", replacement[] = "\uFFFD";

/* Returns the wide encoding that a byte-order mark or the pattern of zero bytes shows, or NULL. */
static const char *wide_encoding(const char *bytes, size_t length)
{
    if (length >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (length >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (length >= 2 && memcmp(bytes, "\xff\xfe", 2) == 0)
        return "UTF-16LE";
    if (length >= 2 && memcmp(bytes, "\xfe\xff", 2) == 0)
        return "UTF-16BE";
    size_t zeros[2] = {0, 0}, seen = length < 4096 ? length : 4096;
    for (size_t i = 0; i < seen; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (zeros[1] > seen / 4 && zeros[0] <= seen / 16)
        return "UTF-16LE";
    return zeros[0] > seen / 4 && zeros[1] <= seen / 16 ? "UTF-16BE" : NULL;
}

static int line_of(const char *text, const char *at)
{
    int line = 1;
    for (; text < at; text++)
        line += *text == '\n';
    return line;
}

/* Replaces *text by its UTF-8 form. */
static es_status convert(const char *path, const char *encoding, char **text, size_t *length,
                         es_error *err)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return es_fail_at(err, (es_place){.file = path},
                          "this system cannot read %s; save the file as UTF-8", encoding);
    size_t left = *length, room = 3 * *length;
    char *converted = malloc(room + 1), *in = *text, *out = converted;
    bool whole = converted && iconv(converter, &in, &left, &out, &room) != (size_t)-1;
    (void)iconv_close(converter);
    if (!converted)
        return es_fail_memory(err);
    free(*text);
    *text = converted;
    *length = (size_t)(out - converted);
    *out = '\0';
    es_place place = {path, line_of(converted, out), 0};
    return whole ? ES_OK
                 : es_fail_at(err, place, "the text is not valid %s; save it as UTF-8", encoding);
}

/* Also sets *wide if some well-formed character is not ASCII. */
static bool is_malformed(const char *text, bool *wide)
{
    bool malformed = false;
    while (*text) {
        uint32_t c = es_utf8_next(&text);
        malformed |= c == ES_BAD_CHARACTER;
        *wide |= c >= 0x80 && c != ES_BAD_CHARACTER;
    }
    return malformed;
}

/* Puts U+FFFD for each malformed byte: harmless in a comment, and refused in a name or formula. */
static es_status mark_malformed(char **text, size_t *length, es_error *err)
{
    es_text marked = {0};
    for (const char *at = *text; at < *text + *length;) {
        const char *start = at;
        uint32_t c = es_utf8_next(&at);
        at += c == 0;
        if (c == ES_BAD_CHARACTER || (c >= 0x80 && c < 0xa0))
            es_text_append(&marked, replacement, strlen(replacement));
        else
            es_text_append(&marked, start, (size_t)(at - start));
    }
    if (marked.failed || !marked.data) {
        es_text_free(&marked);
        return es_fail_memory(err);
    }
    free(*text);
    *text = marked.data;
    *length = marked.length;
    return ES_OK;
}

/* Makes every line end '\n' and drops byte-order marks, in place. */
static es_status tidy(const char *path, char *text, size_t length, es_error *err)
{
    char *out = text;
    const char *end = text + length;
    while (end > text && (end[-1] == '\x1a' || end[-1] == '\0')) /* how old editors end a file */
        end--;
    for (const char *at = text; at < end;) {
        const char *start = at;
        uint32_t c = es_utf8_next(&at);
        if (c == 0xfeff || (c == '\r' && (*at == '\n' || (at[0] == '\r' && at[1] == '\n'))))
            continue;
        if (c == '\r' || c == '\f' || c == 0x85 || c == 0x2028 || c == 0x2029) {
            *out++ = '\n';
        } else if ((c < ' ' && c != '\n' && c != '\t') || (c >= 0x7f && c < 0xa0)) {
            es_place place = {path, line_of(text, out), 0};
            return es_fail_at(err, place,
                              "found the control character U+%04X; this must be a "
                              "plain text file",
                              c);
        } else {
            while (start < at)
                *out++ = *start++;
        }
    }
    *out = '\0';
    return ES_OK;
}

static es_status decode(const char *path, size_t length, es_decoded *out, es_error *err)
{
    es_place place = {.file = path};
    if (strncmp(out->text, "PK\3\4", 4) == 0 || strncmp(out->text, "\xd0\xcf\x11\xe0", 4) == 0)
        return es_fail_at(err, place, "this is a workbook or an archive; save it as text or CSV");
    if (strncmp(out->text, "\x89HDF", 4) == 0)
        return es_fail_at(err, place, "this is an HDF5 file, not a model, a job or a table");
    const char *encoding = wide_encoding(out->text, length);
    bool wide = false, malformed = !encoding && is_malformed(out->text, &wide);
    /* Those five bytes mean nothing in Windows-1252. */
    out->guessed = malformed && !wide && !strpbrk(out->text, "\x81\x8d\x8f\x90\x9d");
    if (encoding || out->guessed)
        ES_TRY(convert(path, encoding ? encoding : code_page, &out->text, &length, err));
    else if (malformed)
        ES_TRY(mark_malformed(&out->text, &length, err));
    return tidy(path, out->text, length, err);
}

es_status es_decode(const char *path, char *bytes, size_t length, es_decoded *out, es_error *err)
{
    bytes[length] = '\0';
    *out = (es_decoded){bytes, false};
    es_status status = decode(path, length, out, err);
    if (status != ES_OK) {
        free(out->text);
        out->text = NULL;
    }
    return status;
}

/* Returns 0 or an errno. The buffer grows as it fills, because a pipe has no size. */
static int read_bytes(FILE *file, size_t limit, char **bytes, size_t *length)
{
    struct stat about;
    if (fstat(fileno(file), &about) != 0)
        return errno;
    if ((uint64_t)about.st_size > limit)
        return EFBIG;
    for (size_t room = (size_t)about.st_size + 4096;; room *= 2) {
        room = room > limit ? limit + 1 : room;
        char *grown = realloc(*bytes, room + 1);
        if (!grown)
            return ENOMEM;
        *bytes = grown;
        *length += fread(grown + *length, 1, room - *length, file);
        if (ferror(file))
            return errno ? errno : EIO;
        if (*length > limit)
            return EFBIG;
        if (*length < room)
            return 0;
    }
}

es_status es_read_text(const char *path, size_t limit, es_place named_at, es_decoded *out,
                       es_error *err)
{
    *out = (es_decoded){0};
    FILE *file = fopen(path, "rbe");
    if (!file)
        return es_fail_at(err, named_at, "cannot read '%s': %s", path, strerror(errno));
    char *bytes = NULL;
    size_t length = 0;
    int problem = read_bytes(file, limit, &bytes, &length);
    (void)fclose(file);
    if (!problem && bytes)
        return es_decode(path, bytes, length, out, err);
    free(bytes);
    if (problem == ENOMEM)
        return es_fail_memory(err);
    if (problem == EFBIG)
        return es_fail_at(err, named_at, "'%s' is too large; the limit is %zu MiB", path,
                          limit >> 20);
    return es_fail_at(err, named_at, "cannot read '%s': %s", path, strerror(problem));
}

bool es_maybe_misread(const char *text, bool guessed)
{
    /* The micro sign and the typeset punctuation have the same byte in all Windows code pages. */
    while (*text) {
        uint32_t c = es_utf8_next(&text);
        if (c == 0xfffd || (guessed && c >= 0xc0 && c < 0x2000))
            return true;
    }
    return false;
}

es_status es_check_code_page(const char *name, bool guessed, es_place place, es_error *err)
{
    if (!es_maybe_misread(name, guessed))
        return ES_OK;
    return es_fail_at(err, place,
                      "the file is not in UTF-8 and does not say which code page it uses, so "
                      "the name '%.200s' may be misread; save it as UTF-8",
                      name);
}
