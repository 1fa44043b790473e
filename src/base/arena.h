/* Many allocations with one lifetime. */
#ifndef ES_BASE_ARENA_H
#define ES_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}. `failed` stays set once any allocation has failed. */
typedef struct {
    struct es_arena_block *blocks;
    bool failed;
} es_arena;

/* Returns zeroed memory for `count` items (0 is allowed), or NULL. */
void *es_arena_alloc(es_arena *arena, size_t count, size_t size);
/* Returns a terminated copy of `length` bytes, or NULL. */
char *es_arena_copy(es_arena *arena, const char *text, size_t length);
/* Frees everything and leaves the arena ready for use. */
void es_arena_free(es_arena *arena);

#endif
