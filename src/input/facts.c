/* The claim language: the names and functions whose values the engine has to find out. */
#include "input/formula.h"

#include "expr/calculus.h"
#include "input/fields.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Arguments: e an equilibrium, s a state, t a time, n a number and c a condition in the states. */
static const struct {
    const char *name;
    es_fact_kind kind;
    const char *arguments;
} functions[] = {{"count", ES_FACT_COUNT, "e"},
                 {"exists", ES_FACT_EXISTS, "e"},
                 {"stable", ES_FACT_STABLE, "e"},
                 {"unstable", ES_FACT_UNSTABLE, "e"},
                 {"globally_stable", ES_FACT_GLOBALLY_STABLE, "e"},
                 {"dies_out", ES_FACT_DIES_OUT, ""},
                 {"persists", ES_FACT_PERSISTS, ""},
                 {"has_cycle", ES_FACT_HAS_CYCLE, ""},
                 {"invariant", ES_FACT_INVARIANT, ""},
                 {"everywhere", ES_FACT_EVERYWHERE, "c"},
                 {"lyapunov", ES_FACT_LYAPUNOV, "ne"},
                 {"dulac", ES_FACT_DULAC, "n"},
                 {"peak", ES_FACT_PEAK, "s"},
                 {"peak_time", ES_FACT_PEAK_TIME, "s"},
                 {"at", ES_FACT_AT, "st"}};

static es_fact fact_of(es_fact_kind kind)
{
    return (es_fact){kind, -1, -1, ES_NO_NODE, 0, NULL};
}

/* A coordinate may be implied by a longer text, as E.S is by E.incidence, so it is spelt out. */
static const char *describe(const es_parser *parser, const char *at, const es_fact *fact)
{
    es_model *model = parser->scope->context;
    if (fact->kind != ES_FACT_COORDINATE)
        return es_arena_copy(&model->arena, at, (size_t)(parser->last.end - at));
    char text[2 * ES_MAX_NAME + 2];
    (void)snprintf(text, sizeof text, "%s.%s", model->equilibria[fact->equilibrium].name,
                   model->state_names[fact->state]);
    return es_arena_copy(&model->arena, text, strlen(text));
}

/* Gives the leaf for `fact`, whose text runs from `at` to the last token read. */
static es_status intern(es_parser *parser, const char *at, es_fact fact, es_value *value)
{
    es_model *model = parser->scope->context;
    if (!model->infected &&
        (fact.kind == ES_FACT_R0 || fact.kind == ES_FACT_DIES_OUT || fact.kind == ES_FACT_PERSISTS))
        return es_parser_fail(parser, at,
                              "this needs the model's 'infections' key, which lists each "
                              "infected state with its rate of new infections");
    int index = 0;
    for (; index < model->fact_count; index++) {
        const es_fact *old = &model->facts[index];
        if (old->kind == fact.kind && old->equilibrium == fact.equilibrium &&
            old->state == fact.state && old->argument == fact.argument && old->time == fact.time)
            break;
    }
    if (index == ES_MAX_FACTS)
        return es_parser_fail(parser, at,
                              "more than %d different predicates and values of "
                              "equilibria",
                              ES_MAX_FACTS);
    if (index == model->fact_count) {
        fact.text = describe(parser, at, &fact);
        if (!fact.text)
            return es_fail_memory(parser->err);
        model->facts[model->fact_count++] = fact;
    }
    bool predicate = fact.kind > ES_FACT_COUNT && fact.kind < ES_FACT_PEAK;
    *value =
        (es_value){es_leaf(model->graph, ES_OP_FACT, index), predicate ? ES_CONDITION : ES_NUMBER};
    return ES_OK;
}

es_status es_parse_r0(es_parser *parser, const es_word *name, es_value *value)
{
    return intern(parser, name->at, fact_of(ES_FACT_R0), value);
}

static es_status find_among(es_parser *parser, const es_word *word, const char *what,
                            const char *const *names, int count, int *index)
{
    es_error cause;
    if (es_find_declared(names, count, what, word->text, (es_place){0}, index, &cause) == ES_OK)
        return ES_OK;
    return es_parser_fail(parser, word->at, "%.900s%s", cause.message,
                          count ? "" : "; name it under 'equilibria'");
}

static es_status find_equilibrium(es_parser *parser, const es_word *word, int *index)
{
    const es_model *model = parser->scope->context;
    return find_among(parser, word, "equilibrium", model->definitions->equilibrium_names,
                      model->equilibrium_count, index);
}

/* E.name for a definition: the definition with E's coordinates for the states. */
static es_status evaluate_at(es_parser *parser, const es_word *name, int equilibrium,
                             es_value *value)
{
    es_model *model = parser->scope->context;
    es_node coordinates[ES_MAX_STATES] = {0};
    uint32_t states = model->graph->nodes[value->node].states;
    for (int state = 0; state < model->state_count; state++) {
        es_fact fact = {ES_FACT_COORDINATE, equilibrium, state, ES_NO_NODE, 0, NULL};
        es_value leaf = {ES_ZERO, ES_NUMBER};
        if (states >> state & 1)
            ES_TRY(intern(parser, name->at, fact, &leaf));
        coordinates[state] = leaf.node;
    }
    ES_TRY(es_charge(parser, name->at, model->graph->count));
    es_substitute(model->graph, &value->node, 1, ES_OP_STATE, coordinates, &value->node);
    return ES_OK;
}

es_status es_parse_member(es_parser *parser, const es_word *name, es_value *value)
{
    static const char *const spectral[] = {"max_re", "trace", "det"};
    const es_model *model = parser->scope->context;
    const es_definitions *definitions = model->definitions;
    es_fact fact = fact_of(ES_FACT_COORDINATE);
    es_word member;
    ES_TRY(find_equilibrium(parser, name, &fact.equilibrium));
    ES_TRY(es_parser_expect(parser, ES_TOKEN_DOT, "'.'"));
    ES_TRY(es_parser_word(parser, "a state", &member));
    for (int alike = 0; alike <= 1; alike++) {
        int (*find)(const char *const *, int, const char *) = alike ? es_name_find : es_name_exact;
        int found = find(model->state_names, model->state_count, member.text);
        if (found >= 0) {
            fact.state = found;
            return intern(parser, name->at, fact, value);
        }
        /* These come before definitions, or "trace: E.trace" would be circular. */
        int built_in = find(spectral, ES_COUNT_OF(spectral), member.text);
        if (built_in >= 0) {
            fact.kind = (es_fact_kind)(ES_FACT_MAX_RE + built_in);
            return intern(parser, name->at, fact, value);
        }
        found = find(definitions->names, definitions->count, member.text);
        if (found >= 0) {
            ES_TRY(es_definition_value(parser, found, member.at, value));
            return evaluate_at(parser, name, fact.equilibrium, value);
        }
    }
    es_suggestion suggestion = {.word = member.text};
    es_suggest(&suggestion, model->state_names, model->state_count);
    es_suggest(&suggestion, definitions->names, definitions->count);
    return es_parser_fail(parser, member.at,
                          "'%s' is not a state, a definition, max_re, trace or "
                          "det%s",
                          member.text, es_suggest(&suggestion, spectral, ES_COUNT_OF(spectral)));
}

static es_status parse_argument(es_parser *parser, char sort, es_fact *fact)
{
    const es_model *model = parser->scope->context;
    const char *at = parser->token.start;
    es_word word;
    es_value value;
    if (sort == 'e') {
        ES_TRY(es_parser_word(parser, "the name of an equilibrium", &word));
        return find_equilibrium(parser, &word, &fact->equilibrium);
    }
    if (sort == 's') {
        ES_TRY(es_parser_word(parser, "the name of a state", &word));
        return find_among(parser, &word, "state", model->state_names, model->state_count,
                          &fact->state);
    }
    ES_TRY(es_parser_formula(parser, sort == 'c' ? ES_CONDITION : ES_NUMBER, &value));
    if (sort != 't') {
        fact->argument = value.node;
        es_usage usage = {"the argument of everywhere, lyapunov or dulac", value.type,
                          ES_ALLOW_STATES | ES_ALLOW_EQUILIBRIA};
        return es_check_usage(parser, at, value.node, usage);
    }
    es_node_info time = model->graph->nodes[value.node];
    fact->time = time.value;
    if (time.op != ES_OP_CONSTANT || !isfinite(time.value) || time.value < 0)
        return es_parser_fail(parser, at, "the time must be a fixed number, 0 or more");
    return ES_OK;
}

static int find_function(const char *name)
{
    for (int i = 0; i < ES_COUNT_OF(functions); i++)
        if (strcmp(functions[i].name, name) == 0)
            return i;
    return -1;
}

es_status es_parse_fact_call(es_parser *parser, const es_word *name, es_value *value)
{
    int found = find_function(name->text);
    if (found < 0)
        return ES_OK;
    es_fact fact = fact_of(functions[found].kind);
    const char *arguments = functions[found].arguments;
    parser->in_arguments = strlen(arguments) > 1;
    ES_TRY(es_parser_expect(parser, ES_TOKEN_OPEN, "'('"));
    for (const char *sort = arguments; *sort; sort++) {
        if (sort != arguments)
            ES_TRY(es_parser_expect(parser, ES_TOKEN_COMMA,
                                    *sort == 'e' ? "',' and an equilibrium" : "',' and a time"));
        ES_TRY(parse_argument(parser, *sort, &fact));
    }
    ES_TRY(es_parser_expect(parser, ES_TOKEN_CLOSE, "')'"));
    return intern(parser, name->at, fact, value);
}

es_status es_parse_bare_fact(es_parser *parser, const es_word *name, es_value *value)
{
    int found = find_function(name->text);
    if (found < 0)
        return ES_OK;
    if (functions[found].arguments[0])
        return es_parser_fail(parser, name->at, "'%s' is a function; write %s(...)", name->text,
                              name->text);
    return intern(parser, name->at, fact_of(functions[found].kind), value);
}

void es_suggest_facts(es_suggestion *suggestion, bool calls)
{
    static const char *const r0[] = {"R0"};
    es_suggest(suggestion, r0, !calls);
    for (int i = 0; i < ES_COUNT_OF(functions); i++)
        if ((functions[i].arguments[0] != '\0') == calls)
            es_suggest(suggestion, &functions[i].name, 1);
}
