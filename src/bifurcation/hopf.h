/* The first Lyapunov coefficient (Kuznetsov, Elements of Applied Bifurcation Theory, section 5.4).
 */
#ifndef ES_BIFURCATION_HOPF_H
#define ES_BIFURCATION_HOPF_H

#include "system/setting.h"

/* The second and third derivatives of the rates along directions given as facts. */
typedef struct {
    es_tape forms[2];
    double *work;
} es_hopf_forms;

/* Failure shows in es_system_check. */
void es_hopf_forms_build(es_hopf_forms *forms, es_system *system);

/* At a Hopf point x with about this frequency, refines `omega` and returns Re(c1)/omega for a
 * critical eigenvector of Euclidean length 1 in the model's states; NaN if it is degenerate. */
double es_first_lyapunov_coefficient(const es_hopf_forms *forms, const es_setting *setting,
                                     const double *x, double *omega);

#endif
