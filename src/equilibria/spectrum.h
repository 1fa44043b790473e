/* Eigenvalues of small real matrices. */
#ifndef ES_EQUILIBRIA_SPECTRUM_H
#define ES_EQUILIBRIA_SPECTRUM_H

#include <stdbool.h>

typedef struct {
    double re, im;
} es_eigenvalue;

/* Largest real part first. With `errors`, a bound for each entry, real parts that are zero but for
 * those errors come out exactly zero. On failure returns false and gives NaN. */
bool es_spectrum(int n, const double *matrix, const double *errors, es_eigenvalue *values);

/* The eigenvector for a simple real eigenvalue, by inverse iteration; or with `transposed` the left
 * one. `rate` is the gap to the other eigenvalues. Its largest entry relative to `scale` is 1. */
bool es_eigenvector(int n, const double *matrix, bool transposed, double eigenvalue, double rate,
                    const double *scale, double *vector);

#endif
