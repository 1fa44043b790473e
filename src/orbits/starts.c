/* Starts chosen to find trouble. All lie in the region's interior. */
#include "orbits/orbit.h"

enum { MAX_CORNERS = 8 };

static void add_corners(es_orbit_list *list, const es_setting *setting)
{
    const es_system *system = setting->system;
    int corners = 1;
    for (int c = 0; c < system->component_count && corners < MAX_CORNERS; c++)
        corners *= setting->first_vertex[c + 1] - setting->first_vertex[c];
    for (int corner = 0; corner < corners && corner < MAX_CORNERS; corner++) {
        double weights[ES_MAX_VERTICES], x[ES_MAX_STATES];
        for (int c = 0, digits = corner; c < system->component_count; c++) {
            int first = setting->first_vertex[c], count = setting->first_vertex[c + 1] - first;
            /* Uneven weights keep the start off any plane of symmetry. */
            for (int v = 0; v < count; v++)
                weights[first + v] = 1e-4 * (1 + 0.23 * ((first + v) % 7)) / count;
            int spaced = count > MAX_CORNERS ? corner * count / MAX_CORNERS : digits % count;
            weights[first + spaced] = 1;
            digits = digits / count + (corners > MAX_CORNERS ? corner : 0);
        }
        es_region_mix(setting, weights, x);
        es_orbit_list_add(list, x, ES_START_INTERIOR);
    }
}

/* e + length * direction, drawn a little towards the centre if e is on the boundary. */
static bool place_beside(const es_portrait *portrait, const es_equilibrium *e,
                         const double *direction, double length, double *x)
{
    const es_setting *setting = portrait->setting;
    int n = setting->system->n;
    double pull = e->tight ? 1 : 0;
    for (int i = 0; i < n; i++)
        pull = es_min(pull, 1e-3 * fabs(length) * es_portrait_size(portrait, e->x, i) /
                                setting->extent[i]);
    for (int i = 0; i < n; i++)
        x[i] = e->x[i] + length * direction[i] + pull * (setting->centre[i] - e->x[i]);
    return es_region_contains(setting, x, NULL, NULL);
}

int es_departures(const es_portrait *portrait, int index, double (*points)[ES_MAX_STATES])
{
    const es_equilibrium *e = &portrait->atlas->entries[index];
    const es_eigenvalue *leading = &e->eigenvalues[0];
    int n = portrait->setting->system->n;
    double scale[ES_MAX_STATES], direction[ES_MAX_STATES];
    double length = es_min(1e-2, 0.1 * es_portrait_clearance(portrait, index));
    for (int i = 0; i < n; i++)
        scale[i] = es_portrait_size(portrait, e->x, i);
    double gap = n > 1 ? fabs(leading->re - e->eigenvalues[1].re) + fabs(leading->re) : 1;
    if (leading->im == 0 && e->smooth &&
        es_eigenvector(n, e->jacobian, false, leading->re, gap, scale, direction)) {
        int count = place_beside(portrait, e, direction, length, points[0]);
        return count + place_beside(portrait, e, direction, -length, points[count]);
    }
    for (int i = 0; i < n; i++)
        direction[i] = copysign(scale[i] / (1 + 0.3 * i), portrait->setting->centre[i] - e->x[i]);
    return place_beside(portrait, e, direction, length, points[0]);
}

void es_choose_starts(es_orbit_list *list, const es_portrait *portrait, const es_spread *spread,
                      int count)
{
    for (int row = 0; row < count; row++) {
        double x[ES_MAX_STATES];
        es_spread_point(spread, portrait->setting, row, x);
        es_orbit_list_add(list, x, ES_START_INTERIOR);
    }
    int last = list->count + ES_MAX_DIRECTED_STARTS - 2;
    add_corners(list, portrait->setting);
    for (int k = 0; k < portrait->atlas->count && list->count <= last; k++) {
        const es_equilibrium *e = &portrait->atlas->entries[k];
        double points[2][ES_MAX_STATES];
        int sides = e->attracts != 1 && e->isolated ? es_departures(portrait, k, points) : 0;
        for (int side = 0; side < sides; side++)
            es_orbit_list_add(list, points[side], ES_START_INTERIOR);
    }
}
