#include "bifurcation/diagram.h"

/* A change is judged from this many resolutions away, where rounding no longer blurs it. */
#define STAND_OFF 1e3
/* At that distance the equilibria that take part are closer than this. */
#define TOGETHER 2e-3

/* The sightings on each side of a change that lie together. */
typedef struct {
    int counts[2];
    const es_sighting *members[2][ES_MAX_EQUILIBRIA];
} cluster;

/* The member with the most zeros lies on a face, and so goes on through the crossing. */
static const es_sighting *most_on_face(const cluster *c, int side)
{
    const es_sighting *best = c->members[side][0];
    for (int k = 1; k < c->counts[side]; k++)
        if (__builtin_popcount(c->members[side][k]->zeros) > __builtin_popcount(best->zeros))
            best = c->members[side][k];
    return best;
}

static void add_mean(int n, const es_sighting *const *members, int count, double weight, double *x)
{
    for (int k = 0; k < count; k++)
        for (int i = 0; i < n; i++)
            x[i] += weight / count * members[k]->x[i];
}

/* Returns false if nothing happens to this cluster. */
static bool name_change(int n, const double *extent, const cluster *c, es_bifurcation *point,
                        double *x)
{
    int more = c->counts[1] > c->counts[0], most = c->counts[more], least = c->counts[!more];
    es_fill(x, 0, n);
    if (least == 0) {
        point->kind = ES_FOLD;
        add_mean(n, c->members[more], most, 1, x);
        return most == 2;
    }
    const es_sighting *lone = most_on_face(c, !more), *other = most_on_face(c, more);
    add_mean(n, &lone, 1, 1, x);
    if (most == 1 || lone->zeros) {
        es_fill(x, 0, n);
        add_mean(n, (const es_sighting *[]){lone, other}, 2, 1, x);
    }
    point->kind = most == least + 2 ? ES_PITCHFORK : ES_TRANSCRITICAL;
    if (most == 1) {
        point->omega = lone->omega > 0 ? lone->omega : NAN;
        point->kind = lone->omega > 0 ? ES_HOPF : ES_TRANSCRITICAL;
        return lone->repelling != other->repelling;
    }
    if (most == least)
        return es_sighting_gap(n, extent, c->members[0][0], c->members[0][1]) < 1e-6;
    if (most == least + 1)
        point->direction =
            (other->repelling > lone->repelling) - (other->repelling < lone->repelling);
    return true;
}

static void gather(int n, const double *extent, es_snapshot *const *sides, const es_sighting *seed,
                   cluster *c)
{
    for (int side = 0; side < 2; side++) {
        c->counts[side] = 0;
        for (int k = 0; k < sides[side]->count; k++) {
            es_sighting *sighting = &sides[side]->sightings[k];
            if (sighting->branch < 0 && es_sighting_gap(n, extent, seed, sighting) < TOGETHER) {
                sighting->branch = 0;
                c->members[side][c->counts[side]++] = sighting;
            }
        }
    }
}

/* Appends the points at `value` to the list that ends at *tail. */
static bool examine(es_line *line, const es_hopf_forms *forms, double value, es_bifurcation ***tail)
{
    int n = line->setting->system->n;
    double offset = STAND_OFF * es_line_resolution(line, value);
    es_snapshot *sides[2] = {es_line_snapshot(line, value - offset),
                             es_line_snapshot(line, value + offset)};
    if (!sides[0] || !sides[1])
        return false;
    if (!sides[0]->valid || !sides[1]->valid || !es_line_move(line, value))
        return true;
    for (int k = 0; k < sides[0]->count + sides[1]->count; k++) {
        int side = k >= sides[0]->count;
        const es_sighting *seed = &sides[side]->sightings[k - side * sides[0]->count];
        es_bifurcation found = {.value = value, .omega = NAN, .l1 = NAN};
        double x[ES_MAX_STATES];
        cluster c;
        if (seed->branch >= 0)
            continue;
        gather(n, sides[0]->extent, sides, seed, &c);
        if (!name_change(n, sides[0]->extent, &c, &found, x))
            continue;
        if (found.kind == ES_HOPF)
            found.l1 = es_first_lyapunov_coefficient(forms, line->setting, x, &found.omega);
        es_lift(line->setting, x, found.state);
        if (!(**tail = es_arena_alloc(line->arena, 1, sizeof found)))
            return false;
        ***tail = found;
        *tail = &(**tail)->next;
    }
    return true;
}

/* Each run of cells at the finest spacing encloses one change. */
static bool find_points(es_diagram *diagram, es_line *line, const es_hopf_forms *forms)
{
    es_bifurcation **tail = &diagram->points;
    double last = -INFINITY;
    for (const es_snapshot *shot = diagram->snapshots; shot->next; shot = shot->next) {
        double resolution = es_line_resolution(line, shot->value);
        if (shot->next->value - shot->value > resolution ||
            shot->value - last < STAND_OFF / 2 * resolution)
            continue;
        last = shot->next->value;
        if (!examine(line, forms, last, &tail))
            return false;
    }
    return true;
}

/* Joins the nearest pairs first, and never across faces while the same face is on offer. */
static void continue_branches(int n, const es_snapshot *before, es_snapshot *shot)
{
    bool taken[ES_MAX_EQUILIBRIA] = {false};
    for (;;) {
        double best = before->count == shot->count ? INFINITY : 0.5;
        int from = -1, to = -1;
        for (int a = 0; a < before->count; a++)
            for (int b = 0; b < shot->count && !taken[a]; b++) {
                const es_sighting *old = &before->sightings[a], *new = &shot->sightings[b];
                double gap =
                    es_sighting_gap(n, shot->extent, old, new) + (old->zeros != new->zeros);
                gap *= old->repelling == new->repelling ? 1 : 2;
                if (new->branch < 0 && gap < best) {
                    best = gap;
                    from = a;
                    to = b;
                }
            }
        if (from < 0)
            return;
        taken[from] = true;
        shot->sightings[to].branch = before->sightings[from].branch;
    }
}

/* Snapshots inside the blur of a change would give slivers of branches, and add nothing to see. */
static void drop_crowded(es_diagram *diagram, const es_line *line)
{
    double previous = -INFINITY;
    for (es_snapshot **link = &diagram->snapshots; *link;) {
        es_snapshot *shot = *link;
        double room =
            es_min(shot->value - previous, shot->next ? shot->next->value - shot->value : INFINITY);
        previous = shot->value;
        if (room < 1e4 * es_line_resolution(line, shot->value) && link != &diagram->snapshots &&
            shot->next)
            *link = shot->next;
        else
            link = &shot->next;
    }
}

bool es_diagram_build(es_diagram *diagram, es_line *line, const es_hopf_forms *forms)
{
    *diagram = (es_diagram){.snapshots = es_line_scan(line)};
    if (!diagram->snapshots || !find_points(diagram, line, forms))
        return false;
    drop_crowded(diagram, line);
    for (es_snapshot *shot = diagram->snapshots, *before = NULL; shot; shot = shot->next) {
        if (before)
            continue_branches(line->setting->system->n, before, shot);
        for (int k = 0; k < shot->count; k++)
            if (shot->sightings[k].branch < 0)
                shot->sightings[k].branch = diagram->branch_count++;
        before = shot;
    }
    return true;
}
