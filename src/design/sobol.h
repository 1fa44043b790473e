/* Sobol points by index. GSL's generator has 40 dimensions, 2^30 points and no random access. */
#ifndef ES_DESIGN_SOBOL_H
#define ES_DESIGN_SOBOL_H

#include <stdint.h>

enum { ES_SOBOL_DIMENSIONS = 128, ES_SOBOL_BITS = 40 };

/* One coordinate of the sequence. */
typedef struct {
    uint64_t directions[ES_SOBOL_BITS], shift;
} es_sobol;

void es_sobol_init(es_sobol *sobol, int dimension);
/* A random linear scramble and digital shift, which keep the sequence's balance. */
void es_sobol_scramble(es_sobol *sobol, uint64_t key);
/* Returns the coordinate of point `index`, below 2^ES_SOBOL_BITS, as a fraction of 2^64. */
uint64_t es_sobol_point(const es_sobol *sobol, uint64_t index);

#endif
