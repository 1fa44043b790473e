/* The parser's harder messages. Each sets the parser's error. */
#ifndef ES_EXPR_DIAGNOSE_H
#define ES_EXPR_DIAGNOSE_H

#include "expr/parse.h"

/* The next token is not `what` the grammar needs. */
void es_diagnose_unexpected(const es_parser *parser, const char *what);
/* Nothing knows this name. `built_in` lists the parser's own names of the same sort. */
void es_diagnose_unknown(const es_parser *parser, const es_word *name, const char *const *built_in,
                         int count);

bool es_scope_declares(const es_scope *scope, const char *name);

#endif
