#include "expr/diagnose.h"

#include "base/text.h"
#include "base/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { CONTEXT = 60 }; /* characters shown on each side of the caret */

/* Appends up to `limit` characters, each taking one column and none steering the terminal. */
static const char *append_shown(es_text *shown, const char *at, int limit)
{
    for (; *at && limit > 0; limit--) {
        const char *start = at;
        uint32_t c = es_utf8_next(&at);
        if (c < ' ' || (c >= 0x7f && c < 0xa0) || c == ES_BAD_CHARACTER)
            es_text_append(shown, " ", 1);
        else
            es_text_append(shown, start, (size_t)(at - start));
    }
    return at;
}

void es_parser_error(const es_parser *parser, const char *at, const char *format, ...)
{
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    int before = es_utf8_count(parser->text, (size_t)(at - parser->text));
    es_place place = parser->place;
    if (place.column)
        place.column += before;
    const char *from = parser->text;
    for (; before > CONTEXT; before--)
        es_utf8_next(&from);
    const char *cut = from == parser->text ? "" : "...";
    es_text shown = {0};
    const char *rest = append_shown(&shown, from, before + CONTEXT);
    if (shown.data && !shown.failed)
        es_error_set(parser->err, place, "%s\n    %s%s%s\n    %*s^", cause, cut, shown.data,
                     *rest ? "..." : "", before + (int)strlen(cut), "");
    else
        es_error_set(parser->err, place, "%s", cause);
    es_text_free(&shown);
}

bool es_scope_declares(const es_scope *scope, const char *name)
{
    return scope->declares && scope->declares(scope->context, name);
}

static bool declares_span(const es_scope *scope, const char *start, const char *end)
{
    char name[ES_MAX_NAME + 1];
    (void)snprintf(name, sizeof name, "%.*s", (int)(end - start), start);
    return es_scope_declares(scope, name);
}

static bool lacks_product(const es_scope *scope, es_token left, es_token right)
{
    if (left.kind == ES_TOKEN_NAME && right.kind == ES_TOKEN_OPEN)
        return declares_span(scope, left.start, left.end);
    return (left.kind == ES_TOKEN_NUMBER || left.kind == ES_TOKEN_NAME ||
            left.kind == ES_TOKEN_CLOSE || left.kind == ES_TOKEN_SUPERSCRIPT) &&
           (right.kind == ES_TOKEN_NUMBER || right.kind == ES_TOKEN_NAME ||
            right.kind == ES_TOKEN_OPEN || right.kind == ES_TOKEN_ROOT);
}

/* Shows the formula with a '*' wherever two factors touch. */
static void show_products(const es_parser *parser)
{
    enum { MOST = 400 };
    es_text mended = {0};
    es_token left = parser->last;
    const char *from = left.start - parser->text < MOST / 2 ? parser->text : left.start;
    es_text_append(&mended, from, (size_t)(left.end - from));
    es_token right = parser->token;
    for (; right.kind > ES_TOKEN_BAD && mended.length < MOST && !mended.failed;
         right = es_token_scan(right.end, false)) {
        bool lacking =
            right.start == parser->token.start || lacks_product(parser->scope, left, right);
        if (lacking || right.start != left.end)
            es_text_append(&mended, lacking ? "*" : " ", 1);
        es_text_append(&mended, right.start, (size_t)(right.end - right.start));
        left = right;
    }
    es_parser_error(parser, parser->token.start, "a product needs '*'; write %s%s%s",
                    from == parser->text ? "" : "... ", mended.failed ? "a*b" : mended.data,
                    right.kind == ES_TOKEN_END ? "" : " ...");
    es_text_free(&mended);
}

void es_diagnose_unexpected(const es_parser *parser, const char *what)
{
    es_token token = parser->token;
    const char *at = token.start;
    uint32_t c = es_utf8_next(&at);
    if (token.problem)
        es_parser_error(parser, token.start, "%s", token.problem);
    else if (c == ES_BAD_CHARACTER || c == 0xfffd)
        es_parser_error(parser, token.start,
                        "this character is not in UTF-8; retype it, and save the file as UTF-8");
    else if (token.kind == ES_TOKEN_BAD)
        es_parser_error(parser, token.start, "the character U+%04X has no meaning in a formula", c);
    else if (token.kind == ES_TOKEN_END)
        es_parser_error(parser, token.start, "expected %s, but the formula ends", what);
    else if (token.kind == ES_TOKEN_NUMBER && parser->last.kind == ES_TOKEN_NUMBER)
        es_parser_error(parser, token.start,
                        "two numbers in a row; put an operator between them, or close the gap");
    else if (lacks_product(parser->scope, parser->last, token))
        show_products(parser);
    else
        es_parser_error(parser, token.start, "expected %s, but found '%.*s'", what,
                        (int)(token.end - token.start), token.start);
}

/* Writes a run of declared names, such as betaSI, with '*' between them. */
static bool split_into_factors(const es_scope *scope, const char *word, es_text *product)
{
    int length = (int)strlen(word);
    int factor_end[ES_MAX_NAME + 1] = {0}; /* where the factor that starts here ends */
    for (int start = length - 1; start >= 0; start--)
        for (int end = length; end > start && !factor_end[start]; end--)
            if ((end == length || factor_end[end]) &&
                declares_span(scope, word + start, word + end))
                factor_end[start] = end;
    if (!factor_end[0] || factor_end[0] == length)
        return false;
    for (int start = 0; start < length; start = factor_end[start])
        es_text_printf(product, "%s%.*s", start ? "*" : "", factor_end[start] - start,
                       word + start);
    return !product->failed;
}

void es_diagnose_unknown(const es_parser *parser, const es_word *name, const char *const *built_in,
                         int count)
{
    const es_scope *scope = parser->scope;
    bool function = parser->token.kind == ES_TOKEN_OPEN;
    es_suggestion suggestion = {.word = name->text};
    if (scope->suggest)
        scope->suggest(scope->context, function, &suggestion);
    es_suggest(&suggestion, built_in, count);
    es_text product = {0};
    /* A near miss of a long name is likelier than a product; of a short one, it is not. */
    bool misspelt = suggestion.text[0] && es_utf8_count(name->text, strlen(name->text)) > 5;
    if (split_into_factors(scope, name->text, &product))
        es_parser_error(parser, name->at, "unknown name '%s'; a product needs '*', as in %s%s",
                        name->text, product.data, misspelt ? suggestion.text : "");
    else if (strcmp(name->text, "e") == 0)
        es_parser_error(parser, name->at, "unknown name 'e'; write exp(x) for e^x");
    else
        es_parser_error(parser, name->at, "unknown %s '%s'%s", function ? "function" : "name",
                        name->text, suggestion.text);
    es_text_free(&product);
}
