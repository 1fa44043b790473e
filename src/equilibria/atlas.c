#include "equilibria/atlas.h"

#include "equilibria/roots.h"

int es_atlas_add(es_atlas *atlas, const es_setting *setting, const double *x, bool tangent,
                 bool anywhere)
{
    int n = setting->system->n;
    es_equilibrium *e = &atlas->entries[atlas->count];
    if (atlas->ready == atlas->count) {
        es_equilibrium_init(e, n, atlas->arena);
        if (atlas->arena->failed)
            return -1;
        atlas->ready++;
    }
    es_copy(e->x, x, n);
    if (!es_equilibrium_polish(setting, e, tangent) || !(e->inside || anywhere))
        return -1;
    for (int k = 0; k < atlas->count; k++)
        if (es_equilibria_coincide(n, e, &atlas->entries[k]))
            return k;
    es_equilibrium_classify(setting, e, tangent);
    atlas->continuum |= !e->isolated;
    if (atlas->count < ES_MAX_EQUILIBRIA)
        return atlas->count++;
    atlas->overfull |= e->isolated;
    return -1;
}

static void add_from_chart(es_atlas *atlas, const es_setting *setting, const es_chart *chart,
                           double unknown, bool tangent)
{
    double at[ES_MAX_STATES], x[ES_MAX_STATES], errors[ES_MAX_STATES];
    at[chart->unknown] = unknown;
    es_evaluate_bounded(setting, &chart->states, at, NULL, x, errors);
    for (int i = 0; i < setting->system->n; i++) {
        /* 0/0 with rounding on both sides belongs to another chart. */
        if (!(errors[i] < 1e-3 * setting->extent[i]))
            return;
        if (es_is_rounding(x[i], errors[i]))
            x[i] = 0;
        double margin = 1e-6 * setting->extent[i];
        if (!(x[i] >= setting->low[i] - margin && x[i] <= setting->high[i] + margin) ||
            (x[i] == 0 && (chart->nonzero >> i & 1)) ||
            (x[i] < 0 && (setting->system->nonnegative >> i & 1)))
            return;
    }
    es_atlas_add(atlas, setting, x, tangent, false);
}

/* Returns false if the chart does not hold for these parameters. */
static bool read_chart(es_atlas *atlas, const es_setting *setting, const es_chart *chart)
{
    double values[ES_MAX_GUARDS + ES_MAX_DEGREE + 1], errors[ES_MAX_GUARDS + ES_MAX_DEGREE + 1];
    if (chart->kind == ES_CHART_SEARCH)
        return false;
    es_evaluate_bounded(setting, &chart->setup, NULL, NULL, values, errors);
    if (!es_all_finite(values, chart->setup.result_count))
        return false;
    for (int k = 0; k < chart->guard_count; k++)
        if (fabs(values[k]) <= 1e4 * errors[k])
            return false;
    if (chart->kind == ES_CHART_POINT)
        add_from_chart(atlas, setting, chart, 0, false);
    if (chart->kind == ES_CHART_POINT || chart->kind == ES_CHART_EMPTY)
        return true;

    int i = chart->unknown;
    double margin = 1e-9 * setting->extent[i];
    es_interval range = {setting->low[i] - (setting->low[i] == 0 ? 0 : margin),
                         setting->high[i] + margin};
    es_roots roots;
    bool complete =
        chart->kind == ES_CHART_CURVE
            ? es_curve_roots(setting, chart, range, &roots)
            : es_polynomial_roots(values + chart->guard_count, errors + chart->guard_count,
                                  chart->degree, range, &roots);
    for (int k = 0; k < roots.count && complete; k++)
        add_from_chart(atlas, setting, chart, roots.values[k], roots.tangent[k]);
    return complete;
}

void es_atlas_fill(es_atlas *atlas, const es_setting *setting, const es_charts *charts,
                   const es_spread *spread)
{
    atlas->count = 0;
    atlas->continuum = atlas->searched = atlas->overfull = false;
    int failed[ES_MAX_CHARTS], failed_count = 0;
    for (int k = 0; k < charts->count; k++)
        if (!read_chart(atlas, setting, &charts->charts[k]))
            failed[failed_count++] = k;
    for (int k = 0; k < failed_count; k++)
        es_atlas_search(atlas, setting, spread, charts->charts[failed[k]].zero,
                        charts->charts[failed[k]].nonzero);
}

static bool comes_before(int n, const es_equilibrium *a, const es_equilibrium *b)
{
    if (fabs(a->infection - b->infection) > 1e-11 * a->infection)
        return a->infection < b->infection;
    for (int i = 0; i < n; i++)
        if (fabs(a->x[i] - b->x[i]) > 1e-11 * fabs(a->x[i]))
            return a->x[i] < b->x[i];
    return false;
}

int es_atlas_order(const es_atlas *atlas, int n, bool samples, int *order)
{
    int count = 0;
    for (int k = 0; k < atlas->count; k++) {
        const es_equilibrium *e = &atlas->entries[k];
        if (!e->inside || !(e->isolated || samples))
            continue;
        int at = count++;
        for (; at > 0 && comes_before(n, e, &atlas->entries[order[at - 1]]); at--)
            order[at] = order[at - 1];
        order[at] = k;
    }
    return count;
}
