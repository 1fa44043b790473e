/* What a name is, when two spellings mean the same one, and which one a misspelling meant. */
#ifndef ES_EXPR_NAME_H
#define ES_EXPR_NAME_H

#include <stdbool.h>
#include <stddef.h>

enum { ES_MAX_NAME = 100 }; /* bytes */
enum { ES_NAME_UNKNOWN = -1, ES_NAME_AMBIGUOUS = -2 };

/* Returns how many bytes at the start of `text` form a name. */
size_t es_name_length(const char *text);

/* Returns the index of exactly this spelling, or ES_NAME_UNKNOWN. */
int es_name_exact(const char *const *names, int count, const char *name);
/* As es_name_exact, but failing that takes the one name that differs only in typography:
 * beta_1, beta1 and the Greek letter with a subscript are alike. May give ES_NAME_AMBIGUOUS. */
int es_name_find(const char *const *names, int count, const char *name);

/* As es_name_find, but with no regard for letter case, even if one name has the exact spelling. */
int es_name_find_any_case(const char *const *names, int count, const char *name);

/* The best candidate so far for a misspelt word. Starts as {.word = ...}. */
typedef struct {
    const char *word;
    int distance;
    char text[ES_MAX_NAME + 32]; /* "; did you mean 'x'?", or empty */
} es_suggestion;

/* Considers more candidates and returns suggestion->text. */
const char *es_suggest(es_suggestion *suggestion, const char *const *names, int count);

#endif
