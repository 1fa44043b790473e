#include "expr/condition.h"

#include "expr/parse.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *const *names;
    int count;
} name_list;

static bool is_quote(char c)
{
    return c == '"' || c == '\'' || c == '`';
}

/* Only a name longer than the ordinary token counts, so a claim with the id "1" needs quotes. */
static size_t odd_name(const void *context, const char *text)
{
    const name_list *list = context;
    if (is_quote(*text)) {
        const char *end = strchr(text + 1, *text);
        return end ? (size_t)(end + 1 - text) : 0;
    }
    size_t ordinary = (size_t)(es_token_scan(text, false).end - text), longest = 0;
    for (int i = 0; i < list->count; i++) {
        size_t length = strlen(list->names[i]);
        if (length > ordinary && length > longest && strncmp(text, list->names[i], length) == 0)
            longest = length;
    }
    return longest;
}

static es_status look_up(es_parser *parser, const es_word *name, bool alike, es_value *value)
{
    const name_list *list = parser->scope->context;
    int quoted = is_quote(name->text[0]);
    char bare[sizeof name->text];
    (void)snprintf(bare, sizeof bare, "%.*s", (int)(parser->last.end - name->at) - 2 * quoted,
                   name->at + quoted);
    int found = (alike ? es_name_find : es_name_exact)(list->names, list->count, bare);
    if (found >= 0)
        *value = (es_value){es_leaf(parser->scope->graph, ES_OP_PARAMETER, found), ES_NUMBER};
    return ES_OK;
}

static bool declares(const void *context, const char *name)
{
    const name_list *list = context;
    return es_name_find(list->names, list->count, name) >= 0;
}

static void suggest(const void *context, bool functions, es_suggestion *suggestion)
{
    const name_list *list = context;
    es_suggest(suggestion, list->names, functions ? 0 : list->count);
}

es_status es_parse_condition(es_graph *graph, const char *text, const char *label,
                             const char *const *names, int count, es_node *condition, es_error *err)
{
    name_list list = {names, count};
    es_scope scope = {graph,
                      &list,
                      .name = look_up,
                      .declares = declares,
                      .suggest = suggest,
                      .odd_name = odd_name};
    es_value value;
    ES_TRY(es_parse(&scope, text, (es_place){.file = label}, ES_CONDITION, &value, err));
    *condition = value.node;
    return ES_OK;
}
