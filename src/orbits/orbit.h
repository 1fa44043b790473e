/* The orbits of one parameter set: where each starts and how it ends. */
#ifndef ES_ORBITS_ORBIT_H
#define ES_ORBITS_ORBIT_H

#include "episweep/codes.h"
#include "orbits/portrait.h"

typedef struct {
    double *start;
    /* An equilibrium that is not in the atlas yet has its place in `low`. A cycle has its range in
     * both, in coordinates while in flight and in states afterwards. */
    double *low, *high;
    es_fate fate;
    int equilibrium; /* in the atlas, or -1 */
    bool infected;   /* infection remains where it ends */
    double period;   /* NaN if too long to measure */
    double time;     /* how long it was followed */
    /* ES_START_*, or the claims' `from` condition that it was drawn for. */
    int origin;
    bool by_cvode;   /* its fate comes from CVODE */
    bool handed_off; /* this integrator gave up, and the next may do better */
} es_orbit;

enum { ES_START_INTERIOR = -1, ES_START_GIVEN = -2 };

typedef struct {
    es_orbit *orbits;
    int count, capacity, ready; /* `ready` of them have their arrays */
    int n;
    es_arena *arena;
} es_orbit_list;

/* Failure, here and below, shows in arena->failed. */
void es_orbit_list_init(es_orbit_list *list, int n, int capacity, es_arena *arena);
void es_orbit_list_add(es_orbit_list *list, const double *start, int origin);

enum { ES_MAX_DIRECTED_STARTS = 40 };

/* Adds `count` space-filling starts, and directed ones near corners and unstable equilibria. */
void es_choose_starts(es_orbit_list *list, const es_portrait *portrait, const es_spread *spread,
                      int count);

/* Writes the points, at most two, a little way along the directions in which orbits leave an
 * equilibrium within the region. Returns how many. */
int es_departures(const es_portrait *portrait, int index, double (*points)[ES_MAX_STATES]);

/* Enters in the atlas the equilibria that only orbits found. */
void es_chart_orbit_ends(es_orbit_list *list, const es_setting *setting, es_atlas *atlas);

bool es_same_cycle(int n, const es_orbit *a, const es_orbit *b);

/* From the stable equilibria, and the orbits that start in the interior. */
es_regime es_regime_of(const es_orbit_list *list, const es_atlas *atlas, bool has_infections);

#endif
