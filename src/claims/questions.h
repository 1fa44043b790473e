/* A job's claims and outputs, compiled. Each fact that they use becomes a question; the same fact
 * under two `from` conditions makes two. */
#ifndef ES_CLAIMS_QUESTIONS_H
#define ES_CLAIMS_QUESTIONS_H

#include "system/system.h"

/* A condition to be tried at many states. */
typedef struct {
    es_tape check;  /* the condition, for one state */
    es_tape score;  /* from -1 where it clearly holds to 1 where it clearly fails */
    es_tape inflow; /* through the facet */
    bool strict;    /* a score of zero may be a failure */
    bool pinned;    /* it demands an equality, so it may select a part of the boundary */
    int facet;      /* the constraint on whose plane the states lie, or -1 */
} es_probe;

typedef struct {
    es_fact fact;
    int from; /* in `froms`, or -1 */
    int probe_count;
    es_probe *probes;
    es_tape hessian; /* of a Lyapunov function */
} es_question;

typedef struct {
    const es_claim *claim;
    int count;
    int *questions; /* those it uses */
} es_claim_uses;

/* Fact leaves in these tapes count the questions, and after them ES_MAX_STATES sizes: those of the
 * states at the equilibrium of the Lyapunov function being tried. */
typedef struct {
    int count, capacity;
    es_question *questions;
    int from_count;
    es_probe froms[ES_MAX_CLAIMS];
    int claim_count;
    es_claim_uses claims[ES_MAX_CLAIMS];
    es_tape names;    /* the condition of each named equilibrium */
    es_tape verdicts; /* each claim's hypothesis and conclusion */
    es_tape outputs;
} es_questions;

/* Failure shows in es_system_check. */
void es_questions_build(es_questions *questions, es_system *system, const es_job *job);

/* The length of the array of answers. */
static inline int es_answer_count(const es_questions *questions)
{
    return questions->capacity + ES_MAX_STATES;
}

static inline bool es_rests_on_orbits(es_fact_kind kind)
{
    return kind >= ES_FACT_GLOBALLY_STABLE && kind <= ES_FACT_HAS_CYCLE;
}

/* In probe_build.c. */
void es_probe_build(es_probe *probe, es_system *system, es_node condition, int facet);

#endif
