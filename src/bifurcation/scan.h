/* All equilibria at many values of one parameter, finer wherever something is about to change.
 * Solving afresh at each value also finds branches that connect to no other. */
#ifndef ES_BIFURCATION_SCAN_H
#define ES_BIFURCATION_SCAN_H

#include "equilibria/atlas.h"

/* The line through parameter space, and the tools to solve on it. */
typedef struct {
    es_setting *setting;
    es_atlas *atlas;
    const es_charts *charts;
    const es_spread *spread;
    es_tape parameters; /* every parameter in terms of `varied` */
    int varied;
    double low, high;
    double current[ES_MAX_PARAMETERS];
    double *work; /* for `parameters` */
    es_arena *arena;
} es_line;

typedef struct {
    double *x;
    double max_re, omega; /* omega: of the eigenvalue nearest the imaginary axis */
    es_stability stability;
    int repelling; /* eigenvalues with a positive real part */
    uint32_t zeros;
    int branch;
} es_sighting;

typedef struct es_snapshot {
    double value;
    bool valid; /* the set could be evaluated */
    int count;
    es_sighting *sightings;
    double *extent;
    double margin; /* the logarithm of the product of all real parts, in size */
    struct es_snapshot *next;
} es_snapshot;

/* Sets line->current, and moves the setting there. Returns false if its region is unusable. */
bool es_line_move(es_line *line, double value);

/* These return NULL when out of memory. */
es_snapshot *es_line_snapshot(es_line *line, double value);
es_snapshot *es_line_scan(es_line *line);

/* The value at `share` of the way, geometrically where the line spans decades. */
double es_line_value(const es_line *line, double share);

/* The finest spacing of the scan near `value`: two snapshots this close enclose a change. */
double es_line_resolution(const es_line *line, double value);

/* The distance between two sightings, relative to their states. */
double es_sighting_gap(int n, const double *extent, const es_sighting *a, const es_sighting *b);

#endif
