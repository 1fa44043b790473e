/* Keeps the lanes full. Sets are opened only as lanes free up, so few are in flight and their data
 * stays in the cache.  */
#include "engine/internal.h"

typedef struct {
    es_worker *worker;
    const es_case_source *source;
    es_case *ready; /* those with an orbit to launch */
} traffic;

static void release(es_worker *worker, es_tracker *tracker)
{
    tracker->owner = worker->spare_trackers;
    worker->spare_trackers = tracker;
}

static void make_ready(traffic *t, es_case *c)
{
    c->queued = true;
    c->next = t->ready;
    t->ready = c;
}

static void land(traffic *t, es_tracker *tracker)
{
    es_case *c = tracker->owner;
    if (++c->landed == c->orbits.count)
        t->source->landed(t->source->context, c);
    else if (c->launched < c->orbits.count && !c->queued)
        make_ready(t, c);
    release(t->worker, tracker);
}

static es_case *next_ready(traffic *t)
{
    while (!t->ready) {
        es_case *c = t->source->open(t->source->context);
        if (!c)
            return NULL;
        if (c->orbits.count)
            make_ready(t, c);
        else
            t->source->landed(t->source->context, c);
    }
    return t->ready;
}

static es_flight *next_flight(void *context)
{
    traffic *t = context;
    es_worker *worker = t->worker;
    for (es_case *c; (c = next_ready(t));) {
        es_tracker *tracker = worker->spare_trackers;
        if (tracker)
            worker->spare_trackers = tracker->owner;
        else if (!(tracker = es_arena_alloc(&worker->arena, 1, sizeof *tracker)))
            return NULL;
        tracker->owner = c;
        tracker->portrait = &c->portrait;
        tracker->trail = es_case_trail(c, c->launched);
        tracker->orbit = &c->orbits.orbits[c->launched++];
        tracker->spare = &worker->spare;
        c->queued = c->launched < c->orbits.count && (!c->portrait.winding || c->trail.baffled);
        if (!c->queued)
            t->ready = c->next;
        if (es_tracker_launch(tracker, worker->engine->kernels, ES_IN_LANES, 1))
            return &tracker->flight;
        land(t, tracker);
    }
    return NULL;
}

static es_order report(void *context, es_flight *flight, es_event event)
{
    es_tracker *tracker = (es_tracker *)flight;
    es_order order = es_tracker_report(tracker, event);
    if (order == ES_LAND)
        land(context, tracker);
    return order;
}

void es_fly_cases(es_worker *worker, es_solver solver, const es_case_source *source)
{
    if (solver == ES_SOLVER_CVODE) {
        for (es_case *c; (c = source->open(source->context));) {
            es_case_referee_all(c, worker, 1);
            source->landed(source->context, c);
        }
        return;
    }
    traffic t = {worker, source, NULL};
    if (!worker->engine->kernels[1].calls->fly(&(es_tower){next_flight, report, &t}))
        worker->arena.failed = true;
}
