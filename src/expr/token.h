/* Splits a formula into tokens. Typeset signs give the same tokens as their ASCII forms. */
#ifndef ES_EXPR_TOKEN_H
#define ES_EXPR_TOKEN_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    ES_TOKEN_END,
    ES_TOKEN_BAD,
    ES_TOKEN_NUMBER,
    ES_TOKEN_NAME,
    ES_TOKEN_SUPERSCRIPT, /* a whole power, in `value` */
    ES_TOKEN_PLUS,
    ES_TOKEN_MINUS,
    ES_TOKEN_TIMES,
    ES_TOKEN_DIVIDE,
    ES_TOKEN_POWER,
    ES_TOKEN_ROOT,
    ES_TOKEN_OPEN, /* a bracket of any shape */
    ES_TOKEN_CLOSE,
    ES_TOKEN_COMMA,
    ES_TOKEN_DOT,
    ES_TOKEN_AND,
    ES_TOKEN_OR,
    ES_TOKEN_NOT,
    ES_TOKEN_LT, /* the comparisons come last */
    ES_TOKEN_LE,
    ES_TOKEN_GT,
    ES_TOKEN_GE,
    ES_TOKEN_EQ,
    ES_TOKEN_NE
} es_token_kind;

typedef struct {
    es_token_kind kind;
    const char *start, *end;
    double value;
    const char *problem; /* why the token is bad; NULL for a stray character */
} es_token;

/* Returns the first token at or after `at`. Between a function's arguments a comma always
 * separates; elsewhere `decimal_comma` lets 0,5 be a number. */
es_token es_token_scan(const char *at, bool decimal_comma);

#endif
