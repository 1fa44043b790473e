/* What successive crossings of a section say about its return map. Distances are relative to the
 * orbit's own swing, so a slowly shrinking spiral never looks like a fixed point. */
#ifndef ES_ORBITS_RETURN_MAP_H
#define ES_ORBITS_RETURN_MAP_H

#include "base/dense.h"

enum { ES_RETURN_HISTORY = 25 }; /* cycles that cross the section up to 24 times are recognised */

typedef struct {
    int n;
    int length;  /* of the history since the last jump, newest first */
    bool jumped; /* the history starts off the curve that orbits follow */
    double history[ES_RETURN_HISTORY][ES_MAX_STATES];
    double weights[ES_MAX_STATES]; /* one over each coordinate's swing; 0 if it is vanishing */

    /* A point and its displacement from before a jump. */
    bool has_anchor;
    double anchor[ES_MAX_STATES], anchor_drift[ES_MAX_STATES], anchor_noise;
    /* The multiplier minus one along `axis`, as last measured across a jump; 0 if it never was. */
    double slope, axis[ES_MAX_STATES];
    double last_change;
    double daring; /* from 1 down: the share of the usual leap that is allowed */
} es_return_map;

/* The latest displacement, and how it differs from the one before. */
typedef struct {
    double drift[ES_MAX_STATES];
    double size, noise;
    int clean;     /* displacements since the orbit fell back onto its curve */
    double change; /* in one turn, relative to the displacement; NaN if lost in the noise */
    bool shrinking, steady;
    bool settling; /* a faster direction is still dying away */
    bool slow;     /* motion is along `axis` alone, and `slope` describes it */
} es_motion;

void es_return_map_clear(es_return_map *map, int n);
/* Starts the history again at y, keeping what is known from across jumps. */
void es_return_map_restart(es_return_map *map, const double *y);
void es_return_map_add(es_return_map *map, const double *y);

/* Needs two points, the weights and motion->noise. With `nearly_planar`, all directions but one are
 * known to die away within a turn. */
void es_return_map_read(es_return_map *map, bool nearly_planar, es_motion *motion);

/* The fewest steps, above one, after which a full history has twice come nearly back; or 0. */
int es_return_map_near_period(const es_return_map *map);

/* Writes a move that skips many turns and returns true, if one is safe and worth making. */
bool es_return_map_leap(es_return_map *map, const es_motion *motion, double *move);
void es_return_map_drop_anchor(es_return_map *map, const es_motion *motion);

/* Writes the estimated move to the fixed point, or zeros. */
void es_return_map_remainder(const es_return_map *map, const es_motion *motion, double *move);

double es_weighted_length(int n, const double *weights, const double *a);
double es_weighted_distance(int n, const double *weights, const double *a, const double *b);

#endif
