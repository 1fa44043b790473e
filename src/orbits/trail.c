#include "orbits/trail.h"

#define BULGE 0.05

void es_trail_init(es_trail *trail, int n, es_arena *arena)
{
    trail->n = n;
    trail->points = es_arena_alloc(arena, (size_t)ES_TRAIL_POINTS * n, sizeof(double));
    es_trail_clear(trail);
}

void es_trail_clear(es_trail *trail)
{
    trail->count = trail->pending = 0;
    trail->cycle = NULL;
    trail->baffled = false;
}

/* Between the ends, and off the line by no more than a gentle curve would be. */
static bool lies_between(int n, const double *a, const double *b, const double *point)
{
    double length = 0, along = 0, square = 0, beyond = 0;
    for (int i = 0; i < n; i++)
        beyond += (point[i] - a[i]) * (point[i] - b[i]);
    if (beyond > BULGE * BULGE)
        return false;
    for (int i = 0; i < n; i++) {
        length += (b[i] - a[i]) * (b[i] - a[i]);
        along += (b[i] - a[i]) * (point[i] - a[i]);
        square += (point[i] - a[i]) * (point[i] - a[i]);
    }
    return along > 0 && along <= length &&
           square - along * along / length <= BULGE * BULGE * es_min(length, 1);
}

static void thin_pending(es_trail *trail)
{
    double *first = &trail->points[trail->count * trail->n];
    int kept = (trail->pending + 1) / 2;
    for (int k = 1; k < kept; k++)
        es_copy(&first[k * trail->n], &first[2 * k * trail->n], trail->n);
    trail->pending = kept;
}

const es_orbit *es_trail_visit(es_trail *trail, const es_portrait *portrait, uint32_t logarithms,
                               const double *y)
{
    const es_setting *setting = portrait->setting;
    int n = trail->n;
    double point[ES_MAX_STATES];
    for (int i = 0; i < n; i++) {
        point[i] = logarithms >> i & 1 ? y[i] : y[i] / setting->extent[i];
        if (!(logarithms >> i & 1) && (setting->system->nonnegative >> i & 1))
            point[i] = log(fabs(y[i]) + 1e-3 * portrait->typical[i]);
    }
    if (trail->pending == ES_TRAIL_POINTS_AN_ORBIT)
        thin_pending(trail);
    if (trail->count + trail->pending < ES_TRAIL_POINTS && !trail->baffled)
        es_copy(&trail->points[(trail->count + trail->pending++) * n], point, n);
    for (int k = 1; k < trail->count; k++)
        if (trail->orbits[k - 1] == trail->orbits[k] &&
            lies_between(n, &trail->points[(k - 1) * n], &trail->points[k * n], point))
            return trail->orbits[k];
    return NULL;
}

void es_trail_finish(es_trail *trail, const es_orbit *orbit)
{
    bool known = orbit->fate == ES_FATE_CYCLE || orbit->equilibrium >= 0;
    for (int k = 0; k < trail->pending && known && trail->pending > 1; k++)
        trail->orbits[trail->count++] = orbit;
    trail->pending = 0;
}
