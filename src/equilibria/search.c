/* Deflated Newton iterations from many starts, face by face. Unlike elimination it proves nothing
 * about what it does not find, so the ends of orbits are checked against its list. */
#include "equilibria/atlas.h"

enum { MAX_FACES = 256, MAX_SAMPLES = 2 };

static bool lies_on_face(const es_system *system, const double *x, uint32_t zero)
{
    for (int k = 0; k < system->siphon_count; k++)
        for (int i = 0; i < system->n; i++)
            if ((system->siphons[k] >> i & 1) && (x[i] == 0) != (zero >> i & 1))
                return false;
    return true;
}

/* Returns false once the face has shown a continuum, which more samples would not describe. */
static bool try_start(es_atlas *atlas, const es_setting *setting, const double *start,
                      uint32_t zero, bool deflated, bool *found)
{
    const double *known[ES_MAX_EQUILIBRIA];
    double x[ES_MAX_STATES];
    int known_count = 0, samples = 0, before = atlas->count;
    for (int k = 0; k < atlas->count; k++) {
        const es_equilibrium *e = &atlas->entries[k];
        if (!lies_on_face(setting->system, e->x, zero))
            continue;
        samples += !e->isolated;
        if (e->isolated && !e->singular && deflated)
            known[known_count++] = e->x;
    }
    es_copy(x, start, setting->system->n);
    if (samples < MAX_SAMPLES && (known_count || !deflated) &&
        es_newton(setting, x, zero, known, known_count))
        es_atlas_add(atlas, setting, x, false, false);
    *found = atlas->count > before;
    return samples < MAX_SAMPLES;
}

static void search_face(es_atlas *atlas, const es_setting *setting, const es_spread *spread,
                        uint32_t zero)
{
    int starts = 12 + 2 * (setting->system->n - __builtin_popcount(zero));
    for (int row = 0; row < starts; row++) {
        double start[ES_MAX_STATES];
        bool found;
        es_spread_point(spread, setting, row, start);
        if (!try_start(atlas, setting, start, zero, false, &found))
            return;
        /* From beside a new root, deflation leads to its twin in a fold. */
        if (found)
            for (int i = 0; i < setting->system->n; i++)
                start[i] = atlas->entries[atlas->count - 1].x[i] * (1 + 1e-3 * (i % 3 - 0.7));
        for (found = found || row % 4 < 2; found;)
            try_start(atlas, setting, start, zero, true, &found);
    }
}

void es_atlas_search(es_atlas *atlas, const es_setting *setting, const es_spread *spread,
                     uint32_t zero, uint32_t nonzero)
{
    const es_system *system = setting->system;
    uint32_t faces[MAX_FACES] = {zero}, everything = zero;
    int count = 1;
    atlas->searched = true;
    for (int k = 0; k < system->siphon_count; k++)
        everything |= system->siphons[k] & nonzero ? 0 : system->siphons[k];
    if (everything != zero)
        faces[count++] = everything;
    for (int face = 0; face < count; face++) {
        search_face(atlas, setting, spread, faces[face]);
        for (int k = 0; k < system->siphon_count && count < MAX_FACES; k++) {
            uint32_t smaller = faces[face] | system->siphons[k];
            bool fresh = !(smaller & nonzero);
            for (int other = 0; other < count; other++)
                fresh &= faces[other] != smaller;
            if (fresh)
                faces[count++] = smaller;
        }
    }
}
