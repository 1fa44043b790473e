/* A model file, parsed and checked for names and types. Definitions are already substituted. */
#ifndef ES_INPUT_MODEL_H
#define ES_INPUT_MODEL_H

#include "base/arena.h"
#include "base/error.h"
#include "base/limits.h"
#include "episweep/model.h"
#include "expr/graph.h"

/* What an ES_OP_FACT leaf stands for. The comments name the es_fact fields in use. */
typedef enum {
    ES_FACT_R0,
    ES_FACT_COORDINATE, /* E.S: equilibrium, state */
    ES_FACT_MAX_RE,     /* equilibrium, down to ES_FACT_GLOBALLY_STABLE */
    ES_FACT_TRACE,
    ES_FACT_DET,
    ES_FACT_COUNT,
    ES_FACT_EXISTS,
    ES_FACT_STABLE,
    ES_FACT_UNSTABLE,
    ES_FACT_GLOBALLY_STABLE,
    ES_FACT_DIES_OUT,
    ES_FACT_PERSISTS,
    ES_FACT_HAS_CYCLE,
    ES_FACT_INVARIANT,
    ES_FACT_EVERYWHERE, /* argument: a condition */
    ES_FACT_LYAPUNOV,   /* argument, equilibrium */
    ES_FACT_DULAC,      /* argument */
    ES_FACT_PEAK,       /* state */
    ES_FACT_PEAK_TIME,  /* state */
    ES_FACT_AT          /* state, time */
} es_fact_kind;

/* Equal facts are stored once. An argument uses states, parameters, and facts to ES_FACT_COUNT. */
typedef struct {
    es_fact_kind kind;
    int equilibrium, state; /* -1 when unused */
    es_node argument;       /* ES_NO_NODE when unused */
    double time;
    const char *text; /* as written, such as "stable(E0)" */
} es_fact;

/* `slack` >= 0, or == 0. It uses states and parameters; the engine checks that it is linear. */
typedef struct {
    es_node slack;
    bool equality;
    const char *text;
    es_place place;
} es_constraint;

typedef struct {
    const char *name;
    es_node condition; /* in states and parameters */
} es_named_equilibrium;

typedef struct {
    const char *id;
    const char *says, *if_text, *then_text, *from_text; /* NULL when absent */
    es_node hypothesis, conclusion; /* in parameters and facts; no `if` is ES_ONE */
    es_node from;                   /* like a fact's argument, or ES_NO_NODE */
    es_place place;
} es_claim;

enum { ES_MAX_WARNINGS = 128 };

struct es_model {
    es_arena arena; /* owns every string and array below */
    es_graph *graph;
    const char *path, *text; /* text: the whole file as UTF-8 */
    const char *name, *source;

    int parameter_count;
    int added_count; /* the last parameters, which a job varies for its `set`; their default is NaN
                      */
    const char *parameter_names[ES_MAX_PARAMETERS];
    double defaults[ES_MAX_PARAMETERS];
    es_place parameter_places[ES_MAX_PARAMETERS];

    int state_count;
    const char *state_names[ES_MAX_STATES];
    es_node equations[ES_MAX_STATES]; /* in states, parameters and time */
    es_place equation_places[ES_MAX_STATES];

    uint32_t infected; /* bit i: state i is listed under `infections` */
    es_node infections[ES_MAX_STATES];
    bool has_disease_free;
    es_node disease_free[ES_MAX_STATES]; /* in parameters; ES_ZERO where not given */

    es_place region_place;
    int constraint_count;
    es_constraint constraints[ES_MAX_CONSTRAINTS];
    int equilibrium_count;
    es_named_equilibrium equilibria[ES_MAX_NAMED_EQUILIBRIA];
    int claim_count;
    es_claim claims[ES_MAX_CLAIMS];
    int fact_count; /* a job's outputs add to the facts */
    es_fact *facts;

    struct es_definitions *definitions; /* kept for a job's formulas */
    uint64_t used_parameters;           /* bit i: some formula names parameter i */

    int warning_count;
    const char *warnings[ES_MAX_WARNINGS]; /* each "file:line: text"; a job adds its own */
};

/* As es_model_load, from UTF-8 text; `path` only labels messages. */
es_status es_model_parse(const char *path, const char *text, es_model **out, es_error *err);

/* Return the index, or fail with a suggestion. The name is spelt as in a formula. */
es_status es_model_find_parameter(const es_model *model, const char *name, int *index,
                                  es_error *err);
es_status es_model_find_state(const es_model *model, const char *name, int *index, es_error *err);

/* Whether an equation or a rate of infection uses `t`. */
bool es_model_uses_time(const es_model *model);

/* Reads a finite number or constant formula given on the command line, such as "1/3". */
es_status es_parse_number(const char *text, double *value, es_error *err);

#endif
