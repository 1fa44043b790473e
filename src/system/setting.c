#include "system/setting.h"

void es_scratch_init(es_scratch *scratch, const es_system *system, es_arena *arena)
{
    size_t rays = system->component_count ? 2 * ES_MAX_VERTICES : 0;
    scratch->work = es_arena_alloc(arena, (size_t)system->longest_tape + 1, sizeof(es_batch));
    scratch->lines = es_arena_alloc(arena, (size_t)system->n * (system->n + 1), sizeof(double));
    scratch->rays = es_arena_alloc(arena, rays * (system->n + 1), sizeof(double));
    scratch->tight = es_arena_alloc(arena, rays, sizeof(es_tight));
}

void es_setting_init(es_setting *setting, const es_system *system, const es_scratch *scratch,
                     es_arena *arena)
{
    size_t n = (size_t)system->n;
    *setting = (es_setting){
        .system = system,
        .scratch = scratch,
        .planes = es_arena_alloc(arena, system->constraint_count * (n + 1), sizeof(double)),
        .vertices = es_arena_alloc(arena, ES_MAX_VERTICES * n, sizeof(double)),
        .tight = es_arena_alloc(arena, ES_MAX_VERTICES, sizeof(es_tight))};
}

bool es_region_contains(const es_setting *setting, const double *x, const double *errors,
                        es_tight *tight)
{
    int n = setting->system->n;
    es_tight on = 0;
    for (int k = 0; k < setting->system->constraint_count; k++) {
        const double *plane = &setting->planes[k * (n + 1)];
        double slack = plane[n], margin = 1e-13 * fabs(plane[n]);
        for (int j = 0; j < n; j++) {
            slack += plane[j] * x[j];
            margin += fabs(plane[j]) * (1e-13 * fabs(x[j]) + (errors ? 4 * errors[j] : 0));
        }
        if (!(slack >= -margin))
            return false;
        if (slack <= margin)
            on |= (es_tight)1 << k;
    }
    if (tight)
        *tight = on;
    return true;
}

void es_region_mix(const es_setting *setting, const double *weights, double *x)
{
    const es_system *system = setting->system;
    for (int c = 0; c < system->component_count; c++) {
        int first = setting->first_vertex[c], end = setting->first_vertex[c + 1];
        double total = 0;
        for (int v = first; v < end; v++)
            total += weights[v];
        for (int k = 0; k < system->components[c].size; k++) {
            int j = system->components[c].states[k];
            double sum = 0;
            for (int v = first; v < end; v++)
                sum += weights[v] * setting->vertices[v * system->n + j];
            x[j] = sum / total;
        }
    }
}

int es_region_broken_equality(const es_setting *setting)
{
    if (setting->system->equality_count == 0)
        return -1;
    /* Uneven weights, because terms may cancel by symmetry at the centre. */
    double weights[ES_MAX_VERTICES], x[ES_MAX_STATES], drifts[ES_MAX_STATES], errors[ES_MAX_STATES];
    for (int v = 0; v < es_vertex_count(setting); v++)
        weights[v] = sqrt(2 + v);
    es_region_mix(setting, weights, x);
    es_evaluate_bounded(setting, &setting->system->drift_tape, x, NULL, drifts, errors);
    for (int k = 0; k < setting->system->equality_count; k++)
        if (fabs(drifts[k]) > 100 * errors[k])
            return k;
    return -1;
}

void es_take_limits(const es_setting *setting, const es_tape *tape, const double *x,
                    double *results, double *errors)
{
    double moved[ES_MAX_STATES], near[2][2 * ES_MAX_ENTRIES], near_errors[2 * ES_MAX_ENTRIES];
    for (int k = 0; k < 2; k++) {
        for (int i = 0; i < setting->system->n; i++)
            moved[i] = x[i] == 0 ? (k ? 1e-140 : 1e-60) * setting->extent[i] : x[i];
        es_evaluate_bounded(setting, tape, moved, NULL, near[k], near_errors);
    }
    for (int k = 0; k < tape->result_count; k++) {
        if (isfinite(results[k]))
            continue;
        double before = fabs(near[0][k]), after = fabs(near[1][k]);
        bool vanishes = after<0.999 * before, diverges = after> 1.001 * before;
        results[k] =
            vanishes ? 0 : (diverges ? copysign(INFINITY, near[1][k] - near[0][k]) : near[1][k]);
        errors[k] = vanishes || diverges ? 0 : near_errors[k];
    }
}

void es_lift(const es_setting *setting, const double *x, double *model_states)
{
    const es_system *system = setting->system;
    if (system->equality_count == 0) {
        es_copy(model_states, x, system->n);
        return;
    }
    double errors[ES_MAX_STATES];
    es_evaluate_bounded(setting, &system->lift_tape, x, NULL, model_states, errors);
    for (int j = 0; j < system->model->state_count; j++)
        if (es_is_rounding(model_states[j], errors[j]))
            model_states[j] = 0;
}
