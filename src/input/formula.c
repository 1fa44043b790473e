#include "input/formula.h"

#include "base/text.h"
#include "input/fields.h"

#include <stdlib.h>
#include <string.h>

/* Declared names: parameters, states and definitions, in that order. */
enum { PARAMETER, STATE, DEFINITION, KINDS };

typedef struct {
    const char *const *names;
    int count;
} name_list;

static name_list declared(const es_model *model, int kind)
{
    if (kind == PARAMETER)
        return (name_list){model->parameter_names, model->parameter_count};
    if (kind == STATE)
        return (name_list){model->state_names, model->state_count};
    return (name_list){model->definitions->names, model->definitions->count};
}

static int find(const es_model *model, const char *name, bool alike, int *kind)
{
    int found = ES_NAME_UNKNOWN;
    for (int k = 0; k < KINDS; k++) {
        name_list list = declared(model, k);
        int index = (alike ? es_name_find : es_name_exact)(list.names, list.count, name);
        if (index == ES_NAME_UNKNOWN)
            continue;
        if (found != ES_NAME_UNKNOWN)
            return ES_NAME_AMBIGUOUS;
        found = index;
        *kind = k;
    }
    return found;
}

bool es_model_declares(const es_model *model, const char *name)
{
    int kind;
    return find(model, name, true, &kind) != ES_NAME_UNKNOWN;
}

static bool declares(const void *context, const char *name)
{
    return es_model_declares(context, name);
}

static void suggest(const void *context, bool functions, es_suggestion *suggestion)
{
    for (int kind = 0; kind < KINDS && !functions; kind++) {
        name_list list = declared(context, kind);
        es_suggest(suggestion, list.names, list.count);
    }
    es_suggest_facts(suggestion, functions);
}

static es_status fail_circular(es_parser *parser, const es_definitions *all, int index,
                               const char *at)
{
    es_text path = {0};
    for (int i = index, shown = 0; shown < 8 && (i != index || !shown); shown++) {
        es_text_printf(&path, "%s -> ", all->names[i]);
        i = all->entries[i].waits_for;
    }
    es_parser_error(parser, at, "circular definition: %s%s", path.data ? path.data : "",
                    all->names[index]);
    es_text_free(&path);
    return ES_ERR_INPUT;
}

es_status es_definition_value(es_parser *parser, int index, const char *at, es_value *value)
{
    es_definitions *all = ((es_model *)parser->scope->context)->definitions;
    es_definition *entry = &all->entries[index];
    int outer = all->reading;
    if (outer >= 0)
        all->entries[outer].waits_for = index;
    if (entry->progress == ES_READING)
        return fail_circular(parser, all, index, at);
    if (entry->progress == ES_UNREAD) {
        entry->progress = ES_READING;
        all->reading = index;
        ES_TRY(es_parse(parser->scope, entry->item->text, entry->item->place, ES_EITHER,
                        &entry->value, parser->err));
        all->reading = outer;
        entry->progress = ES_READ;
    }
    *value = entry->value;
    return ES_OK;
}

static es_status built_in(es_parser *parser, const es_word *name, bool alike, es_value *value)
{
    static const char *const names[] = {"t", "R0"};
    int found = (alike ? es_name_find : es_name_exact)(names, ES_COUNT_OF(names), name->text);
    if (found == 1)
        return es_parse_r0(parser, name, value);
    if (found == 0) {
        *value = (es_value){es_leaf(parser->scope->graph, ES_OP_TIME, 0), ES_NUMBER};
        return ES_OK;
    }
    return es_parse_bare_fact(parser, name, value);
}

static es_status look_up(es_parser *parser, const es_word *name, bool alike, es_value *value)
{
    es_model *model = parser->scope->context;
    ES_TRY(es_charge(parser, name->at, model->definitions->count / 2));
    if (parser->token.kind == ES_TOKEN_DOT && es_name_length(parser->token.end))
        return es_parse_member(parser, name, value);
    int kind = KINDS, index = find(model, name->text, alike, &kind);
    if (index == ES_NAME_AMBIGUOUS)
        return es_parser_fail(parser, name->at,
                              "'%s' looks like more than one declared name; spell "
                              "it as it is declared",
                              name->text);
    if (index >= 0 && kind == DEFINITION)
        return es_definition_value(parser, index, name->at, value);
    if (index >= 0) {
        es_op op = kind == STATE ? ES_OP_STATE : ES_OP_PARAMETER;
        *value = (es_value){es_leaf(model->graph, op, index), ES_NUMBER};
        model->used_parameters |= (uint64_t)(kind == PARAMETER) << (index % 64);
        return ES_OK;
    }
    ES_TRY(built_in(parser, name, alike, value));
    if (value->node == ES_NO_NODE && alike &&
        es_name_exact(model->definitions->equilibrium_names, model->equilibrium_count,
                      name->text) >= 0)
        return es_parser_fail(parser, name->at,
                              "'%s' is an equilibrium; write %s.%s for a "
                              "coordinate, or a predicate such as stable(%s)",
                              name->text, name->text, model->state_names[0], name->text);
    return ES_OK;
}

/* Papers write S(t) for S. */
static bool is_function_of_time(const es_parser *parser, const es_word *name)
{
    const es_model *model = parser->scope->context;
    es_token inside = es_token_scan(parser->token.end, false);
    int kind = KINDS;
    return inside.end == inside.start + 1 && *inside.start == 't' &&
           *es_token_scan(inside.end, false).start == ')' && !declares(model, "t") &&
           find(model, name->text, true, &kind) >= 0 && kind != PARAMETER;
}

static es_status call(es_parser *parser, const es_word *name, es_value *value)
{
    if (!is_function_of_time(parser, name))
        return es_parse_fact_call(parser, name, value);
    ES_TRY(es_parser_expect(parser, ES_TOKEN_OPEN, "'('"));
    ES_TRY(es_parser_expect(parser, ES_TOKEN_NAME, "'t'"));
    ES_TRY(es_parser_expect(parser, ES_TOKEN_CLOSE, "')'"));
    return look_up(parser, name, true, value);
}

es_status es_charge(es_parser *parser, const char *at, int steps)
{
    es_model *model = parser->scope->context;
    model->definitions->work += (uint64_t)steps;
    if (model->definitions->work > 50000000 || model->graph->failed)
        return es_parser_fail(parser, at, "the formulas are too large");
    return ES_OK;
}

static unsigned permission_for(es_fact_kind kind)
{
    if (kind <= ES_FACT_COUNT)
        return ES_ALLOW_EQUILIBRIA;
    return kind < ES_FACT_PEAK ? ES_ALLOW_PREDICATES : ES_ALLOW_TRAJECTORY;
}

static es_status check_facts(es_parser *parser, const char *at, es_node node, es_usage usage)
{
    const es_model *model = parser->scope->context;
    ES_TRY(es_charge(parser, at, model->graph->count));
    bool *reached = es_graph_reach(model->graph, &node, 1);
    if (!reached)
        return es_fail_memory(parser->err);
    const es_fact *refused = NULL;
    for (es_node i = 0; i <= node && !refused; i++) {
        const es_node_info *info = &model->graph->nodes[i];
        if (reached[i] && info->op == ES_OP_FACT &&
            !(usage.allowed & permission_for(model->facts[info->a].kind)))
            refused = &model->facts[info->a];
    }
    free(reached);
    if (!refused)
        return ES_OK;
    const char *written = strstr(at, refused->text);
    return es_parser_fail(parser, written ? written : at, "%s cannot use %.200s%s", usage.where,
                          refused->text,
                          refused->kind >= ES_FACT_PEAK
                              ? ", which belongs in the outputs of a job with a 'trajectory'"
                              : "");
}

es_status es_check_usage(es_parser *parser, const char *at, es_node node, es_usage usage)
{
    const es_model *model = parser->scope->context;
    es_node_info info = model->graph->nodes[node];
    if (info.uses & ES_USES_TIME && !(usage.allowed & ES_ALLOW_TIME))
        return es_parser_fail(parser, at, "%s cannot use the time 't'", usage.where);
    if (info.states && !(usage.allowed & ES_ALLOW_STATES)) {
        const char *state = model->state_names[__builtin_ctz(info.states)];
        if (usage.allowed & ES_ALLOW_PREDICATES)
            return es_parser_fail(parser, at,
                                  "%s cannot use the state '%s' by itself; write E.%s for "
                                  "its value at an equilibrium E, or put the condition inside "
                                  "everywhere(...)",
                                  usage.where, state, state);
        if (usage.allowed & ES_ALLOW_TRAJECTORY)
            return es_parser_fail(parser, at,
                                  "%s cannot use the state '%s' by itself; write at(%s, "
                                  "TIME) or peak(%s)",
                                  usage.where, state, state, state);
        return es_parser_fail(parser, at, "%s cannot use the state '%s'", usage.where, state);
    }
    return info.uses & ES_USES_FACT ? check_facts(parser, at, node, usage) : ES_OK;
}

static es_scope scope_of(es_model *model)
{
    model->definitions->reading = -1;
    return (es_scope){model->graph, model, 0, look_up, call, declares, suggest, NULL};
}

es_status es_read_formula(es_model *model, const es_item *item, es_usage usage, es_node *node,
                          es_error *err)
{
    ES_TRY(es_expect_text(item, err));
    es_scope scope = scope_of(model);
    es_value value;
    ES_TRY(es_parse(&scope, item->text, item->place, usage.type, &value, err));
    *node = value.node;
    es_parser whole = {.scope = &scope, .text = item->text, .place = item->place, .err = err};
    return es_check_usage(&whole, item->text, value.node, usage);
}

es_status es_check_definitions(es_model *model, es_error *err)
{
    es_definitions *all = model->definitions;
    int fact_count = model->fact_count;
    uint64_t used_parameters = model->used_parameters;
    bool unused[ES_MAX_KEYS] = {false};
    for (int i = 0; i < all->count; i++)
        unused[i] = all->entries[i].progress == ES_UNREAD;
    es_scope scope = scope_of(model);
    es_parser outer = {.scope = &scope, .text = "", .err = err};
    es_value value;
    for (int i = 0; i < all->count; i++)
        ES_TRY(es_definition_value(&outer, i, outer.text, &value));
    for (int i = 0; i < all->count; i++)
        all->entries[i].progress = unused[i] ? ES_UNREAD : ES_READ;
    model->fact_count = fact_count;
    model->used_parameters = used_parameters;
    return ES_OK;
}

es_status es_find_declared(const char *const *names, int count, const char *what, const char *name,
                           es_place place, int *index, es_error *err)
{
    *index = es_name_find(names, count, name);
    if (*index >= 0)
        return ES_OK;
    es_suggestion suggestion = {.word = name};
    es_text hint = {0};
    es_text_printf(&hint, "%s", es_suggest(&suggestion, names, count));
    if (strpbrk(name, ":="))
        es_text_printf(&hint, "; write 'name: value', with a space after the colon");
    for (int i = 0; i < count && !suggestion.text[0]; i++)
        es_text_printf(&hint, "%s%s", i ? ", " : "; the model has ", names[i]);
    es_error_set(err, place, "unknown %s '%.200s'%s", what, name, hint.failed ? "" : hint.data);
    es_text_free(&hint);
    return ES_ERR_INPUT;
}
