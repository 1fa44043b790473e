#include "bifurcation/scan.h"

#include "base/hash.h"

enum { GRID = 2000, MAX_SNAPSHOTS = 40000 };

bool es_line_move(es_line *line, double value)
{
    double inputs[ES_MAX_PARAMETERS];
    es_fill(inputs, value, ES_MAX_PARAMETERS);
    es_tape_evaluate(&line->parameters, &(es_inputs){.parameters = inputs}, line->work,
                     line->current);
    return es_all_finite(line->current, line->parameters.result_count) &&
           es_setting_load(line->setting, line->current) == ES_REGION_OK;
}

static double describe(int n, const es_equilibrium *e, es_sighting *sighting)
{
    double margin = 0, nearest = INFINITY;
    es_copy(sighting->x, e->x, n);
    sighting->max_re = e->smooth ? e->eigenvalues[0].re : NAN;
    sighting->stability = e->linear;
    sighting->branch = -1;
    for (int i = 0; i < n; i++) {
        const es_eigenvalue *value = &e->eigenvalues[i];
        sighting->zeros |= (uint32_t)(e->x[i] == 0) << i;
        sighting->repelling += value->re > 0;
        margin += e->smooth ? log(fabs(value->re) + 1e-300) : 0;
        if (fabs(value->re) < nearest) {
            nearest = fabs(value->re);
            sighting->omega = fabs(value->im);
        }
    }
    return margin;
}

es_snapshot *es_line_snapshot(es_line *line, double value)
{
    int n = line->setting->system->n, order[ES_MAX_EQUILIBRIA];
    es_snapshot *shot = es_arena_alloc(line->arena, 1, sizeof *shot);
    if (!shot)
        return NULL;
    shot->value = value;
    shot->valid = es_line_move(line, value);
    if (!shot->valid)
        return shot;
    es_atlas_fill(line->atlas, line->setting, line->charts, line->spread);
    shot->count = es_atlas_order(line->atlas, n, false, order);
    shot->sightings = es_arena_alloc(line->arena, shot->count, sizeof *shot->sightings);
    shot->extent = es_arena_alloc(line->arena, (size_t)(shot->count + 1) * n, sizeof(double));
    if (!shot->sightings || !shot->extent || line->atlas->arena->failed)
        return NULL;
    es_copy(shot->extent, line->setting->extent, n);
    for (int k = 0; k < shot->count; k++) {
        shot->sightings[k].x = shot->extent + (k + 1) * n;
        shot->margin += describe(n, &line->atlas->entries[order[k]], &shot->sightings[k]);
    }
    return shot;
}

double es_line_value(const es_line *line, double share)
{
    if (line->low > 0 && line->high > 200 * line->low)
        return line->low * pow(line->high / line->low, share);
    return (1 - share) * line->low + share * line->high;
}

double es_line_resolution(const es_line *line, double value)
{
    return 1e-13 * es_max(fabs(value), line->low > 0 ? 0 : 1e-4 * (line->high - line->low));
}

double es_sighting_gap(int n, const double *extent, const es_sighting *a, const es_sighting *b)
{
    double gap = 0;
    for (int i = 0; i < n; i++)
        gap = es_max(gap,
                     fabs(a->x[i] - b->x[i]) / (fabs(a->x[i]) + fabs(b->x[i]) + 1e-4 * extent[i]));
    return gap;
}

/* The order of equilibria may change from one snapshot to the next, so compare them as sets. */
static bool differ(const es_snapshot *a, const es_snapshot *b)
{
    uint64_t balance = 0;
    for (int side = 0; side < 2; side++) {
        const es_snapshot *shot = side ? a : b;
        for (int k = 0; k < shot->count; k++) {
            uint64_t mark = es_hash_word(shot->sightings[k].zeros, shot->sightings[k].repelling);
            balance += side ? mark : -mark;
        }
    }
    return a->valid && b->valid && balance != 0;
}

/* A real part that dips towards zero may cross it and come back between two values. */
static bool dips(const es_snapshot *before, const es_snapshot *shot)
{
    const es_snapshot *after = shot ? shot->next : NULL;
    if (!before || !after || !before->valid || !after->valid || differ(before, shot) ||
        differ(shot, after))
        return false;
    return shot->margin <= es_min(before->margin, after->margin) &&
           shot->margin < es_max(before->margin, after->margin) - 0.4;
}

/* Halves the cells that need it. Returns how many, or -1 when out of memory. */
static int refine(es_line *line, es_snapshot *first)
{
    int added = 0;
    bool dipped = false;
    for (es_snapshot *shot = first, *next; (next = shot->next); shot = next) {
        bool wanted = dipped || differ(shot, next);
        dipped = dips(shot, next);
        if (!(wanted || dipped) ||
            next->value - shot->value <= es_line_resolution(line, shot->value))
            continue;
        es_snapshot *middle = es_line_snapshot(line, (shot->value + next->value) / 2);
        if (!middle)
            return -1;
        middle->next = next;
        shot->next = middle;
        added++;
    }
    return added;
}

es_snapshot *es_line_scan(es_line *line)
{
    es_snapshot *first = NULL;
    for (int k = GRID; k >= 0; k--) {
        es_snapshot *shot = es_line_snapshot(line, es_line_value(line, (double)k / GRID));
        if (!shot)
            return NULL;
        shot->next = first;
        first = shot;
    }
    for (int total = GRID, added = 1; added > 0 && total < MAX_SNAPSHOTS; total += added)
        if ((added = refine(line, first)) < 0)
            return NULL;
    return first;
}
