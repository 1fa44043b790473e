/* The region's vertices by the double description method (Fukuda and Prodon 1996): the region is
 * the slice t = 1 of a cone in (x, t), which is cut by one constraint after another. */
#include "system/setting.h"

typedef struct {
    int width; /* states of the component, and t */
    int line_count, ray_count;
    double *lines, *rays;
    es_tight *tight;
    es_tight cut; /* the constraints applied so far */
} cone;

enum { RAY_ROOM = 2 * ES_MAX_VERTICES, SLICE_BIT = 127 };

/* A sum that is rounding beside its terms is zero, which keeps the method free of units. */
static double product(const double *plane, const double *ray, int width)
{
    double sum = 0, bulk = 0;
    for (int j = 0; j < width; j++) {
        sum += plane[j] * ray[j];
        bulk += fabs(plane[j] * ray[j]);
    }
    return fabs(sum) <= 1e-13 * bulk ? 0 : sum;
}

static void add_multiple(double *to, const double *from, double factor, const double *other,
                         int width)
{
    for (int j = 0; j < width; j++) {
        double sum = from[j] + factor * other[j];
        to[j] = fabs(sum) <= 1e-14 * fabs(from[j]) ? 0 : sum;
    }
}

/* If a line of the cone crosses the plane, half of it becomes a ray and the rest slides along it.
 */
static bool cut_line(cone *c, const double *plane, es_tight bit)
{
    int width = c->width, crossing = 0;
    double value = 0;
    for (; crossing < c->line_count; crossing++) {
        value = product(plane, &c->lines[crossing * width], width);
        if (value != 0)
            break;
    }
    if (value == 0)
        return false;
    double *fresh = &c->rays[c->ray_count * width];
    c->line_count--;
    for (int j = 0; j < width; j++) {
        fresh[j] = c->lines[crossing * width + j] / value;
        c->lines[crossing * width + j] = c->lines[c->line_count * width + j];
    }
    for (int k = 0; k < c->line_count + c->ray_count; k++) {
        double *other =
            k < c->ray_count ? &c->rays[k * width] : &c->lines[(k - c->ray_count) * width];
        double height = product(plane, other, width);
        if (height != 0)
            add_multiple(other, other, -height, fresh, width);
    }
    for (int k = 0; k < c->ray_count; k++)
        c->tight[k] |= bit;
    c->tight[c->ray_count++] = c->cut;
    return true;
}

static bool adjacent(const cone *c, int a, int b)
{
    es_tight shared = c->tight[a] & c->tight[b];
    for (int k = 0; k < c->ray_count; k++)
        if (k != a && k != b && (c->tight[k] & shared) == shared)
            return false;
    return true;
}

static bool cut_rays(cone *c, const double *plane, es_tight bit)
{
    int width = c->width, count = c->ray_count, kept = 0;
    double heights[RAY_ROOM];
    for (int k = 0; k < c->ray_count; k++)
        heights[k] = product(plane, &c->rays[k * width], width);
    for (int a = 0; a < c->ray_count; a++)
        for (int b = 0; b < c->ray_count && heights[a] < 0; b++) {
            if (heights[b] <= 0 || !adjacent(c, a, b))
                continue;
            if (count >= RAY_ROOM - ES_MAX_STATES)
                return false;
            add_multiple(&c->rays[count * width], &c->rays[a * width], -heights[a] / heights[b],
                         &c->rays[b * width], width);
            c->tight[count] = c->tight[a] & c->tight[b];
            heights[count++] = 0;
        }
    for (int k = 0; k < count; k++) {
        if (heights[k] < 0)
            continue;
        for (int j = 0; j < width; j++)
            c->rays[kept * width + j] = c->rays[k * width + j];
        c->tight[kept++] = c->tight[k] | (heights[k] == 0 ? bit : 0);
    }
    c->ray_count = kept;
    return true;
}

static es_region_fault unbounded(es_setting *setting, const es_component *component,
                                 const double *direction)
{
    for (int k = component->size - 1; k >= 0; k--)
        if (direction[k] != 0)
            setting->unbounded_state = component->states[k];
    return ES_REGION_UNBOUNDED;
}

static es_region_fault store_vertices(es_setting *setting, int index, const cone *c)
{
    const es_component *component = &setting->system->components[index];
    int n = setting->system->n, size = component->size, first = setting->first_vertex[index];
    if (c->line_count)
        return unbounded(setting, component, c->lines);
    if (first + c->ray_count > ES_MAX_VERTICES)
        return ES_REGION_TOO_INTRICATE;
    for (int v = 0; v < c->ray_count; v++) {
        const double *ray = &c->rays[v * c->width];
        if (ray[size] == 0)
            return unbounded(setting, component, ray);
        double *vertex = &setting->vertices[(first + v) * n];
        es_fill(vertex, 0, n);
        for (int k = 0; k < size; k++)
            vertex[component->states[k]] = ray[k] / ray[size] + 0.0;
        setting->tight[first + v] = c->tight[v];
    }
    setting->first_vertex[index + 1] = first + c->ray_count;
    return c->ray_count > size ? ES_REGION_OK : ES_REGION_EMPTY;
}

static es_region_fault find_vertices(es_setting *setting, int index)
{
    const es_component *component = &setting->system->components[index];
    int n = setting->system->n, size = component->size, width = size + 1;
    double *lines = setting->scratch->lines, plane[ES_MAX_STATES + 1];
    cone c = {width,
              size,
              1,
              lines,
              setting->scratch->rays,
              setting->scratch->tight,
              (es_tight)1 << SLICE_BIT};
    for (int j = 0; j < width; j++) {
        for (int k = 0; k < size; k++)
            lines[k * width + j] = k == j;
        c.rays[j] = j == size;
    }
    c.tight[0] = 0;
    for (int k = 0; k < component->constraint_count; k++) {
        int constraint = component->constraints[k];
        const double *row = &setting->planes[constraint * (n + 1)];
        for (int j = 0; j < size; j++)
            plane[j] = row[component->states[j]];
        plane[size] = row[n];
        es_tight bit = (es_tight)1 << constraint;
        if (!cut_line(&c, plane, bit) && !cut_rays(&c, plane, bit))
            return ES_REGION_TOO_INTRICATE;
        c.cut |= bit;
    }
    return store_vertices(setting, index, &c);
}

static void measure(es_setting *setting, int index)
{
    const es_component *component = &setting->system->components[index];
    int first = setting->first_vertex[index], end = setting->first_vertex[index + 1];
    for (int k = 0; k < component->size; k++) {
        int j = component->states[k];
        double low = INFINITY, high = -INFINITY, sum = 0;
        for (int v = first; v < end; v++) {
            double value = setting->vertices[v * setting->system->n + j];
            low = es_min(low, value);
            high = es_max(high, value);
            sum += value;
        }
        setting->low[j] = low;
        setting->high[j] = high;
        setting->extent[j] = high - low;
        setting->centre[j] = sum / (end - first);
    }
}

es_region_fault es_setting_load(es_setting *setting, const double *parameters)
{
    const es_system *system = setting->system;
    setting->parameters = parameters;
    es_evaluate(setting, &system->region_tape, NULL, setting->planes);
    if (!es_all_finite(setting->planes, system->region_tape.result_count))
        return ES_REGION_NOT_FINITE;
    for (int c = 0; c < system->component_count; c++) {
        es_region_fault fault = find_vertices(setting, c);
        if (fault != ES_REGION_OK)
            return fault;
        measure(setting, c);
    }
    for (int j = 0; j < system->n; j++)
        if (!(setting->extent[j] > 0 && setting->extent[j] < INFINITY))
            return ES_REGION_EMPTY;
    return ES_REGION_OK;
}
