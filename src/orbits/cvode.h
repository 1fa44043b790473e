/* Flies one orbit at a time with CVODE's BDF methods, reporting the same events as the lanes. */
#ifndef ES_ORBITS_CVODE_H
#define ES_ORBITS_CVODE_H

#include "kernel/kernel.h"

typedef struct es_cvode es_cvode; /* for one thread */

es_status es_cvode_create(int n, es_cvode **out, es_error *err);
void es_cvode_destroy(es_cvode *cvode);

/* Returns once the flight has landed; the tower's `next` is not used. */
void es_cvode_fly(es_cvode *cvode, const es_kernel *kernel, es_flight *flight,
                  const es_tower *tower);

#endif
