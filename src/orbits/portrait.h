/* What the orbits of one parameter set share: scales, traps, and where to look for cycles. It does
 * not change while they fly, so no orbit's fate depends on the order in which they are flown. */
#ifndef ES_ORBITS_PORTRAIT_H
#define ES_ORBITS_PORTRAIT_H

#include "equilibria/atlas.h"
#include "kernel/kernel.h"

enum { ES_MAX_TRAPS = 16 };

/* A plane that orbits rise through, perhaps holding an equilibrium that they wind around. */
typedef struct {
    int state; /* or -1 */
    double value;
    int focus; /* in the atlas, or -1 */
} es_section;

#define ES_NO_SECTION ((es_section){-1, 0, -1})

typedef struct {
    const es_setting *setting;
    const es_atlas *atlas;
    double *constants[2]; /* of the plain and the logarithmic kernel */
    double rtol, atol;    /* atol is NaN unless the job gives one */

    double typical[ES_MAX_STATES]; /* the smallest size at which a state is known to matter */
    double trough[ES_MAX_STATES];  /* the logarithm of that, for logarithmic states */
    double upper[ES_MAX_STATES];   /* beyond this an orbit has blown up */
    double rate;                   /* the fastest at any equilibrium, or 0 */

    int trap_count, trapped[ES_MAX_TRAPS]; /* the equilibrium of each trap */
    double *traps;

    es_section section;
    bool winding; /* orbits are expected to cross the section many times */
} es_portrait;

/* Failure shows in arena->failed. */
void es_portrait_init(es_portrait *portrait, const es_setting *setting, const es_atlas *atlas,
                      const es_kernel *kernels, es_arena *arena);

/* Call once the atlas is filled. */
void es_portrait_draw(es_portrait *portrait, const es_kernel *kernels, double rtol, double atol);

/* The distance from equilibrium `index` to x, relative to the sizes of its states. */
double es_portrait_distance(const es_portrait *portrait, int index, const double *x);

/* That distance to the nearest other equilibrium, or 1 if that is less. */
double es_portrait_clearance(const es_portrait *portrait, int index);

static inline double es_portrait_size(const es_portrait *portrait, const double *x, int i)
{
    return x[i] == 0 ? portrait->typical[i] : es_size_near(portrait->setting, x, i);
}

/* The complex eigenvalue with the largest real part, or NULL. */
const es_eigenvalue *es_leading_rotation(int n, const es_equilibrium *e);

#endif
