/* An orbit step by step, for drawing. */
#include "engine/classifier.h"

enum { MAX_POINTS = 4000, STEPS_A_POINT = 2, CYCLE_TURNS = 8 };

typedef struct {
    es_tracker tracker; /* first; only its take-off is used */
    const es_orbit *known;
    double *rows;
    int count;
    double farthest[ES_MAX_STATES]; /* from the equilibrium */
} recorder;

static bool has_arrived(recorder *r, const double *x)
{
    const es_orbit *orbit = r->known;
    const es_portrait *portrait = r->tracker.portrait;
    if (orbit->fate == ES_FATE_CYCLE)
        return r->tracker.flight.t >
               es_max(orbit->time + 2 * orbit->period, CYCLE_TURNS * orbit->period);
    if (orbit->fate != ES_FATE_EQUILIBRIUM)
        return orbit->fate == ES_FATE_ESCAPES && r->tracker.flight.t >= orbit->time;
    const double *end =
        orbit->equilibrium < 0 ? orbit->low : portrait->atlas->entries[orbit->equilibrium].x;
    bool near = true;
    for (int i = 0; i < portrait->setting->system->n; i++) {
        r->farthest[i] = es_max(r->farthest[i], fabs(x[i] - end[i]));
        double size = end[i] == 0 ? r->farthest[i] : es_min(r->farthest[i], 10 * fabs(end[i]));
        near &= fabs(x[i] - end[i]) <= 2e-3 * size;
    }
    return near;
}

static es_order record(void *context, es_flight *flight, es_event event)
{
    recorder *r = context;
    if (event == ES_EVENT_STALLED && r->known->fate != ES_FATE_ESCAPES)
        return ES_GO_ON;
    const es_setting *setting = r->tracker.portrait->setting;
    double x[ES_MAX_STATES];
    double *row = &r->rows[r->count++ * (1 + setting->system->model->state_count)];
    es_kernel_to_states(r->tracker.kernel, flight->y, x);
    row[0] = flight->t;
    es_lift(setting, x, row + 1);
    return event != ES_EVENT_LEG || r->count == MAX_POINTS || has_arrived(r, x) ? ES_LAND
                                                                                : ES_GO_ON;
}

es_status es_classifier_course(es_classifier *classifier, int index, const double **rows,
                               int *count, es_error *err)
{
    es_worker *worker = classifier->worker;
    size_t width = 1 + (size_t)classifier->job.model->state_count;
    recorder r = {.known = es_classifier_orbit(classifier, index), .count = 1};
    *rows = r.rows = es_arena_alloc(&classifier->results, MAX_POINTS * width, sizeof(double));
    if (!r.rows)
        return es_fail_memory(err);
    double ends[2 * ES_MAX_STATES];
    es_orbit copy = {r.known->start, ends, ends + ES_MAX_STATES, .origin = r.known->origin};
    r.tracker = (es_tracker){
        .portrait = &classifier->current->portrait, .orbit = &copy, .spare = &worker->spare};
    es_lift(&classifier->current->setting, copy.start, r.rows + 1);
    const es_kernel *kernels = classifier->engine->kernels;
    if (es_tracker_launch(&r.tracker, kernels, ES_IN_CVODE, 1) ||
        (copy.handed_off && es_tracker_launch(&r.tracker, kernels, ES_IN_PLAIN_CVODE, 1))) {
        es_flight *flight = &r.tracker.flight;
        flight->leg = STEPS_A_POINT;
        flight->section = -1;
        flight->trap_count = 0;
        es_cvode_fly(worker->hangar.cvode, r.tracker.kernel, flight, &(es_tower){NULL, record, &r});
    }
    *count = r.count;
    return ES_OK;
}
