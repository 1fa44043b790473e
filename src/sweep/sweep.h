/* A job made ready to run. */
#ifndef ES_SWEEP_SWEEP_H
#define ES_SWEEP_SWEEP_H

#include "design/design.h"
#include "engine/engine.h"
#include "episweep/sweep.h"
#include "store/layout.h"

struct es_sweep {
    es_arena arena;
    es_overrides overrides;
    es_job *job;
    es_engine *engine;
    es_design *design;
    es_layout layout;
};

/* As es_sweep_create, for a loaded job, which it takes over even on failure. */
es_status es_sweep_adopt(es_job *job, const es_overrides *overrides, es_sweep **out, es_error *err);

/* Whether CVODE repeats this sample: 1 in 1000 and at least 100, under `solver: auto`. */
bool es_is_audited(const es_job *job, uint64_t sample);

/* Passes a warning to the caller's handler, if there is one. */
void es_sweep_warn(const es_sweep_options *options, const char *format, ...) ES_PRINTF(2);

/* Seconds on a steady clock. */
double es_clock(void);

#endif
