#include "claims/sampler.h"

#include "base/clones.h"
#include "base/hash.h"

#define EACH ES_EACH_IN_BATCH

static uint64_t draw(int a, int b, int c)
{
    return es_hash_word(es_hash_word((uint64_t)a, (uint64_t)b), (uint64_t)c);
}

/* Each point has its own scale, and a third each lie below, above and astride the centre. */
static void make_factors(es_points *factors, int batch)
{
    for (int k = 0; k < ES_BATCH; k++) {
        double scale = 3 * pow(10, -3.0 * (k % 4) / 3 * es_hash_unit(draw(batch, k, -1)));
        for (int i = 0; i < ES_MAX_STATES; i++) {
            double size = scale * (2 * es_hash_unit(draw(batch, k, i)) - 1);
            factors->x[i][k] = expm1(k % 3 == 2 ? size : copysign(size, k % 3 - 0.5));
        }
    }
}

void es_sampler_init(es_sampler *sampler, const es_spread *spread, es_arena *arena)
{
    *sampler =
        (es_sampler){.spread = spread,
                     .weights = es_arena_alloc(arena, (size_t)ES_REGION_BATCHES * ES_MAX_VERTICES,
                                               sizeof(es_batch)),
                     .points = es_arena_alloc(arena, ES_REGION_BATCHES, sizeof(es_points)),
                     .factors = es_arena_alloc(arena, ES_NEARBY_BATCHES, sizeof(es_points))};
    for (int batch = 0; sampler->factors && batch < ES_NEARBY_BATCHES; batch++)
        make_factors(&sampler->factors[batch], batch);
}

void es_sampler_start(es_sampler *sampler, const es_setting *setting)
{
    sampler->setting = setting;
    sampler->made = 0;
}

/* Whether a row that is no corner gives weight to vertex v of the `count` in a component. */
static bool in_support(int row, int component, int count, int v)
{
    int batch = row / ES_BATCH, edge = row / 2 + 5 * component;
    int first = edge % count,
        second = (first + 1 + edge / count % (count - 1 + (count == 1))) % count;
    if (batch < ES_BOUNDARY_BATCHES - 1)
        return v == first || (v == second && (component == 0 || draw(row, component, 0) % 2));
    return batch >= ES_BOUNDARY_BATCHES || v == first || draw(row, component, v) % 3 != 0;
}

static void make_weights(es_sampler *sampler)
{
    const es_setting *setting = sampler->setting;
    int components = setting->system->component_count, total = es_vertex_count(setting);
    double corners = 1;
    for (int c = 0; c < components; c++)
        corners *= setting->first_vertex[c + 1] - setting->first_vertex[c];
    for (int row = 0; row < ES_REGION_BATCHES * ES_BATCH; row++) {
        es_batch *weights = &sampler->weights[row / ES_BATCH * total];
        for (int c = 0, digits = row; c < components; c++) {
            int first = setting->first_vertex[c], count = setting->first_vertex[c + 1] - first;
            int corner =
                (corners <= 2 * ES_BATCH || c == 0 ? digits : (int)(draw(row, c, 1) >> 40)) % count;
            digits /= count;
            for (int v = 0; v < count; v++) {
                double weight = es_spread_weight(sampler->spread, row, first + v);
                /* Every fourth row comes twice as many decades near the boundary. */
                weight *= row % 4 == 3 ? weight : 1;
                if (row < es_min(corners, 2 * ES_BATCH))
                    weight = v == corner;
                else if (!in_support(row, c, count, v))
                    weight = 0;
                weights[first + v][row % ES_BATCH] = weight;
            }
        }
    }
    memcpy(sampler->first_vertex, setting->first_vertex, sizeof sampler->first_vertex);
}

/* A row with no weight on the vertices kept falls on the last of them. */
ES_CLONED static bool mix(const es_setting *setting, const es_batch *weights, int constraint,
                          es_points *points)
{
    const es_system *system = setting->system;
    for (int c = 0; c < system->component_count; c++) {
        const es_component *component = &system->components[c];
        bool cut = false;
        for (int k = 0; k < component->constraint_count; k++)
            cut |= component->constraints[k] == constraint;
        es_batch total = {0};
        int last = -1;
        for (int j = 0; j < component->size; j++)
            es_fill(points->x[component->states[j]], 0, ES_BATCH);
        for (int v = setting->first_vertex[c]; v < setting->first_vertex[c + 1]; v++) {
            if (cut && !(setting->tight[v] >> constraint & 1))
                continue;
            const double *restrict weight = weights[last = v];
            EACH total[k] += weight[k];
            for (int j = 0; j < component->size; j++) {
                double value = setting->vertices[v * system->n + component->states[j]];
                double *restrict x = points->x[component->states[j]];
                if (value != 0)
                    EACH x[k] += value * weight[k];
            }
        }
        if (last < 0)
            return false;
        for (int j = 0; j < component->size; j++) {
            double *restrict x = points->x[component->states[j]];
            double value = setting->vertices[last * system->n + component->states[j]];
            EACH x[k] = (x[k] + value * (total[k] == 0)) / (total[k] + (total[k] == 0));
        }
    }
    return true;
}

bool es_sampler_facet(es_sampler *sampler, int batch, int constraint, es_points *points)
{
    const es_setting *setting = sampler->setting;
    if (memcmp(sampler->first_vertex, setting->first_vertex,
               (1 + (size_t)setting->system->component_count) * sizeof(int)) != 0)
        make_weights(sampler);
    return mix(setting, (const es_batch *)&sampler->weights[batch * es_vertex_count(setting)],
               constraint, points);
}

const es_points *es_sampler_region(es_sampler *sampler, int batch)
{
    if (!(sampler->made >> batch & 1))
        es_sampler_facet(sampler, batch, -1, &sampler->points[batch]);
    sampler->made |= 1U << batch;
    return &sampler->points[batch];
}

static inline __attribute__((always_inline)) void find_slack(int n, const double *plane,
                                                             const es_points *points,
                                                             double *restrict slack,
                                                             double *restrict bulk)
{
    EACH
    {
        slack[k] = plane[n];
        bulk[k] = fabs(plane[n]);
    }
    for (int i = 0; i < n; i++)
        if (plane[i] != 0)
            EACH
            {
                slack[k] += plane[i] * points->x[i][k];
                bulk[k] += fabs(plane[i] * points->x[i][k]);
            }
}

/* Moves each state in proportion to its room, so that small states stay small. */
static inline __attribute__((always_inline)) void
project(const es_setting *setting, const double *plane, bool always, es_points *points)
{
    int n = setting->system->n;
    es_batch slack, bulk, pull = {0};
    find_slack(n, plane, points, slack, bulk);
    for (int i = 0; i < n; i++) {
        double low = setting->low[i], size = fabs(plane[i]);
        EACH pull[k] += size * (points->x[i][k] - low);
    }
    double most = always ? INFINITY : 0;
    EACH slack[k] = es_min(slack[k], most) / (pull[k] + 1e-300);
    for (int i = 0; i < n; i++) {
        double low = setting->low[i], sign = (plane[i] > 0) - (plane[i] < 0);
        EACH points->x[i][k] -= sign * (points->x[i][k] - low) * slack[k];
    }
}

ES_CLONED void es_sampler_around(const es_sampler *sampler, const double *centre, int batch,
                                 double reach, int facet, es_points *points)
{
    const es_setting *setting = sampler->setting;
    const es_system *system = setting->system;
    int n = system->n;
    for (int i = 0; i < n; i++) {
        double size = reach * es_size_near(setting, centre, i) * (centre[i] == 0 ? 0.01 : 1);
        double middle = centre[i], low = setting->low[i], high = setting->high[i];
        const double *restrict factors = sampler->factors[batch].x[i];
        double *restrict x = points->x[i];
        EACH x[k] = es_min(es_max(middle + size * factors[k], low), high);
    }
    for (int c = 0; c <= system->constraint_count; c++) {
        int constraint = c < system->constraint_count ? c : facet;
        if (constraint >= 0 && (c != facet) &&
            (constraint == facet || system->graph->nodes[system->slacks[c]].op != ES_OP_STATE))
            project(setting, &setting->planes[constraint * (n + 1)], constraint == facet, points);
    }
    es_batch worst = {0}, slack, bulk;
    for (int c = 0; c < system->constraint_count; c++) {

        find_slack(n, &setting->planes[c * (n + 1)], points, slack, bulk);
        double side = c == facet;
        EACH worst[k] = es_max(worst[k], es_max(-slack[k], side * slack[k]) - 4e-16 * bulk[k]);
    }
    for (int i = 0; i < n; i++) {
        double middle = centre[i], *restrict x = points->x[i];
        EACH x[k] = worst[k] > 0 ? middle : x[k];
    }
}
