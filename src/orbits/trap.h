/* An ellipsoid around a stable equilibrium, in which every orbit tends to it. */
#ifndef ES_ORBITS_TRAP_H
#define ES_ORBITS_TRAP_H

#include "equilibria/equilibrium.h"

/* The layout is that of es_flight.traps. */
static inline int es_trap_size(int n)
{
    return n + n * (n + 1) / 2;
}

/* Returns false if no ellipsoid could be certified. */
bool es_trap_certify(const es_setting *setting, const es_equilibrium *e, double *trap);

/* An uncertified trap with these half-axes. */
void es_trap_ball(int n, const double *centre, const double *radii, double *trap);

bool es_trap_holds(int n, const double *trap, const double *x);

#endif
