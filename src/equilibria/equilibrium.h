/* One equilibrium: locating it exactly, and its local stability. */
#ifndef ES_EQUILIBRIA_EQUILIBRIUM_H
#define ES_EQUILIBRIA_EQUILIBRIUM_H

#include "episweep/codes.h"
#include "equilibria/spectrum.h"
#include "system/setting.h"

typedef struct {
    double *x, *error; /* `error` bounds how far x may be from the true equilibrium */
    double *jacobian, *jacobian_error;
    es_eigenvalue *eigenvalues; /* largest real part first */
    es_stability linear;
    double attracts; /* from within the region: 1, 0, or NaN for unknown */
    double infection;
    bool singular;      /* has a zero eigenvalue */
    bool smooth;        /* false: the Jacobian is unbounded, and huge entries stand in for it */
    bool indeterminate; /* the rates are 0/0 there, and no Jacobian describes them */
    bool isolated;
    bool inside;
    es_tight tight;
} es_equilibrium;

/* Gives the equilibrium its arrays; failure shows in arena->failed. */
void es_equilibrium_init(es_equilibrium *e, int n, es_arena *arena);

/* Refines e->x, keeping its zeros, and fills in the errors, the Jacobian and `inside`. Returns
 * false if there is no equilibrium there. With `tangent` it is known to be a multiple root. */
bool es_equilibrium_polish(const es_setting *setting, es_equilibrium *e, bool tangent);

/* Fills in everything else of a polished equilibrium. */
void es_equilibrium_classify(const es_setting *setting, es_equilibrium *e, bool tangent);

/* Newton's method from afar on the face where `zero` vanishes. It is repelled from the `known`
 * roots. States that end up negligible become zero. */
bool es_newton(const es_setting *setting, double *x, uint32_t zero, const double *const *known,
               int known_count);

/* For a simple zero eigenvalue beside stable ones: 1 if the flow on the centre manifold leads to
 * the equilibrium on every side that is in the region, 0 if not, NaN if that cannot be told. */
double es_centre_attracts(const es_setting *setting, const es_equilibrium *e);

/* Whether orbits from the region's interior tend to it, if only a few. */
bool es_equilibrium_draws_interior(const es_setting *setting, const es_equilibrium *e);

bool es_equilibria_coincide(int n, const es_equilibrium *a, const es_equilibrium *b);

/* The sum of the infected states. */
double es_infection(const es_system *system, const double *x);

#endif
