#include "expr/token.h"

#include "base/utf8.h"
#include "expr/name.h"
#include "expr/number.h"

#include <math.h>
#include <string.h>

/* A sign stands before any shorter one that it begins with. */
static const struct {
    const char *text;
    es_token_kind kind;
} signs[] = {
    {"**", ES_TOKEN_POWER}, {"^", ES_TOKEN_POWER},  {"ˆ", ES_TOKEN_POWER},  {"+", ES_TOKEN_PLUS},
    {"*", ES_TOKEN_TIMES},  {"/", ES_TOKEN_DIVIDE}, {"(", ES_TOKEN_OPEN},   {")", ES_TOKEN_CLOSE},
    {"[", ES_TOKEN_OPEN},   {"]", ES_TOKEN_CLOSE},  {"{", ES_TOKEN_OPEN},   {"}", ES_TOKEN_CLOSE},
    {",", ES_TOKEN_COMMA},  {";", ES_TOKEN_COMMA},  {".", ES_TOKEN_DOT},    {"<=", ES_TOKEN_LE},
    {">=", ES_TOKEN_GE},    {"==", ES_TOKEN_EQ},    {"!=", ES_TOKEN_NE},    {"<", ES_TOKEN_LT},
    {">", ES_TOKEN_GT},     {"=", ES_TOKEN_EQ},     {"&&", ES_TOKEN_AND},   {"||", ES_TOKEN_OR},
    {"·", ES_TOKEN_TIMES},  {"×", ES_TOKEN_TIMES},  {"⋅", ES_TOKEN_TIMES},  {"∙", ES_TOKEN_TIMES},
    {"∗", ES_TOKEN_TIMES},  {"•", ES_TOKEN_TIMES},  {"÷", ES_TOKEN_DIVIDE}, {"∕", ES_TOKEN_DIVIDE},
    {"⁄", ES_TOKEN_DIVIDE}, {"√", ES_TOKEN_ROOT},   {"≤", ES_TOKEN_LE},     {"≥", ES_TOKEN_GE},
    {"⩽", ES_TOKEN_LE},     {"⩾", ES_TOKEN_GE},     {"≦", ES_TOKEN_LE},     {"≧", ES_TOKEN_GE},
    {"≠", ES_TOKEN_NE},     {"∧", ES_TOKEN_AND},    {"∨", ES_TOKEN_OR},     {"¬", ES_TOKEN_NOT}};

static const char *skip_blanks(const char *at)
{
    for (;;) {
        const char *next = at;
        uint32_t c = es_utf8_next(&next);
        /* A word processor's curly double quotes mean nothing to YAML, so they arrive here. */
        if (!es_is_space(c) && !es_is_invisible(c) && c != 0x201c && c != 0x201d)
            return at;
        at = next;
    }
}

static bool scan_number(es_token *token, bool decimal_comma)
{
    const char *at = token->start;
    size_t whole = strspn(at, "0123456789");
    bool comma = decimal_comma && whole && at[whole] == ',' && es_is_digit(at[whole + 1]);
    size_t length = es_scan_number(at, comma ? ',' : '.', &token->value);
    if (!length)
        return false;
    token->end = at + length;
    if (comma && es_scan_thousands(at, ','))
        token->problem = "this comma could mark decimals or thousands; write a decimal point, and "
                         "nothing or '_' between thousands";
    else if (*token->end == '.' || (comma && *token->end == ',' && es_is_digit(token->end[1])))
        token->problem = "a number has at most one decimal mark; write nothing or '_' between "
                         "thousands";
    else if (isnan(token->value))
        token->problem = "this number is beyond the range of double precision";
    token->kind = token->problem ? ES_TOKEN_BAD : ES_TOKEN_NUMBER;
    return true;
}

static bool scan_word(es_token *token)
{
    static const char *const keywords[] = {"and", "or", "not"};
    size_t length = es_name_length(token->start);
    if (!length)
        return false;
    token->end = token->start + length;
    token->kind = ES_TOKEN_NAME;
    for (int i = 0; i < 3; i++)
        if (length == strlen(keywords[i]) && strncmp(token->start, keywords[i], length) == 0)
            token->kind = (es_token_kind)(ES_TOKEN_AND + i);
    if (length > ES_MAX_NAME) {
        token->kind = ES_TOKEN_BAD;
        token->problem = "this name is too long; the limit is 100 bytes";
    }
    return true;
}

static int superscript_digit(uint32_t c)
{
    if (c == 0xb9)
        return 1;
    if (c == 0xb2 || c == 0xb3)
        return (int)(c - 0xb0);
    return c == 0x2070 || (c >= 0x2074 && c <= 0x2079) ? (int)(c - 0x2070) : -1;
}

static bool scan_superscript(es_token *token)
{
    const char *at = token->start;
    uint32_t c = es_utf8_next(&at);
    bool negative = c == 0x207b;
    if (negative)
        c = es_utf8_next(&at);
    if (superscript_digit(c) < 0)
        return false;
    for (; superscript_digit(c) >= 0; c = es_utf8_next(&at)) {
        token->value = 10 * token->value + (negative ? -1 : 1) * superscript_digit(c);
        token->end = at;
    }
    token->kind = ES_TOKEN_SUPERSCRIPT;
    return true;
}

static void scan_sign(es_token *token)
{
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
        size_t length = strlen(signs[i].text);
        if (strncmp(token->start, signs[i].text, length) == 0) {
            token->kind = signs[i].kind;
            token->end = token->start + length;
            return;
        }
    }
    uint32_t c = es_utf8_next(&token->end);
    token->kind = es_is_minus(c) ? ES_TOKEN_MINUS : ES_TOKEN_BAD;
    if (c == '\\')
        token->problem = "a formula is not LaTeX; write beta for \\beta and a/b for \\frac{a}{b}";
    else if (c == '%')
        token->problem = "write a percentage as a fraction, such as 0.05 for 5%";
    else if (c == '|' || c == '&' || c == '!')
        token->problem = "write abs(x) for |x|, and the words 'and', 'or' and 'not' for logic";
}

es_token es_token_scan(const char *at, bool decimal_comma)
{
    at = skip_blanks(at);
    es_token token = {.kind = ES_TOKEN_END, .start = at, .end = at};
    if (*at && !scan_number(&token, decimal_comma) && !scan_word(&token) &&
        !scan_superscript(&token))
        scan_sign(&token);
    return token;
}
