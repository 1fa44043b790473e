/* What the engine's own files share. */
#ifndef ES_ENGINE_INTERNAL_H
#define ES_ENGINE_INTERNAL_H

#include "claims/answers.h"
#include "engine/engine.h"
#include "equilibria/reproduction.h"
#include "orbits/tracker.h"
#include "orbits/trajectory.h"

enum { ES_MAX_GIVEN_STARTS = 256 };

/* How much tighter CVODE works when it confirms. */
#define ES_CONFIRMING 0.01

struct es_engine {
    const es_job *job;
    es_system *system;        /* within the region; NULL with `stability: false` */
    es_system *course_system; /* for the trajectory, or NULL */
    es_kernel kernels[4];     /* plain and logarithmic for the one, then for the other */
    es_charts charts;
    es_generation generation;
    es_questions questions;
    es_spread spread;
    es_trajectory_plan plan;
    int *stop_of_time, *stop_of_question; /* indexes in plan.stops */
    int slots;
};

/* One parameter set on its way from equilibria through orbits to verdicts. */
typedef struct es_case {
    es_setting setting;
    es_atlas atlas;
    es_portrait portrait;
    es_orbit_list orbits;
    es_answers answers;
    es_trail trail;

    es_set_status status;
    es_regime regime;
    unsigned notes;
    uint8_t verdicts[ES_MAX_CLAIMS];

    size_t row;
    int launched, landed; /* orbits */
    bool queued;          /* to launch another */
    struct es_case *next;
} es_case;

struct es_worker {
    const es_engine *engine;
    es_arena arena;
    es_hangar hangar, course_hangar;
    es_prober prober;
    es_equilibrium spare;
    es_case *solo; /* for audits and confirmations */
    es_case *spare_cases;
    es_tracker *spare_trackers;
    bool *trusted; /* [orbit] */

    size_t course_room; /* sets whose trajectories fit in `courses` */
    double *courses, *audited_course, *facts;
};

/* engine.c. As es_engine_create, but tries the region on the model's defaults, not on a design. */
es_status es_engine_create_for_defaults(const es_job *job, es_engine **out, es_error *err);

/* region_check.c. Fails if the region is unusable in the same way for all `count` sets. */
es_status es_check_region(const es_system *system, const double *sets, size_t count, es_error *err);

/* case.c. Lack of memory shows in worker->arena.failed. */
es_case *es_case_create(es_worker *worker);
/* Finds the equilibria and chooses the starts, with the `given` ones last. */
void es_case_open(es_case *c, es_worker *worker, const double *parameters, const double *given,
                  int given_count);
/* The trail that the orbit shares, if any. A given start is always followed to its own end. */
es_trail *es_case_trail(es_case *c, int orbit);
/* Flies every orbit by CVODE. */
void es_case_referee_all(es_case *c, es_worker *worker, double tightening);
/* Once all orbits have landed: referees those handed off, and gives regime and verdicts. */
void es_case_close(es_case *c, es_worker *worker);

/* traffic.c. Flies the orbits of many cases through the lanes. */
typedef struct {
    es_case *(*open)(void *context); /* NULL when there is no more */
    void (*landed)(void *context, es_case *c);
    void *context;
} es_case_source;
void es_fly_cases(es_worker *worker, es_solver solver, const es_case_source *source);

/* rows.c */
void es_rows_write_case(const es_rows *rows, const es_engine *engine, const es_case *c);
/* Outputs and the trajectory; `c` or `course` is NULL where the job has no such part. */
void es_rows_write_outputs(const es_rows *rows, size_t row, es_worker *worker,
                           const double *parameters, const es_case *c, const double *course);

#endif
