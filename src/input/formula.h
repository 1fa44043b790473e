/* Formulas in a model's names, and what each place in a file may use. */
#ifndef ES_INPUT_FORMULA_H
#define ES_INPUT_FORMULA_H

#include "expr/parse.h"
#include "input/document.h"
#include "input/model.h"

enum { ES_MAX_FACTS = 2048 };

/* What a formula may use besides parameters. */
enum {
    ES_ALLOW_STATES = 1,
    ES_ALLOW_TIME = 2,
    ES_ALLOW_EQUILIBRIA = 4, /* the facts from R0 to count(E) */
    ES_ALLOW_PREDICATES = 8,
    ES_ALLOW_TRAJECTORY = 16,
    ES_ALLOW_ALL = 31
};

typedef struct {
    const char *where; /* as in "an equation" */
    es_type type;
    unsigned allowed;
} es_usage;

/* A definition is parsed when first used, which finds cycles and lets them come in any order. */
typedef struct {
    const es_item *item;
    enum { ES_UNREAD, ES_READING, ES_READ } progress;
    int waits_for; /* while being read: the definition that it has reached */
    es_value value;
} es_definition;

typedef struct es_definitions {
    int count;
    const char *names[ES_MAX_KEYS];
    es_definition entries[ES_MAX_KEYS];
    const char *equilibrium_names[ES_MAX_NAMED_EQUILIBRIA];
    int reading;   /* the innermost definition being read, or -1 */
    uint64_t work; /* see es_charge */
} es_definitions;

es_status es_read_formula(es_model *model, const es_item *item, es_usage usage, es_node *node,
                          es_error *err);
/* Checks the definitions that nothing has used yet, and leaves no fact or use of theirs behind. */
es_status es_check_definitions(es_model *model, es_error *err);

/* Whether a parameter, a state or a definition has this name or one alike. */
bool es_model_declares(const es_model *model, const char *name);
/* Finds `name` among the model's `what`s, or fails with a suggestion. */
es_status es_find_declared(const char *const *names, int count, const char *what, const char *name,
                           es_place place, int *index, es_error *err);

/* Shared by formula.c and facts.c. */

/* The value of definition `index`, named by the word at `at`. */
es_status es_definition_value(es_parser *parser, int index, const char *at, es_value *value);
/* Refuses what `usage` does not allow in the text from `at` on. */
es_status es_check_usage(es_parser *parser, const char *at, es_node node, es_usage usage);
/* Counts steps of work, and fails once a file has taken too many. */
es_status es_charge(es_parser *parser, const char *at, int steps);

es_status es_parse_r0(es_parser *parser, const es_word *name, es_value *value);
/* Reads the ".S" of "E.S". */
es_status es_parse_member(es_parser *parser, const es_word *name, es_value *value);
/* Leaves ES_NO_NODE unless `name` is a function of the claim language. */
es_status es_parse_fact_call(es_parser *parser, const es_word *name, es_value *value);
/* Leaves ES_NO_NODE unless `name` is a predicate that takes no arguments. */
es_status es_parse_bare_fact(es_parser *parser, const es_word *name, es_value *value);
void es_suggest_facts(es_suggestion *suggestion, bool calls);

#endif
