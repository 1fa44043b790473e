/* The coded values of results. The numbers are those stored in result files. */
#ifndef EPISWEEP_CODES_H
#define EPISWEEP_CODES_H

#include "episweep/error.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    ES_NOT_APPLICABLE,
    ES_AGREES,
    ES_COUNTEREXAMPLE,
    ES_UNDECIDED,
    ES_HOLDS_ANYWAY,
    ES_VERDICT_COUNT
} es_verdict;

typedef enum {
    ES_REGIME_DISEASE_FREE,
    ES_REGIME_ENDEMIC, /* named "equilibrium" in a model without `infections` */
    ES_REGIME_CYCLE,
    ES_REGIME_MULTISTABLE,
    ES_REGIME_ESCAPES,
    ES_REGIME_UNDECIDED,
    ES_REGIME_COUNT
} es_regime;

typedef enum { ES_FATE_EQUILIBRIUM, ES_FATE_CYCLE, ES_FATE_ESCAPES, ES_FATE_UNDECIDED } es_fate;

/* By the eigenvalues: nonhyperbolic when none has a positive real part and one has none. */
typedef enum { ES_STABLE, ES_UNSTABLE, ES_NONHYPERBOLIC } es_stability;

/* From ES_SET_NOT_FINITE on, the set's regime and verdicts are undecided. */
typedef enum {
    ES_SET_NOT_DONE,
    ES_SET_DONE,
    ES_SET_NOT_FINITE,        /* a parameter or the model's rates are NaN or infinite */
    ES_SET_BAD_REGION,        /* empty, unbounded, or an equality that the flow breaks */
    ES_SET_TRAJECTORY_FAILED, /* blow-up or an exhausted budget; later times are NaN */
    ES_SET_STATUS_COUNT
} es_set_status;

/* Bits of a set's notes. */
enum {
    ES_NOTE_CONTINUUM = 1,    /* equilibria are not isolated */
    ES_NOTE_CONSERVED = 2,    /* a total is conserved that the region does not fix */
    ES_NOTE_R0_AMBIGUOUS = 4, /* no single disease-free state: suggest the `disease_free` key */
    ES_NOTE_SEARCHED = 8      /* equilibria come from a search, not from exhaustive elimination */
};

typedef enum { ES_SOLVER_AUTO, ES_SOLVER_CVODE } es_solver;

/* The names used in result files and JSON; NULL out of range. */
ES_API const char *es_verdict_name(es_verdict verdict);
ES_API const char *es_regime_name(es_regime regime, int has_infections);
ES_API const char *es_fate_name(es_fate fate);
ES_API const char *es_stability_name(es_stability stability);
ES_API const char *es_set_status_name(es_set_status status);

#ifdef __cplusplus
}
#endif
#endif
