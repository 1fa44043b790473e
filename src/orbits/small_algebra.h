/* Vector operations and a linear solver for CVODE, for a handful of states. The stock ones spend
 * most of their time on special cases and loop set-up. */
#ifndef ES_ORBITS_SMALL_ALGEBRA_H
#define ES_ORBITS_SMALL_ALGEBRA_H

#include <nvector/nvector_serial.h>
#include <sundials/sundials_linearsolver.h>

/* A serial vector whose clones inherit the faster operations; NULL when out of memory. */
N_Vector es_small_vector(int n, SUNContext context);

/* For a dense SUNMatrix, which it overwrites; NULL when out of memory. */
SUNLinearSolver es_small_solver(SUNContext context);

#endif
