/* The states at which conditions are tried: the region's corners, edges, faces and interior, at
 * many scales, and the surroundings of each equilibrium. They come in batches, state by state. */
#ifndef ES_CLAIMS_SAMPLER_H
#define ES_CLAIMS_SAMPLER_H

#include "equilibria/atlas.h"

enum {
    ES_BOUNDARY_BATCHES = 4,
    ES_REGION_BATCHES = 6, /* the boundary's, then the interior's */
    ES_NEARBY_BATCHES = 8, /* the most around one equilibrium */
};

typedef struct {
    es_batch x[ES_MAX_STATES];
} es_points;

/* For one thread. */
typedef struct {
    const es_spread *spread;
    const es_setting *setting;
    int first_vertex[ES_MAX_STATES + 1]; /* the shape that `weights` was made for */
    es_batch *weights;                   /* [batch][vertex] */
    es_points *points;                   /* [batch] */
    unsigned made;                       /* bit b: points[b] is for this setting */
    es_points *factors;                  /* [nearby batch]: relative displacements */
} es_sampler;

/* Failure shows in arena->failed. */
void es_sampler_init(es_sampler *sampler, const es_spread *spread, es_arena *arena);
void es_sampler_start(es_sampler *sampler, const es_setting *setting);

const es_points *es_sampler_region(es_sampler *sampler, int batch);

/* The same weights on the vertices of one facet. Returns false if it has none. */
bool es_sampler_facet(es_sampler *sampler, int batch, int constraint, es_points *points);

/* Points around `centre`, displaced by up to `reach` times the size of each state and brought back
 * into the region, and onto the plane of `facet` unless that is -1. */
void es_sampler_around(const es_sampler *sampler, const double *centre, int batch, double reach,
                       int facet, es_points *points);

static inline void es_points_get(const es_points *points, int n, int k, double *x)
{
    for (int i = 0; i < n; i++)
        x[i] = points->x[i][k];
}

static inline void es_points_set(es_points *points, int n, int k, const double *x)
{
    for (int i = 0; i < n; i++)
        points->x[i][k] = x[i];
}

#endif
