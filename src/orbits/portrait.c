#include "orbits/portrait.h"

#include "orbits/trap.h"

void es_portrait_init(es_portrait *portrait, const es_setting *setting, const es_atlas *atlas,
                      const es_kernel *kernels, es_arena *arena)
{
    *portrait = (es_portrait){.setting = setting, .atlas = atlas};
    for (int k = 0; k < 2; k++)
        portrait->constants[k] = es_arena_alloc(arena, kernels[k].constant_count, sizeof(double));
    portrait->traps = es_arena_alloc(arena, (size_t)ES_MAX_TRAPS * es_trap_size(setting->system->n),
                                     sizeof(double));
}

double es_portrait_distance(const es_portrait *portrait, int index, const double *x)
{
    const double *centre = portrait->atlas->entries[index].x;
    double distance = 0;
    for (int i = 0; i < portrait->setting->system->n; i++)
        distance = es_max(distance, fabs(x[i] - centre[i]) / es_portrait_size(portrait, centre, i));
    return distance;
}

double es_portrait_clearance(const es_portrait *portrait, int index)
{
    double clearance = 1;
    for (int k = 0; k < portrait->atlas->count; k++)
        if (k != index)
            clearance = es_min(
                clearance, es_portrait_distance(portrait, index, portrait->atlas->entries[k].x));
    return clearance;
}

const es_eigenvalue *es_leading_rotation(int n, const es_equilibrium *e)
{
    for (int i = 0; i < n; i++)
        if (e->eigenvalues[i].im > 0)
            return &e->eigenvalues[i];
    return NULL;
}

static void find_scales(es_portrait *portrait)
{
    const es_setting *setting = portrait->setting;
    portrait->rate = 0;
    for (int i = 0; i < setting->system->n; i++) {
        double typical = 1e-2 * setting->extent[i];
        for (int k = 0; k < portrait->atlas->count; k++) {
            const es_equilibrium *e = &portrait->atlas->entries[k];
            if (e->isolated)
                typical = es_min(typical, es_size_near(setting, e->x, i));
            if (e->smooth)
                portrait->rate =
                    es_max(fabs(e->eigenvalues[i].re) + fabs(e->eigenvalues[i].im), portrait->rate);
        }
        portrait->typical[i] = typical;
        if (setting->system->logarithmic >> i & 1)
            portrait->trough[i] = log(typical);
        portrait->upper[i] = 1e15 * es_max(fabs(setting->low[i]), fabs(setting->high[i]));
    }
}

/* Where no trap can be certified, as at R0 = 1, arriving very near has to do. */
static void set_traps(es_portrait *portrait)
{
    int n = portrait->setting->system->n;
    portrait->trap_count = 0;
    for (int k = 0; k < portrait->atlas->count && portrait->trap_count < ES_MAX_TRAPS; k++) {
        const es_equilibrium *e = &portrait->atlas->entries[k];
        if (e->attracts != 1)
            continue;
        double *trap = &portrait->traps[portrait->trap_count * es_trap_size(n)];
        portrait->trapped[portrait->trap_count++] = k;
        if (es_trap_certify(portrait->setting, e, trap))
            continue;
        double radii[ES_MAX_STATES];
        double radius = es_min(1e-5, 1e-2 * es_portrait_clearance(portrait, k));
        for (int i = 0; i < n; i++)
            radii[i] = radius * es_portrait_size(portrait, e->x, i) + 8 * e->error[i];
        es_trap_ball(n, e->x, radii, trap);
    }
}

/* The state that takes most part in a rotation has the strongest two-way couplings. */
static int winding_state(const es_system *system, const es_equilibrium *e)
{
    int n = system->n, best = -1;
    double strongest = -1;
    for (int i = 0; i < n; i++) {
        double coupling = 0;
        for (int j = 0; j < n; j++)
            coupling += es_max(0, -e->jacobian[i * n + j] * e->jacobian[j * n + i]);
        coupling *= system->infected >> i & 1 ? 100 : 1;
        if (coupling > strongest && (e->x[i] != 0 || !(system->nonnegative >> i & 1))) {
            strongest = coupling;
            best = i;
        }
    }
    return best;
}

/* Cycles wind around the equilibrium that repels in two directions, or is damped least. */
static void choose_section(es_portrait *portrait)
{
    const es_system *system = portrait->setting->system;
    double best = -INFINITY;
    portrait->section = ES_NO_SECTION;
    for (int k = 0; k < portrait->atlas->count && system->n > 1; k++) {
        const es_equilibrium *e = &portrait->atlas->entries[k];
        const es_eigenvalue *rotation = es_leading_rotation(system->n, e);
        double merit = rotation ? rotation->re / rotation->im : -INFINITY;
        if (!rotation && e->eigenvalues[1].re > 0 && !e->tight)
            merit = 1;
        /* One that a real eigenvalue repels from is passed by, not circled. */
        if (rotation && e->eigenvalues[0].im == 0 && e->eigenvalues[0].re > 0)
            merit = es_min(merit, 0) - 1;
        int state = merit > best && e->isolated ? winding_state(system, e) : -1;
        if (state < 0)
            continue;
        best = merit;
        portrait->section = (es_section){state, e->x[state], k};
    }
    portrait->winding = best > -0.15;
}

void es_portrait_draw(es_portrait *portrait, const es_kernel *kernels, double rtol, double atol)
{
    portrait->rtol = rtol;
    portrait->atol = atol;
    for (int k = 0; k < 2; k++)
        kernels[k].calls->prepare(portrait->setting->parameters, portrait->constants[k]);
    find_scales(portrait);
    set_traps(portrait);
    choose_section(portrait);
}
