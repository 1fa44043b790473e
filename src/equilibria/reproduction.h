/* R0 by the next-generation matrix (van den Driessche and Watmough 2002). */
#ifndef ES_EQUILIBRIA_REPRODUCTION_H
#define ES_EQUILIBRIA_REPRODUCTION_H

#include "equilibria/atlas.h"

typedef struct {
    int size;         /* infected states */
    es_tape matrices; /* F, then V */
    es_tape stated;   /* the `disease_free` key's state, if there is one */
} es_generation;

/* Failure shows in es_system_check. */
void es_generation_build(es_generation *generation, es_system *system);

/* NaN where R0 is undefined; `ambiguous` then says whether the `disease_free` key would help.
 * It is exactly 1 where rounding cannot tell it from 1. */
double es_reproduction_number(const es_generation *generation, const es_setting *setting,
                              const es_atlas *atlas, bool *ambiguous);

#endif
