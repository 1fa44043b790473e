/* Formulas to graph nodes. What a name means is left to a scope. */
#ifndef ES_EXPR_PARSE_H
#define ES_EXPR_PARSE_H

#include "base/error.h"
#include "expr/graph.h"
#include "expr/name.h"
#include "expr/token.h"

/* Of brackets, signs and powers, counted through the definitions that a formula uses. */
enum { ES_MAX_NESTING = 200 };

typedef enum { ES_NUMBER, ES_CONDITION, ES_EITHER } es_type;

typedef struct {
    es_node node;
    es_type type;
} es_value;

/* A name as it stands in the formula. */
typedef struct {
    char text[ES_MAX_NAME + 1];
    const char *at;
} es_word;

typedef struct es_parser es_parser;

/* Any function may be NULL. Those that fail do so through es_parser_fail. */
typedef struct {
    es_graph *graph;
    void *context;
    int depth; /* shared by the parsers at work in this scope */

    /* Gives a name's value, or leaves ES_NO_NODE for a name it does not know. Without `alike` only
     * the exact spelling counts. It may read on, as for the ".S" of "E.S". */
    es_status (*name)(es_parser *parser, const es_word *name, bool alike, es_value *value);
    /* Gives a call's value, or leaves ES_NO_NODE having read nothing. The next token is '('. */
    es_status (*call)(es_parser *parser, const es_word *name, es_value *value);
    /* Whether the user has declared this name for a value. */
    bool (*declares)(const void *context, const char *name);
    /* Offers the scope's names, or its functions, to es_suggest. */
    void (*suggest)(const void *context, bool functions, es_suggestion *suggestion);
    /* The length of a name at `text` that breaks the usual rules of spelling, or 0. */
    size_t (*odd_name)(const void *context, const char *text);
} es_scope;

struct es_parser {
    es_scope *scope;
    const char *text;
    es_place place; /* of the text's first character */
    es_error *err;
    es_token token; /* the next one */
    es_token last;  /* the one before it */
    bool in_arguments;
};

/* Parses the whole of `text`. */
es_status es_parse(es_scope *scope, const char *text, es_place place, es_type type, es_value *value,
                   es_error *err);

/* The rest serves a scope's functions. */

/* Reads one formula, up to a comma or closing bracket. */
es_status es_parser_formula(es_parser *parser, es_type type, es_value *value);
/* Reads a token of this kind; `what` names it in the error. */
es_status es_parser_expect(es_parser *parser, es_token_kind kind, const char *what);
es_status es_parser_word(es_parser *parser, const char *what, es_word *word);

/* Sets the error, showing the formula with a caret under `at`. */
void es_parser_error(const es_parser *parser, const char *at, const char *format, ...) ES_PRINTF(3);
#define es_parser_fail(parser, at, ...) (es_parser_error(parser, at, __VA_ARGS__), ES_ERR_INPUT)

#endif
