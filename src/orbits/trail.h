/* Where earlier orbits of a set crossed the section on their way to a known end. Orbits that wind
 * slowly all follow one curve in the section, so a later one that arrives between two crossings of
 * an earlier one shares its fate. In the plane that follows from the Jordan curve theorem. */
#ifndef ES_ORBITS_TRAIL_H
#define ES_ORBITS_TRAIL_H

#include "orbits/orbit.h"

enum { ES_TRAIL_POINTS = 160, ES_TRAIL_POINTS_AN_ORBIT = 48 };

/* The orbits that share a trail fly one after another. Once it is baffled it changes no more, so
 * the rest may fly side by side. */
typedef struct {
    int n;
    int count, pending; /* the pending points, after the others, are of the orbit in flight */
    bool baffled;       /* an earlier orbit wound on to no end, as it does in chaos */
    double *points;
    const es_orbit *orbits[ES_TRAIL_POINTS];

    /* The first cycle that was established; `cycle` is NULL until then. */
    const es_orbit *cycle;
    es_section cycle_section;
    double cycle_point[ES_MAX_STATES], cycle_weights[ES_MAX_STATES];
} es_trail;

/* Failure shows in arena->failed. */
void es_trail_init(es_trail *trail, int n, es_arena *arena);
void es_trail_clear(es_trail *trail);

/* Notes a crossing at coordinates y. Returns the earlier orbit whose way it is on, or NULL. */
const es_orbit *es_trail_visit(es_trail *trail, const es_portrait *portrait, uint32_t logarithms,
                               const double *y);

/* Keeps the pending points if the orbit has reached an equilibrium of the atlas or a cycle. */
void es_trail_finish(es_trail *trail, const es_orbit *orbit);

#endif
