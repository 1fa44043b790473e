#include "equilibria/equilibrium.h"

void es_equilibrium_init(es_equilibrium *e, int n, es_arena *arena)
{
    size_t size = (size_t)n;
    double *numbers = es_arena_alloc(arena, 4 * size + 2 * size * size, sizeof *numbers);
    if (!numbers)
        return;
    *e = (es_equilibrium){.x = numbers,
                          .error = numbers + size,
                          .eigenvalues = (es_eigenvalue *)(numbers + 2 * size),
                          .jacobian = numbers + 4 * size,
                          .jacobian_error = numbers + 4 * size + size * size};
}

double es_infection(const es_system *system, const double *x)
{
    double sum = 0;
    for (int i = 0; i < system->n; i++)
        if (system->infected >> i & 1)
            sum += fabs(x[i]);
    return sum;
}

bool es_equilibria_coincide(int n, const es_equilibrium *a, const es_equilibrium *b)
{
    for (int i = 0; i < n; i++)
        if (fabs(a->x[i] - b->x[i]) > 1e-12 * fabs(a->x[i]) + 4 * (a->error[i] + b->error[i]))
            return false;
    return true;
}

/* Newton's method leaves alone the directions that the equations do not fix, so from a displaced
 * start it comes back to an isolated root but lands beside one on a continuum. */
static bool has_neighbours_on_face(const es_setting *setting, const es_equilibrium *e,
                                   uint32_t zero)
{
    int n = setting->system->n;
    int landed = 0;
    for (int trial = 0; trial < 2; trial++) {
        double x[ES_MAX_STATES], reach = trial ? 1e-4 : 1e-3, distance = 0;
        for (int i = 0; i < n; i++)
            x[i] = e->x[i] + copysign(reach * (1 + 0.31 * (i % 5)) * es_size_near(setting, e->x, i),
                                      setting->centre[i] - e->x[i]);
        if (!es_newton(setting, x, zero, NULL, 0))
            return false;
        for (int i = 0; i < n; i++)
            distance = es_max(distance, fabs(x[i] - e->x[i]) / es_size_near(setting, e->x, i));
        landed += distance > 0.05 * reach && distance < 1e3 * reach;
    }
    return landed == 2;
}

/* The continuum may lie in the equilibrium's own face, or end there. */
static bool has_neighbours(const es_setting *setting, const es_equilibrium *e)
{
    const es_system *system = setting->system;
    uint32_t zeros = 0, face = 0;
    for (int i = 0; i < system->n; i++)
        zeros |= (uint32_t)(e->x[i] == 0) << i;
    for (int k = 0; k < system->siphon_count; k++)
        face |= system->siphons[k] & ~zeros ? 0 : system->siphons[k];
    bool found = has_neighbours_on_face(setting, e, face);
    for (int k = 0; k < system->siphon_count && !found; k++)
        found = !(system->siphons[k] & ~face) &&
                has_neighbours_on_face(setting, e, face & ~system->siphons[k]);
    return found;
}

static void zero_smallest(int n, es_eigenvalue *values)
{
    int smallest = 0;
    for (int i = 1; i < n; i++)
        if (hypot(values[i].re, values[i].im) < hypot(values[smallest].re, values[smallest].im))
            smallest = i;
    values[smallest] = (es_eigenvalue){0, 0};
}

void es_equilibrium_classify(const es_setting *setting, es_equilibrium *e, bool tangent)
{
    int n = setting->system->n, neutral = 0;
    bool solved = es_spectrum(n, e->jacobian, e->jacobian_error, e->eigenvalues);
    if (solved && tangent)
        zero_smallest(n, e->eigenvalues);
    e->infection = es_infection(setting->system, e->x);
    e->singular = false;
    for (int i = 0; i < n; i++) {
        neutral += e->eigenvalues[i].re == 0;
        e->singular |= e->eigenvalues[i].re == 0 && e->eigenvalues[i].im == 0;
    }
    e->isolated = !e->singular || e->indeterminate || !has_neighbours(setting, e);
    double leading = e->indeterminate ? NAN : e->eigenvalues[0].re;
    if (leading < 0 || leading > 0) {
        e->linear = leading < 0 ? ES_STABLE : ES_UNSTABLE;
        e->attracts = leading < 0;
    } else {
        e->linear = ES_NONHYPERBOLIC;
        bool simple = neutral == 1 && e->singular && e->isolated && e->smooth;
        e->attracts = simple ? es_centre_attracts(setting, e) : NAN;
    }
}

/* Whether the flow keeps the plane to first order, and leads towards it. */
static bool plane_attracts(int n, const double *plane, const es_equilibrium *e)
{
    double image[ES_MAX_STATES], bulk[ES_MAX_STATES], rate = 0;
    for (int j = 0; j < n; j++) {
        image[j] = bulk[j] = 0;
        for (int i = 0; i < n; i++) {
            image[j] += plane[i] * e->jacobian[i * n + j];
            bulk[j] += fabs(plane[i]) * e->jacobian_error[i * n + j];
        }
        if (plane[j] != 0)
            rate = image[j] / plane[j];
    }
    for (int j = 0; j < n; j++)
        if (fabs(image[j] - rate * plane[j]) > 100 * bulk[j] + 1e-9 * fabs(image[j]) ||
            (plane[j] != 0 && image[j] / plane[j] > -100 * bulk[j] / fabs(plane[j])))
            return false;
    return true;
}

bool es_equilibrium_draws_interior(const es_setting *setting, const es_equilibrium *e)
{
    int n = setting->system->n;
    if (e->attracts == 1)
        return true;
    for (int k = 0; k < setting->system->constraint_count; k++)
        if ((e->tight >> k & 1) && !plane_attracts(n, &setting->planes[k * (n + 1)], e))
            return false;
    return true;
}
