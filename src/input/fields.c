#include "input/fields.h"

#include "base/text.h"
#include "base/utf8.h"
#include "expr/number.h"
#include "expr/parse.h"
#include "input/model.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

es_item es_item_from_text(const char *label, const char *text)
{
    es_place place = {.file = label};
    return (es_item){ES_SCALAR, place, text, label ? label : "the value", place, NULL,
                     NULL,      0,     false};
}

bool es_same_key(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, "_- ");
        b += strspn(b, "_- ");
        if (!*a || strncasecmp(a, b, 1) != 0)
            return !*a && !*b;
    }
}

static es_status find_word(const char *word, es_place place, const char *what,
                           const char *const *words, int count, int *index, es_error *err)
{
    for (*index = 0; *index < count; ++*index)
        if (es_same_key(word, words[*index]))
            return ES_OK;
    es_suggestion suggestion = {.word = word};
    es_text hint = {0};
    es_text_printf(&hint, "%s", es_suggest(&suggestion, words, count));
    if (strpbrk(word, ":="))
        es_text_printf(&hint, "; write 'key: value', with a space after the colon");
    for (int i = 0; i < count && !suggestion.text[0]; i++)
        es_text_printf(&hint, "%s%s", i ? ", " : "; expected one of ", words[i]);
    es_error_set(err, place, "unknown %s '%.200s'%s", what, word, hint.failed ? "" : hint.data);
    es_text_free(&hint);
    return ES_ERR_INPUT;
}

es_status es_read_keys(const es_item *map, const char *const *keys, int count,
                       const es_item **found, es_error *err)
{
    for (int i = 0; i < count; i++)
        found[i] = NULL;
    ES_TRY(es_expect_map(map, ES_MAX_KEYS, err));
    for (const es_item *entry = map->first; entry; entry = entry->next) {
        int index;
        ES_TRY(find_word(entry->key, entry->key_place, "key", keys, count, &index, err));
        if (found[index])
            return es_fail_at(err, entry->key_place, "duplicate key '%s'; it is also on line %d",
                              entry->key, found[index]->key_place.line);
        if (strcmp(entry->text, "null") != 0 && strcmp(entry->text, "~") != 0)
            found[index] = entry;
    }
    return ES_OK;
}

es_status es_expect_map(const es_item *item, int most, es_error *err)
{
    if (item->kind != ES_MAP && (item->text[0] || item->count))
        return es_fail_at(err, item->place,
                          "'%s' takes entries of the form 'name: value', with a "
                          "space after the colon%s",
                          item->key, item->count ? " and no '-'" : "");
    if (item->count > most)
        return es_fail_at(err, item->key_place, "'%s' has %d entries; the limit is %d", item->key,
                          item->count, most);
    return ES_OK;
}

es_status es_expect_text(const es_item *item, es_error *err)
{
    if (item->kind != ES_SCALAR)
        return es_fail_at(err, item->place,
                          "expected one value here, but found a %s; put quotes "
                          "around a formula that starts with [ or {",
                          item->kind == ES_LIST ? "list" : "mapping");
    if (!item->text[0])
        return es_fail_at(err, item->key_place, "'%s' has no value", item->key);
    return ES_OK;
}

es_status es_read_choice(const es_item *item, const char *const *choices, int count, int *choice,
                         es_error *err)
{
    ES_TRY(es_expect_text(item, err));
    return find_word(item->text, item->place, "choice", choices, count, choice, err);
}

es_status es_read_boolean(const es_item *item, bool *value, es_error *err)
{
    static const char *const words[] = {"true", "false", "yes", "no", "on", "off", "1", "0"};
    int choice;
    ES_TRY(es_read_choice(item, words, ES_COUNT_OF(words), &choice, err));
    *value = choice % 2 == 0;
    return ES_OK;
}

static es_status refuse_name(es_parser *parser, const es_word *name, bool alike, es_value *value)
{
    static const char *const known[] = {"pi"};
    (void)value;
    if (!alike || es_name_find(known, 1, name->text) == 0)
        return ES_OK;
    return es_parser_fail(parser, name->at,
                          "expected a number, but found '%s'; a formula in other "
                          "names belongs under a model's 'define' or a job's 'set'",
                          name->text);
}

es_status es_read_number(const es_item *item, double *value, es_error *err)
{
    ES_TRY(es_expect_text(item, err));
    es_scope scope = {es_graph_create(), .name = refuse_name};
    if (!scope.graph)
        return es_fail_memory(err);
    es_value parsed;
    es_status status = es_parse(&scope, item->text, item->place, ES_NUMBER, &parsed, err);
    *value = status == ES_OK ? scope.graph->nodes[parsed.node].value : NAN;
    es_graph_destroy(scope.graph);
    if (status == ES_OK && !isfinite(*value))
        return es_fail_at(err, item->place, "'%.200s' is not a finite number", item->text);
    return status;
}

es_status es_parse_number(const char *text, double *value, es_error *err)
{
    es_item item = es_item_from_text(NULL, text);
    return es_read_number(&item, value, err);
}

/* Reads digits alone, or grouped in thousands, exactly. Returns false for any other text. */
static bool read_digits(const char *text, uint64_t *value, bool *overflow)
{
    size_t length = strlen(text);
    bool digits = es_is_digit(text[0]) && strspn(text, "0123456789_") == length;
    for (const char *separator = ", '."; *separator; separator++)
        digits |= es_scan_thousands(text, *separator) == length;
    *value = 0;
    for (; digits && *text; text++)
        if (es_is_digit(*text))
            *overflow |= __builtin_mul_overflow(*value, 10, value) ||
                         __builtin_add_overflow(*value, *text - '0', value);
    return digits;
}

es_status es_read_whole(const es_item *item, uint64_t least, uint64_t most, uint64_t *value,
                        es_error *err)
{
    ES_TRY(es_expect_text(item, err));
    const char *text = item->text;
    if (strlen(text) < 8 && es_scan_thousands(text, '.') == strlen(text))
        return es_fail_at(err, item->place,
                          "the point in '%s' could mark decimals or thousands; "
                          "write the number without it",
                          text);
    bool bad = false;
    if (!read_digits(text, value, &bad)) {
        double number;
        ES_TRY(es_read_number(item, &number, err));
        bad = number < 0 || number > 0x1p53 || fabs(number - round(number)) > 4e-16 * number;
        *value = bad ? 0 : (uint64_t)round(number);
    }
    if (bad || *value < least || *value > most)
        return es_fail_at(err, item->place,
                          "'%s' must be a whole number from %" PRIu64 " to %" PRIu64 ", not %.200s",
                          item->key, least, most, text);
    return ES_OK;
}

bool es_comma_in_number(const es_item *item)
{
    return item->next && item->next->touches && item->text[0] &&
           es_is_digit(item->text[strlen(item->text) - 1]) && es_is_digit(item->next->text[0]);
}

/* Writes the list with ';' between its numbers, so that any comma left is a decimal comma. */
static es_status separate(const es_item *list, int wanted, es_text *text, es_error *err)
{
    int doubtful = 0, spaced = 0;
    bool semicolons = false, padded = false;
    for (const es_item *item = list->first; item; item = item->next) {
        ES_TRY(es_expect_text(item, err));
        semicolons |= strchr(item->text, ';') != NULL;
        doubtful += es_comma_in_number(item);
        spaced += item->next && !item->next->touches && item->next->place.line == item->place.line;
        padded |= es_comma_in_number(item) && item->next->text[0] == '0' &&
                  es_is_digit(item->next->text[1]);
    }
    bool decimal = semicolons || (spaced && wanted && list->count - doubtful == wanted);
    if (!decimal && (padded || (doubtful && spaced && list->count != wanted)))
        return es_fail_at(err, list->place,
                          "a comma here could be part of a number or separate "
                          "two; write decimal points, and a space after every comma");
    for (const es_item *item = list->first; item; item = item->next)
        es_text_printf(text, "%s%s", item->text,
                       !item->next                           ? ""
                       : decimal && es_comma_in_number(item) ? ","
                                                             : ";");
    return text->failed ? es_fail_memory(err) : ES_OK;
}

static es_status read_separated(const es_item *list, char *text, es_arena *arena,
                                es_numbers *numbers, es_error *err)
{
    size_t count = 1;
    for (const char *at = text; *at; at++)
        count += *at == ';';
    numbers->values = es_arena_alloc(arena, count, sizeof *numbers->values);
    if (!numbers->values)
        return es_fail_memory(err);
    const es_item *source = count == (size_t)list->count ? list->first : NULL;
    while (text) {
        es_item piece = es_item_from_text(list->key, strsep(&text, ";"));
        piece.key_place = piece.place = source ? source->place : list->place;
        source = source ? source->next : NULL;
        ES_TRY(es_read_number(&piece, &numbers->values[numbers->count++], err));
    }
    return ES_OK;
}

es_status es_read_numbers(const es_item *item, int wanted, es_arena *arena, es_numbers *numbers,
                          es_error *err)
{
    *numbers = (es_numbers){0};
    if (item->kind != ES_LIST || !item->count)
        return es_fail_at(err, item->place, "'%s' takes a list of numbers in [ ]", item->key);
    es_text text = {0};
    es_status status = separate(item, wanted, &text, err);
    if (status == ES_OK && text.data)
        status = read_separated(item, text.data, arena, numbers, err);
    es_text_free(&text);
    if (status == ES_OK && (wanted ? numbers->count != wanted : !numbers->count))
        return es_fail_at(err, item->place, "'%s' takes %d numbers, but has %d", item->key, wanted,
                          numbers->count);
    return status;
}

es_status es_check_label(const char *label, es_place place, es_error *err)
{
    for (const char *at = label; *at;) {
        uint32_t c = es_utf8_next(&at);
        if (c < ' ' || (c >= 0x7f && c < 0xa0) || c == ES_BAD_CHARACTER)
            return es_fail_at(err, place, "a name cannot hold the control character U+%04X", c);
    }
    if (strlen(label) > ES_MAX_NAME)
        return es_fail_at(err, place, "this name is too long; the limit is %d bytes", ES_MAX_NAME);
    if (!label[strspn(label, ".")] || strchr(label, '/'))
        return es_fail_at(err, place,
                          "'%s' cannot name a dataset in the result file; choose a name "
                          "that has no '/' and is more than dots",
                          label);
    return ES_OK;
}
