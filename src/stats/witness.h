/* Ranking a claim's counterexamples by how far inside the failing region they lie. */
#ifndef ES_STATS_WITNESS_H
#define ES_STATS_WITNESS_H

#include "stats/tally.h"

/* The unit cube of the sweep, in which a parameter's coordinate is its rank in the reference pool.
 * That needs no design, so it serves tables and every distribution alike. Read-only once made. */
typedef struct {
    const es_tally *tally;
    size_t dimensions, count;
    double *sorted; /* [dimension][reference row] */
    double *points; /* [reference row][dimension] */
} es_cube;

/* Borrows a finished tally. Free the cube in any case. Returns false when out of memory. */
bool es_cube_init(es_cube *cube, const es_tally *tally, int varied_count);
void es_cube_free(es_cube *cube);

/* Writes the claim's pool to `ranked`, deepest first. Returns false when out of memory. */
bool es_rank_witnesses(const es_cube *cube, int claim, const es_pooled *ranked[ES_FAILURE_POOL]);

#endif
