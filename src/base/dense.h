/* Row-major matrices of at most ES_MAX_STATES rows. At these sizes a LAPACK call costs more than
 * the arithmetic, and its pivoting would depend on the units of the states. */
#ifndef ES_BASE_DENSE_H
#define ES_BASE_DENSE_H

#include "base/limits.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { ES_MAX_ENTRIES = ES_MAX_STATES * ES_MAX_STATES };

/* Unlike fmin and fmax these compile to one instruction; they return b if either is NaN. */
static inline double es_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double es_max(double a, double b)
{
    return a > b ? a : b;
}

static inline void es_copy(double *to, const double *from, int count)
{
    memcpy(to, from, (size_t)count * sizeof *to);
}

static inline void es_fill(double *to, double value, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = value;
}

static inline double es_dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Bit j of reach[i] is an edge from i to j. Adds an edge for every path. */
static inline void es_close_paths(int n, uint32_t *reach)
{
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            reach[i] |= reach[i] >> k & 1 ? reach[k] : 0;
}

/* For qsort and bsearch. */
int es_compare_numbers(const void *a, const void *b);

bool es_all_finite(const double *values, int count);

/* Inverts `a` in place. Returns false, leaving rubbish, if it is singular or not finite. */
bool es_dense_invert(int n, double *a);

/* Overwrites b with a solution of a x = b, destroying `a`, and returns the rank. Unknowns that
 * the equations leave free are 0. `scale` gives each unknown's natural size. */
int es_dense_solve(int n, double *a, double *b, const double *scale);

/* Factors the symmetric `a` as L D L^T in place: L below the diagonal, D on it. Returns n, or the
 * index of the first pivot that is not above `slack` times its diagonal entry. */
int es_dense_factor_symmetric(int n, double *a, double slack);

/* Copies the rows and columns in `keep` and returns how many there are. */
int es_dense_select(int n, const double *a, unsigned keep, double *part);

#endif
