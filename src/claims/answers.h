/* Answers one parameter set's questions, and turns the answers into verdicts. */
#ifndef ES_CLAIMS_ANSWERS_H
#define ES_CLAIMS_ANSWERS_H

#include "claims/probes.h"
#include "orbits/orbit.h"

/* Conditions have the values 1, 0 and NaN for unknown. */
typedef struct {
    const es_questions *questions;
    const es_setting *setting;
    const es_atlas *atlas;
    double reproduction;
    double *values, *errors; /* [question] */
    double *without_orbits;  /* [question]: what equilibria alone say */
    double *offending;       /* [question][state] */
    const es_equilibrium *named[ES_MAX_NAMED_EQUILIBRIA]; /* NULL where none matches */
    double counts[ES_MAX_NAMED_EQUILIBRIA];
    uint32_t names[ES_MAX_EQUILIBRIA]; /* bit k: the entry meets the condition of name k */
} es_answers;

/* Failure shows in arena->failed. */
void es_answers_init(es_answers *answers, const es_questions *questions, const es_setting *setting,
                     const es_atlas *atlas, es_arena *arena);

/* Answers all that needs no orbit; set `reproduction` first. */
void es_answer_from_equilibria(es_answers *answers, es_prober *prober);

/* Adds up to `count` starts for each `from` condition that still has open questions. */
void es_add_narrowed_starts(const es_answers *answers, es_prober *prober, es_orbit_list *orbits,
                            int count);

/* Answers the rest. An orbit whose entry in `trusted` is false counts as undecided; NULL trusts
 * all. */
void es_answer_from_orbits(es_answers *answers, es_prober *prober, const es_orbit_list *orbits,
                           const bool *trusted);

/* `values` stands in for answers->values. */
void es_give_verdicts(const es_answers *answers, const double *values, uint8_t *verdicts);

/* Whether orbits changed any answer that the claim uses. */
bool es_claim_rests_on_orbits(const es_answers *answers, int claim);

#endif
