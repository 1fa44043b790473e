/* A YAML file as a tree of texts. No scalar is given a type, so `n`, `y` and `1e3` stay as written.
 */
#ifndef ES_INPUT_DOCUMENT_H
#define ES_INPUT_DOCUMENT_H

#include "base/arena.h"
#include "base/error.h"

enum { ES_MAX_YAML_DEPTH = 16, ES_MAX_ALIASES = 256, ES_MAX_KEYS = 1000, ES_MAX_ITEMS = 200000 };

typedef enum { ES_SCALAR, ES_LIST, ES_MAP } es_item_kind;

typedef struct es_item es_item;
struct es_item {
    es_item_kind kind;
    es_place place;
    const char *text; /* of a scalar, trimmed; else empty */
    const char *key;  /* of a map's entry, trimmed; else empty */
    es_place key_place;
    es_item *first, *next; /* children and siblings */
    int count;             /* of children */
    bool touches;          /* in [...], only a comma parts it from the item before */
};

/* The tree lives in `arena` and borrows `path`. Its root is a map, and no map repeats a key.
 * What YAML split at a comma inside a formula is joined again. */
es_status es_document_parse(const char *path, const char *text, es_arena *arena,
                            const es_item **root, es_error *err);

#endif
