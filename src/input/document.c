#include "input/document.h"

#include "base/text.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

typedef struct {
    const char *name;
    const es_item *item;
    int size; /* items that an alias to it stands for */
} anchor;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event; /* the next one */
    size_t previous_end;
    const char *path;
    es_arena *arena;
    es_error *err;
    anchor anchors[ES_MAX_ALIASES];
    int anchor_count, alias_count, item_count;
} reader;

static es_place place_of(const reader *r, yaml_mark_t mark)
{
    return (es_place){r->path, (int)mark.line + 1, (int)mark.column + 1};
}

static const char *remedy(const char *problem)
{
    static const char *const remedies[][2] = {
        {"mapping values", "check the indentation, and put quotes around text that holds ': '"},
        {"tab character", "indent with spaces"},
        {"cannot start any token", "indent with spaces, and put quotes around text that starts "
                                   "with a sign such as @, ` or %"},
        {"expected ':'", "write 'name: value', with a space after the colon"},
        {"expected ','", "close the bracket, part its entries with commas, and put quotes around "
                         "a formula that holds [ ] or { }"},
        {"unknown escape", "use single quotes around text that holds a backslash"},
        {"end of stream", "close the quotes"}};
    for (size_t i = 0; i < sizeof remedies / sizeof *remedies; i++)
        if (strstr(problem, remedies[i][0]))
            return remedies[i][1];
    return "check the indentation, and put quotes around a formula that starts with [, { or *";
}

static es_status advance(reader *r)
{
    r->previous_end = r->event.end_mark.index;
    yaml_event_delete(&r->event);
    if (yaml_parser_parse(&r->parser, &r->event))
        return ES_OK;
    const yaml_parser_t *parser = &r->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return es_fail_memory(r->err);
    if (parser->error == YAML_READER_ERROR)
        return es_fail_at(r->err, (es_place){.file = r->path}, "not valid YAML: %s",
                          parser->problem);
    /* An unclosed bracket or quote, or a missing colon, is noticed only on a later line. */
    bool earlier =
        parser->context && (strstr(parser->context, "flow") || strstr(parser->context, "quoted") ||
                            strstr(parser->context, "simple key"));
    return es_fail_at(r->err, place_of(r, earlier ? parser->context_mark : parser->problem_mark),
                      "not valid YAML: %s; %s", parser->problem, remedy(parser->problem));
}

static es_status read_scalar(reader *r, es_item *item)
{
    const char *text = (const char *)r->event.data.scalar.value;
    if (strlen(text) != r->event.data.scalar.length)
        return es_fail_at(r->err, item->place, "text cannot hold a zero byte");
    text += strspn(text, " \t\n");
    size_t length = strlen(text);
    while (length && strchr(" \t\n", text[length - 1]))
        length--;
    item->text = es_arena_copy(r->arena, text, length);
    if (r->event.end_mark.line != r->event.start_mark.line)
        item->place.column = 0; /* an offset into folded text says nothing of the column */
    else if (r->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        item->place.column++;
    return item->text ? ES_OK : es_fail_memory(r->err);
}

static es_status read_alias(reader *r, es_item *item)
{
    const char *name = (const char *)r->event.data.alias.anchor;
    if (++r->alias_count > ES_MAX_ALIASES)
        return es_fail_at(r->err, item->place, "more than %d YAML aliases", ES_MAX_ALIASES);
    for (int i = r->anchor_count - 1; i >= 0; i--) {
        if (strcmp(r->anchors[i].name, name) != 0)
            continue;
        const es_item *source = r->anchors[i].item;
        *item = (es_item){source->kind, source->place,          source->text,
                          "",           .first = source->first, .count = source->count};
        r->item_count += r->anchors[i].size;
        return ES_OK;
    }
    return es_fail_at(r->err, item->place,
                      "'*%s' is a YAML alias, but no '&%s' is complete "
                      "before it",
                      name, name);
}

static int open_brackets(const char *text)
{
    int open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open;
}

/* Undoes YAML's split at a comma. */
static es_status rejoin(reader *r, es_item *item, const char *piece, bool touches)
{
    enum { LONGEST = 4096 }; /* keeps the copying from growing with the square of the file */
    es_text joined = {0};
    es_text_printf(&joined, "%s,%s%s", item->text, touches ? "" : " ", piece);
    size_t length = joined.length;
    item->text = joined.failed ? NULL : es_arena_copy(r->arena, joined.data, length);
    es_text_free(&joined);
    if (!item->text)
        return es_fail_memory(r->err);
    r->item_count += (int)(length / 256);
    return length <= LONGEST ? ES_OK
                             : es_fail_at(r->err, item->place,
                                          "put quotes around this long text, "
                                          "or close its bracket");
}

static es_status read_item(reader *r, int depth, es_item **out);

static void append(es_item *parent, es_item **last, es_item *child)
{
    *(*last ? &(*last)->next : &parent->first) = child;
    *last = child;
    parent->count++;
}

static es_status read_list(reader *r, int depth, es_item *list)
{
    bool flow = r->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    es_item *last = NULL;
    ES_TRY(advance(r));
    while (r->event.type != YAML_SEQUENCE_END_EVENT) {
        es_item *item;
        ES_TRY(read_item(r, depth + 1, &item));
        item->touches &= flow && last;
        if (flow && last && open_brackets(last->text) > 0 && item->kind == ES_SCALAR)
            ES_TRY(rejoin(r, last, item->text, item->touches));
        else
            append(list, &last, item);
    }
    return ES_OK;
}

static const es_item *find_key(const es_item *map, const char *key)
{
    const es_item *entry = map->first;
    while (entry && strcmp(entry->key, key) != 0)
        entry = entry->next;
    return entry;
}

static es_status add_entry(reader *r, es_item *map, es_item **last, es_item *entry)
{
    const es_item *twin = find_key(map, entry->key);
    if (twin)
        return es_fail_at(r->err, entry->key_place, "duplicate key '%s'; it is also on line %d",
                          entry->key, twin->key_place.line);
    if (map->count == ES_MAX_KEYS)
        return es_fail_at(r->err, entry->key_place, "more than %d keys in one mapping",
                          ES_MAX_KEYS);
    append(map, last, entry);
    return ES_OK;
}

/* The key "<<" brings in the entries of another map that this one lacks. */
static es_status merge(reader *r, es_item *map, es_item **last, const es_item *from)
{
    if (from->kind != ES_MAP)
        return es_fail_at(r->err, from->key_place, "'<<' takes one mapping");
    for (const es_item *entry = from->first; entry; entry = entry->next) {
        if (find_key(map, entry->key))
            continue;
        es_item *copy = es_arena_alloc(r->arena, 1, sizeof *copy);
        if (!copy)
            return es_fail_memory(r->err);
        *copy = *entry;
        copy->next = NULL;
        ES_TRY(add_entry(r, map, last, copy));
    }
    return ES_OK;
}

static es_status read_map(reader *r, int depth, es_item *map)
{
    bool flow = r->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    es_item *last = NULL, *merged = NULL;
    ES_TRY(advance(r));
    while (r->event.type != YAML_MAPPING_END_EVENT) {
        es_item *key, *value;
        ES_TRY(read_item(r, depth + 1, &key));
        if (key->kind != ES_SCALAR)
            return es_fail_at(r->err, key->place, "a key must be a name");
        bool no_colon = r->event.end_mark.index == r->previous_end;
        ES_TRY(read_item(r, depth + 1, &value));
        value->key = key->text;
        value->key_place = key->place;
        bool piece = flow && last && last->text[0] && value->kind == ES_SCALAR && !value->text[0] &&
                     (no_colon || open_brackets(last->text) > 0 || es_is_digit(key->text[0]));
        if (piece)
            ES_TRY(rejoin(r, last, key->text, key->touches));
        else if (!merged && strcmp(key->text, "<<") == 0)
            merged = value;
        else
            ES_TRY(add_entry(r, map, &last, value));
    }
    return merged ? merge(r, map, &last, merged) : ES_OK;
}

static es_status read_node(reader *r, int depth, es_item *item)
{
    /* These three kinds of event begin alike, with the anchor and the tag. */
    const char *name = (const char *)r->event.data.scalar.anchor;
    const char *tag = (const char *)r->event.data.scalar.tag;
    if (tag && strncmp(tag, "tag:yaml.org,", 13) != 0)
        return es_fail_at(r->err, item->place,
                          "YAML takes '!' for a tag; write 'not' for negation");
    if (name && !(name = es_arena_copy(r->arena, name, strlen(name))))
        return es_fail_memory(r->err);
    int items_before = r->item_count;
    if (r->event.type == YAML_SCALAR_EVENT) {
        ES_TRY(read_scalar(r, item));
        r->item_count += (int)(strlen(item->text) / 32); /* an alias repeats long text too */
    } else {
        item->kind = r->event.type == YAML_MAPPING_START_EVENT ? ES_MAP : ES_LIST;
        ES_TRY((item->kind == ES_MAP ? read_map : read_list)(r, depth, item));
    }
    if (name && r->anchor_count == ES_MAX_ALIASES)
        return es_fail_at(r->err, item->place, "more than %d YAML anchors", ES_MAX_ALIASES);
    if (name)
        r->anchors[r->anchor_count++] = (anchor){name, item, r->item_count - items_before};
    return ES_OK;
}

static es_status read_item(reader *r, int depth, es_item **out)
{
    es_place place = place_of(r, r->event.start_mark);
    if (depth > ES_MAX_YAML_DEPTH)
        return es_fail_at(r->err, place, "lists and mappings nest more than %d deep",
                          ES_MAX_YAML_DEPTH);
    es_item *item = *out = es_arena_alloc(r->arena, 1, sizeof *item);
    if (!item)
        return es_fail_memory(r->err);
    *item =
        (es_item){ES_SCALAR, place, "",
                  "",        place, .touches = r->event.start_mark.index == r->previous_end + 1};
    ES_TRY(r->event.type == YAML_ALIAS_EVENT ? read_alias(r, item) : read_node(r, depth, item));
    if (++r->item_count > ES_MAX_ITEMS)
        return es_fail_at(r->err, place, "more than %d items, counting those that aliases repeat",
                          ES_MAX_ITEMS);
    return advance(r);
}

static es_status read_stream(reader *r, const es_item **root)
{
    ES_TRY(advance(r));
    ES_TRY(advance(r));
    while (r->event.type == YAML_DOCUMENT_START_EVENT) {
        es_item *item;
        ES_TRY(advance(r));
        ES_TRY(read_item(r, 1, &item));
        ES_TRY(advance(r));
        if (item->kind == ES_SCALAR && !item->text[0])
            continue;
        if (*root)
            return es_fail_at(r->err, item->place,
                              "a second YAML document starts here; keep one "
                              "model or job in a file");
        if (item->kind != ES_MAP)
            return es_fail_at(r->err, item->place, "expected lines of the form 'key: value'");
        *root = item;
    }
    return *root ? ES_OK : es_fail_at(r->err, ((es_place){r->path, 1, 0}), "the file is empty");
}

/* Removes what would trip YAML but has only one meaning: typeset blanks, tabs in a file that is
 * indented with nothing else, and the gap in "S: - beta*S", which YAML takes for a list. */
static void smooth(const char *text, char *out)
{
    bool tabs_only = !strstr(text, "\n ") && !strstr(text, "\t ");
    bool indenting = true, loose_tabs = tabs_only;
    char quote = 0;
    for (const char *begin = out; *text;) {
        const char *start = text;
        uint32_t c = es_utf8_next(&text);
        if (es_is_invisible(c))
            continue;
        if (c == '\n')
            loose_tabs = tabs_only || strchr("\n#", text[strspn(text, " \t")]);
        if ((c >= 0x80 && es_is_space(c)) || (c == '\t' && (loose_tabs || !indenting))) {
            *out++ = ' ';
            continue;
        }
        indenting = c == '\n' || (indenting && (c == ' ' || c == '\t'));
        if (c == '\n' || c == (uint32_t)quote)
            quote = 0;
        else if (c == '"')
            quote = '"';
        if (c == '-' && *text == ' ' && !quote && out - begin >= 2 &&
            memcmp(out - 2, ": ", 2) == 0) {
            for (; *text == ' '; text++)
                *out++ = ' ';
            *out++ = '-';
            continue;
        }
        while (start < text)
            *out++ = *start++;
    }
    *out = '\0';
}

es_status es_document_parse(const char *path, const char *text, es_arena *arena,
                            const es_item **root, es_error *err)
{
    *root = NULL;
    reader r = {.path = path, .arena = arena, .err = err};
    char *smoothed = es_arena_alloc(arena, strlen(text) + 1, 1);
    if (!smoothed || !yaml_parser_initialize(&r.parser))
        return es_fail_memory(err);
    smooth(text, smoothed);
    yaml_parser_set_encoding(&r.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)smoothed, strlen(smoothed));
    es_status status = read_stream(&r, root);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    return status;
}
