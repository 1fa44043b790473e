/* Tries conditions over the region: everywhere, lyapunov, dulac, invariant, and `from`. */
#ifndef ES_CLAIMS_PROBES_H
#define ES_CLAIMS_PROBES_H

#include "claims/questions.h"
#include "claims/sampler.h"

enum { ES_FROM_BATCHES = 4 };

/* For one thread. */
typedef struct {
    es_sampler sampler;
    const es_atlas *atlas;
    es_inputs inputs;
    double *work; /* for one state, while batches use the scratch space */
    es_points *spare;
    /* The states found so far that meet `gathered_for`; those in the interior come first. */
    const es_probe *gathered_for;
    es_points *gathered;
    int gathered_count, interior_count;
} es_prober;

/* Failure shows in arena->failed. */
void es_prober_init(es_prober *prober, const es_system *system, const es_spread *spread,
                    es_arena *arena);

/* Borrows all its arguments until the next call. */
void es_prober_start(es_prober *prober, const es_setting *setting, const es_atlas *atlas,
                     const double *facts, const double *fact_errors);

/* 1, 0, or NaN for unknown. */
double es_prober_check(const es_prober *prober, const es_probe *probe, const double *x);

/* Fills `gathered` with states that meet the condition. */
void es_prober_gather(es_prober *prober, const es_probe *from);

/* Answers a question with probes; `e` is the equilibrium of a Lyapunov function. On 0, `offending`
 * holds a state that shows it, or NaN if no single state does. */
double es_prober_answer(es_prober *prober, const es_question *question, const es_probe *from,
                        const es_equilibrium *e, double *offending);

#endif
