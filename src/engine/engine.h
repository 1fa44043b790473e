/* Parameter sets in, rows of results out. Knows nothing of MPI, threads or files. */
#ifndef ES_ENGINE_ENGINE_H
#define ES_ENGINE_ENGINE_H

#include "base/text.h"
#include "episweep/codes.h"
#include "input/job.h"

typedef struct es_engine es_engine; /* read-only once made; shared by threads */
typedef struct es_worker es_worker; /* one thread's solvers and scratch space */

typedef enum { ES_AUDIT_NONE, ES_AUDIT_AGREED, ES_AUDIT_DISAGREED } es_audit;

/* The caller's arrays, a row a set; the engine writes every element, and NaN has one bit pattern.
 * With `stability: false` only status, outputs, audit and trajectory are touched. */
typedef struct {
    uint8_t *status;             /* es_set_status */
    uint8_t *regime;             /* es_regime */
    uint8_t *notes;              /* ES_NOTE_* */
    uint8_t *audit;              /* es_audit; on entry, non-zero asks for an audit by CVODE */
    uint8_t *verdicts;           /* [claim] es_verdict */
    double *outputs;             /* [1 + output]: R0, then the job's outputs */
    uint16_t *equilibrium_count; /* of isolated equilibria in the region */
    double *equilibrium_state;   /* [slot][state], least infection first */
    double *equilibrium_max_re;  /* [slot] */
    uint16_t *to_equilibrium;    /* [slot] starts that end there */
    uint16_t *to_other; /* at an equilibrium beyond the slots, outside the region or not isolated */
    uint16_t *to_cycle, *escaped, *undecided;
    double *period;                /* of the first cycle found, or NaN */
    double *cycle_min, *cycle_max; /* [state] */
    double *trajectory;            /* [state][time] */
} es_rows;

/* Analyses the model, which may show bad input, then loads its kernel and compiles it if need be.
 * That starts a process, so call it before MPI_Init. Borrows `job`. */
es_status es_engine_create(const es_job *job, es_engine **out, es_error *err);
void es_engine_destroy(es_engine *engine);

/* How many equilibria a row has room for. */
int es_engine_slots(const es_engine *engine);
/* The kernel's instruction set, such as "avx2". */
const char *es_engine_instruction_set(const es_engine *engine);
/* The best instruction set that this CPU runs. */
const char *es_best_instruction_set(void);

/* Fills the cache ($EPISWEEP_CACHE, else the user's cache folder) with the job's kernel for every
 * instruction set of this architecture, and appends a line "SET PATH" for each to `report`. */
es_status es_engine_precompile(const es_job *job, es_text *report, es_error *err);

es_status es_worker_create(const es_engine *engine, es_worker **out, es_error *err);
void es_worker_destroy(es_worker *worker);

/* Evaluates `count` sets, each a row of all the model's parameters. A row's results depend on its
 * parameters and audit flag alone. The lanes fill best from a few thousand sets a call. */
es_status es_worker_evaluate(es_worker *worker, const double *parameters, size_t count,
                             const es_rows *rows, es_error *err);

/* Judges one set by CVODE alone at a tighter tolerance, to confirm a witness. */
es_status es_worker_confirm(es_worker *worker, const double *parameters, uint8_t *verdicts,
                            es_error *err);

#endif
