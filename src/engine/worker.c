#include "engine/internal.h"

#include <stdlib.h>

enum { COURSE_NUMBERS = 1 << 20 }; /* held at once */

/* Sets first .. end - 1 of one call. */
typedef struct {
    es_worker *worker;
    const double *parameters;
    const es_rows *rows;
    size_t first, next, end;
} batch;

static es_status equip(es_worker *worker, es_hangar *hangar, const es_system *system, es_error *err)
{
    es_scratch_init(&hangar->scratch, system, &worker->arena);
    return es_cvode_create(system->n, &hangar->cvode, err);
}

static es_status set_up(es_worker *worker, es_error *err)
{
    const es_engine *engine = worker->engine;
    es_arena *arena = &worker->arena;
    if (engine->system) {
        ES_TRY(equip(worker, &worker->hangar, engine->system, err));
        es_prober_init(&worker->prober, engine->system, &engine->spread, arena);
        es_equilibrium_init(&worker->spare, engine->system->n, arena);
        worker->solo = es_case_create(worker);
    }
    if (engine->course_system)
        ES_TRY(equip(worker, &worker->course_hangar, engine->course_system, err));
    worker->facts = es_arena_alloc(arena, es_answer_count(&engine->questions), sizeof(double));
    worker->course_room = SIZE_MAX;
    if (engine->job->time_count) {
        size_t size = es_trajectory_size(&engine->plan);
        worker->course_room = COURSE_NUMBERS / size + 1;
        worker->courses = es_arena_alloc(arena, worker->course_room * size, sizeof(double));
        worker->audited_course = es_arena_alloc(arena, size, sizeof(double));
    }
    return arena->failed ? es_fail_memory(err) : ES_OK;
}

es_status es_worker_create(const es_engine *engine, es_worker **out, es_error *err)
{
    es_worker *worker = *out = calloc(1, sizeof *worker);
    if (!worker)
        return es_fail_memory(err);
    worker->engine = engine;
    es_status status = set_up(worker, err);
    if (status != ES_OK) {
        es_worker_destroy(worker);
        *out = NULL;
    }
    return status;
}

void es_worker_destroy(es_worker *worker)
{
    if (!worker)
        return;
    es_cvode_destroy(worker->hangar.cvode);
    es_cvode_destroy(worker->course_hangar.cvode);
    es_arena_free(&worker->arena);
    free(worker);
}

static const es_case *judge_by_cvode(es_worker *worker, const double *parameters, double tightening)
{
    es_case_open(worker->solo, worker, parameters, NULL, 0);
    es_case_referee_all(worker->solo, worker, tightening);
    es_case_close(worker->solo, worker);
    return worker->solo;
}

static bool contradict(es_verdict a, es_verdict b)
{
    bool applies =
        a == ES_AGREES || a == ES_COUNTEREXAMPLE || b == ES_AGREES || b == ES_COUNTEREXAMPLE;
    return a != b && a != ES_UNDECIDED && b != ES_UNDECIDED && applies;
}

/* Whatever the two solvers contradict each other on becomes undecided. */
static bool audit_case(es_worker *worker, es_case *c)
{
    const es_case *second = judge_by_cvode(worker, c->setting.parameters, 1);
    bool agreed = c->regime == second->regime || c->regime == ES_REGIME_UNDECIDED ||
                  second->regime == ES_REGIME_UNDECIDED;
    if (!agreed)
        c->regime = ES_REGIME_UNDECIDED;
    for (int k = 0; k < worker->engine->questions.claim_count; k++)
        if (contradict(c->verdicts[k], second->verdicts[k])) {
            c->verdicts[k] = ES_UNDECIDED;
            agreed = false;
        }
    return agreed;
}

/* Errors of phase grow far beyond the tolerance of a step, so only a gross difference counts. */
static bool audit_course(es_worker *worker, const double *parameters, const double *course)
{
    const es_trajectory_plan *plan = &worker->engine->plan;
    const double *second = worker->audited_course;
    size_t n = (size_t)plan->system->n, end = n * plan->stop_count;
    double initial[ES_MAX_STATES];
    es_tape_evaluate(&plan->initial, &(es_inputs){.parameters = parameters},
                     worker->course_hangar.scratch.work, initial);
    worker->arena.failed |= !es_fly_trajectories(plan, &worker->course_hangar, ES_SOLVER_CVODE,
                                                 parameters, 1, worker->audited_course);
    for (size_t i = 0; i < n; i++) {
        double size = fabs(initial[i]), gap = 0;
        for (size_t at = i; at < end; at += n) {
            size = es_max(fabs(course[at]), size);
            gap = es_max(fabs(course[at] - second[at]), gap);
        }
        if (gap > es_min(0.3, es_max(1e6 * plan->rtol, 1e-4)) * size)
            return false;
    }
    return true;
}

static const double *parameters_of(const batch *b, size_t row)
{
    return &b->parameters[row * b->worker->engine->job->model->parameter_count];
}

/* `c` is NULL with `stability: false`. */
static void finish_row(const batch *b, size_t row, es_case *c)
{
    es_worker *worker = b->worker;
    const es_engine *engine = worker->engine;
    const double *course = NULL;
    if (engine->job->time_count)
        course = &worker->courses[(row - b->first) * es_trajectory_size(&engine->plan)];
    bool audited = b->rows->audit[row] && engine->job->solver == ES_SOLVER_AUTO, agreed = true;
    if (audited && c)
        agreed = audit_case(worker, c);
    if (audited && course)
        agreed &= audit_course(worker, parameters_of(b, row), course);
    b->rows->audit[row] = agreed ? audited : ES_AUDIT_DISAGREED;
    es_rows_write_outputs(b->rows, row, worker, parameters_of(b, row), c, course);
    if (c)
        es_rows_write_case(b->rows, engine, c);
}

static es_case *open_next(void *context)
{
    batch *b = context;
    es_worker *worker = b->worker;
    if (b->next == b->end || worker->arena.failed)
        return NULL;
    es_case *c = worker->spare_cases;
    if (c)
        worker->spare_cases = c->next;
    else if (!(c = es_case_create(worker)))
        return NULL;
    c->row = b->next++;
    es_case_open(c, worker, parameters_of(b, c->row), NULL, 0);
    return c;
}

static void close_landed(void *context, es_case *c)
{
    const batch *b = context;
    es_case_close(c, b->worker);
    finish_row(b, c->row, c);
    c->next = b->worker->spare_cases;
    b->worker->spare_cases = c;
}

es_status es_worker_evaluate(es_worker *worker, const double *parameters, size_t count,
                             const es_rows *rows, es_error *err)
{
    const es_engine *engine = worker->engine;
    const es_job *job = engine->job;
    batch b = {worker, parameters, rows, 0, 0, 0};
    for (; b.first < count && !worker->arena.failed; b.first = b.next = b.end) {
        b.end = count - b.first < worker->course_room ? count : b.first + worker->course_room;
        if (job->time_count)
            worker->arena.failed |=
                !es_fly_trajectories(&engine->plan, &worker->course_hangar, job->solver,
                                     parameters_of(&b, b.first), b.end - b.first, worker->courses);
        if (job->stability)
            es_fly_cases(worker, job->solver, &(es_case_source){open_next, close_landed, &b});
        for (size_t row = b.first; row < b.end && !job->stability; row++)
            finish_row(&b, row, NULL);
    }
    return worker->arena.failed ? es_fail_memory(err) : ES_OK;
}

es_status es_worker_confirm(es_worker *worker, const double *parameters, uint8_t *verdicts,
                            es_error *err)
{
    const es_engine *engine = worker->engine;
    if (engine->questions.claim_count)
        memcpy(verdicts, judge_by_cvode(worker, parameters, ES_CONFIRMING)->verdicts,
               engine->questions.claim_count);
    return worker->arena.failed ? es_fail_memory(err) : ES_OK;
}
