#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct es_arena_block {
    struct es_arena_block *next;
    max_align_t data[];
};

void *es_arena_alloc(es_arena *arena, size_t count, size_t size)
{
    struct es_arena_block *block = NULL;
    if (size == 0 || count <= (SIZE_MAX - sizeof *block) / size)
        block = calloc(1, sizeof *block + count * size);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    return block->data;
}

char *es_arena_copy(es_arena *arena, const char *text, size_t length)
{
    char *copy = es_arena_alloc(arena, length + 1, 1);
    if (copy && length)
        memcpy(copy, text, length);
    return copy;
}

void es_arena_free(es_arena *arena)
{
    while (arena->blocks) {
        struct es_arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    arena->failed = false;
}
