/* Classifying one parameter set: R0, equilibria, orbits, regime and verdicts. Needs no MPI. */
#ifndef EPISWEEP_CLASSIFY_H
#define EPISWEEP_CLASSIFY_H

#include "episweep/codes.h"
#include "episweep/model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* For one thread at a time; several may share a model. */
typedef struct es_classifier es_classifier;

/* The structures below belong to the classifier and last until its next es_classify. Later releases
 * may add fields at their ends, so never copy one or declare an array of them. Arrays of states are
 * in the model's order. */

typedef struct {
    const double *state;
    int eigenvalue_count;      /* one fewer for each equality of the region */
    const double *eigenvalues; /* real part, imaginary part ...; NaN if the Jacobian is unbounded */
    es_stability stability;
    int attracts; /* from within the region: 1, 0, or -1 for unknown */
    int isolated; /* 0: one point of a continuum */
    int name_count;
    const char *const *names; /* the named conditions that it meets */
} es_equilibrium_result;

typedef struct {
    const double *start;
    es_fate fate;
    int equilibrium;         /* an index; -1 for another fate, or for one outside the region */
    const double *state;     /* of that equilibrium, or NULL */
    double period;           /* NaN for another fate, or a cycle too slow to time */
    const double *min, *max; /* a cycle's range, or NULL; NaN for a state fixed by an equality */
} es_orbit_result;

typedef struct {
    es_verdict verdict;
    /* A refuted everywhere, lyapunov, dulac or invariant in the claim, and where; or NULL. */
    const char *refuted;
    const double *offending_state;
} es_claim_result;

typedef struct {
    es_set_status status;
    es_regime regime;
    double r0; /* NaN where undefined */
    int equilibrium_count, orbit_count;
    const es_equilibrium_result *const *equilibria; /* in the region, least infection first */
    const es_orbit_result *const *orbits;           /* from the given starts first */
    const es_claim_result *const *claims;           /* in the model's order */
    unsigned notes;                                 /* ES_NOTE_* */
} es_classification;

/* Compiles the model's kernel unless it is cached. That starts a process, so call it before
 * MPI_Init. Borrows the model. On failure *out is NULL. */
ES_API es_status es_classifier_create(const es_model *model, es_solver solver, es_classifier **out,
                                      es_error *err);
/* NULL is accepted. */
ES_API void es_classifier_destroy(es_classifier *classifier);

/* `parameters` has one value for each of the model's, or is NULL for the defaults. `starts` holds
 * `start_count` (at most 256) further starts, which are reported but count for no claim. */
ES_API es_status es_classify(es_classifier *classifier, const double *parameters,
                             const double *starts, int start_count, const es_classification **out,
                             es_error *err);

#ifdef __cplusplus
}
#endif
#endif
