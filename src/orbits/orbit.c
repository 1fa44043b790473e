#include "orbits/orbit.h"

void es_orbit_list_init(es_orbit_list *list, int n, int capacity, es_arena *arena)
{
    *list = (es_orbit_list){
        es_arena_alloc(arena, capacity, sizeof(es_orbit)), 0, capacity, 0, n, arena};
}

void es_orbit_list_add(es_orbit_list *list, const double *start, int origin)
{
    if (list->count == list->capacity)
        return;
    es_orbit *orbit = &list->orbits[list->count];
    if (list->count == list->ready) {
        orbit->start = es_arena_alloc(list->arena, 3 * (size_t)list->n, sizeof(double));
        if (!orbit->start)
            return;
        orbit->low = orbit->start + list->n;
        orbit->high = orbit->low + list->n;
        list->ready++;
    }
    es_copy(orbit->start, start, list->n);
    orbit->origin = origin;
    orbit->fate = ES_FATE_UNDECIDED;
    list->count++;
}

void es_chart_orbit_ends(es_orbit_list *list, const es_setting *setting, es_atlas *atlas)
{
    for (int k = 0; k < list->count; k++) {
        es_orbit *orbit = &list->orbits[k];
        if (orbit->fate == ES_FATE_EQUILIBRIUM && orbit->equilibrium < 0)
            orbit->equilibrium = es_atlas_add(atlas, setting, orbit->low, false, true);
    }
}

bool es_same_cycle(int n, const es_orbit *a, const es_orbit *b)
{
    /* A cycle that has only just doubled its period may be timed either way. */
    double ratio = a->period > b->period ? a->period / b->period : b->period / a->period;
    bool same = !(ratio > 1.01 && fabs(ratio - 2) > 0.02) && a->infected == b->infected;
    for (int i = 0; i < n && same; i++) {
        double slack = 0.02 * (a->high[i] - a->low[i]) + 1e-3 * fabs(a->high[i]);
        same = fabs(a->high[i] - b->high[i]) <= slack && fabs(a->low[i] - b->low[i]) <= slack;
    }
    return same;
}

/* A continuum counts as one attractor with infection and one without. */
es_regime es_regime_of(const es_orbit_list *list, const es_atlas *atlas, bool has_infections)
{
    bool reached[ES_MAX_EQUILIBRIA] = {false}, on_continuum[2] = {false, false};
    bool undecided = atlas->overfull, infected = false, several = false;
    const es_orbit *cycle = NULL;
    for (int k = 0; k < list->count; k++) {
        const es_orbit *orbit = &list->orbits[k];
        if (orbit->origin != ES_START_INTERIOR)
            continue;
        if (orbit->fate == ES_FATE_ESCAPES)
            return ES_REGIME_ESCAPES;
        undecided |= orbit->fate == ES_FATE_UNDECIDED;
        if (orbit->fate == ES_FATE_CYCLE) {
            several |= cycle && !es_same_cycle(list->n, cycle, orbit);
            cycle = orbit;
        } else if (orbit->fate == ES_FATE_EQUILIBRIUM) {
            if (orbit->equilibrium >= 0 && atlas->entries[orbit->equilibrium].isolated)
                reached[orbit->equilibrium] = true;
            else
                on_continuum[orbit->infected] = true;
        }
    }
    int attractors = (cycle != NULL) + several + on_continuum[0] + on_continuum[1];
    for (int k = 0; k < atlas->count; k++) {
        const es_equilibrium *e = &atlas->entries[k];
        if (reached[k] || (e->attracts == 1 && e->inside)) {
            attractors++;
            infected |= e->infection > 0;
        }
    }
    if (attractors > 1)
        return ES_REGIME_MULTISTABLE;
    if (undecided || attractors == 0)
        return ES_REGIME_UNDECIDED;
    if (cycle)
        return ES_REGIME_CYCLE;
    return infected || on_continuum[1] || !has_infections ? ES_REGIME_ENDEMIC
                                                          : ES_REGIME_DISEASE_FREE;
}
