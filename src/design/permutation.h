/* A keyed permutation of 0 .. size - 1, computed for one index at a time. */
#ifndef ES_DESIGN_PERMUTATION_H
#define ES_DESIGN_PERMUTATION_H

#include <stdint.h>

enum { ES_MAX_ROUNDS = 32 };

typedef struct {
    uint64_t size, rows, columns; /* rows * columns is just above size */
    int rounds;
    uint64_t keys[ES_MAX_ROUNDS];
} es_permutation;

/* `size` is from 1 to 2^62. */
void es_permutation_init(es_permutation *permutation, uint64_t size, uint64_t key);
uint64_t es_permutation_apply(const es_permutation *permutation, uint64_t index);

#endif
