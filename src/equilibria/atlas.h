/* All the equilibria of one parameter set. */
#ifndef ES_EQUILIBRIA_ATLAS_H
#define ES_EQUILIBRIA_ATLAS_H

#include "equilibria/charts.h"
#include "equilibria/equilibrium.h"
#include "system/spread.h"

enum { ES_MAX_EQUILIBRIA = 128 };

typedef struct {
    int count; /* entries keep their index; a continuum has a few points as its samples */
    int ready; /* entries that have their arrays */
    es_equilibrium entries[ES_MAX_EQUILIBRIA + 1];
    es_arena *arena;
    bool continuum;
    bool searched; /* elimination did not cover everything */
    bool overfull;
} es_atlas;

/* Finds the equilibria in the region. Lack of memory shows in atlas->arena->failed. */
void es_atlas_fill(es_atlas *atlas, const es_setting *setting, const es_charts *charts,
                   const es_spread *spread);

/* Polishes and classifies the root near x, unless it is listed already. Returns its index; or -1 if
 * there is none, or if it is outside the region and `anywhere` is false. */
int es_atlas_add(es_atlas *atlas, const es_setting *setting, const double *x, bool tangent,
                 bool anywhere);

/* The general method: searches the faces on which `zero` vanishes and `nonzero` does not. */
void es_atlas_search(es_atlas *atlas, const es_setting *setting, const es_spread *spread,
                     uint32_t zero, uint32_t nonzero);

/* Writes the indexes of the entries in the region, by infection and then by each state in turn.
 * Samples of a continuum are left out unless `samples` is set. Returns how many. */
int es_atlas_order(const es_atlas *atlas, int n, bool samples, int *order);

#endif
