#include "claims/probes.h"

#include "base/clones.h"

/* A score within this of zero may be rounding. */
#define NOISE 1e-15

/* The search for a state at which a condition fails. */
typedef struct {
    es_prober *prober;
    const es_probe *probe, *from;
    double *offending;
    double best, best_state[ES_MAX_STATES]; /* the nearest miss */
    bool defined, unknown;
    bool trusts_ties;
} hunt;

void es_prober_init(es_prober *prober, const es_system *system, const es_spread *spread,
                    es_arena *arena)
{
    *prober =
        (es_prober){.work = es_arena_alloc(arena, 2 * (size_t)system->longest_tape, sizeof(double)),
                    .spare = es_arena_alloc(arena, 1, sizeof(es_points)),
                    .gathered = es_arena_alloc(arena, ES_FROM_BATCHES, sizeof(es_points))};
    es_sampler_init(&prober->sampler, spread, arena);
}

void es_prober_start(es_prober *prober, const es_setting *setting, const es_atlas *atlas,
                     const double *facts, const double *fact_errors)
{
    es_sampler_start(&prober->sampler, setting);
    prober->atlas = atlas;
    prober->inputs =
        (es_inputs){.parameters = setting->parameters, .facts = facts, .fact_errors = fact_errors};
    prober->gathered_for = NULL;
}

double es_prober_check(const es_prober *prober, const es_probe *probe, const double *x)
{
    es_inputs inputs = prober->inputs;
    double value, error;
    inputs.states = x;
    es_tape_evaluate_bounded(&probe->check, &inputs, prober->work, &value, &error);
    return value;
}

static void begin_scores(const es_prober *prober, const es_probe *probe)
{
    es_tape_begin_batches(&probe->score, &prober->inputs,
                          (es_batch *)prober->sampler.setting->scratch->work);
}

static const double *scores(const es_prober *prober, const es_probe *probe, const es_points *points)
{
    es_batch *work = (es_batch *)prober->sampler.setting->scratch->work;
    es_tape_evaluate_batch(&probe->score, points->x[0], work);
    return work[probe->score.results[0]];
}

static void gather_from(es_prober *prober, const es_points *points, int most)
{
    const es_probe *from = prober->gathered_for;
    const double *score = scores(prober, from, points);
    int n = prober->sampler.setting->system->n;
    for (int k = 0; k < ES_BATCH && prober->gathered_count < most; k++) {
        double x[ES_MAX_STATES];
        if (!(score[k] <= 1e-8))
            continue;
        es_points_get(points, n, k, x);
        if (score[k] > -1e-12 && es_prober_check(prober, from, x) != 1)
            continue;
        int at = prober->gathered_count++;
        es_points_set(&prober->gathered[at / ES_BATCH], n, at % ES_BATCH, x);
    }
}

/* A condition may pick a sliver beside an equilibrium, which points of the whole region miss. */
void es_prober_gather(es_prober *prober, const es_probe *from)
{
    enum { ROOM = ES_FROM_BATCHES * ES_BATCH, ENOUGH = 12 };
    if (prober->gathered_for == from)
        return;
    const es_atlas *atlas = prober->atlas;
    int n = prober->sampler.setting->system->n;
    prober->gathered_for = from;
    prober->gathered_count = 0;
    begin_scores(prober, from);
    for (int batch = ES_BOUNDARY_BATCHES; batch < ES_REGION_BATCHES; batch++)
        gather_from(prober, es_sampler_region(&prober->sampler, batch), ROOM / 2);
    for (int batch = 0; batch < ES_NEARBY_BATCHES && prober->gathered_count < ENOUGH; batch++)
        for (int k = 0; k < atlas->count; k++) {
            const es_equilibrium *e = &atlas->entries[k];
            if (!e->inside || (batch > 0 && e->tight && e->infection == 0))
                continue;
            es_sampler_around(&prober->sampler, e->x, batch, 1, -1, prober->spare);
            gather_from(prober, prober->spare, ROOM / 2);
        }
    prober->interior_count = prober->gathered_count;
    for (int batch = 0; batch < ES_BOUNDARY_BATCHES; batch++)
        gather_from(prober, es_sampler_region(&prober->sampler, batch), ROOM);
    double first[ES_MAX_STATES];
    es_points_get(prober->gathered, n, 0, first);
    for (int at = prober->gathered_count; at % ES_BATCH; at++)
        es_points_set(&prober->gathered[at / ES_BATCH], n, at % ES_BATCH, first);
}

/* Two sides that meet on a face stay within rounding of each other for some way from it. A tie
 * there says nothing against a strict inequality, unless it is at an equilibrium. */
static bool is_tie_near_face(const hunt *h, const double *x)
{
    const es_prober *prober = h->prober;
    const es_setting *setting = prober->sampler.setting;
    bool near = false;
    for (int i = 0; i < setting->system->n; i++)
        near |= x[i] > setting->low[i] && x[i] - setting->low[i] < 1e-2 * setting->extent[i];
    for (int k = 0; k < prober->atlas->count && near; k++) {
        bool same = true;
        for (int i = 0; i < setting->system->n; i++)
            same &= x[i] == prober->atlas->entries[k].x[i];
        near = !same;
    }
    if (!near)
        return false;
    es_inputs inputs = prober->inputs;
    double score, error;
    inputs.states = x;
    es_tape_evaluate_bounded(&h->probe->score, &inputs, prober->work, &score, &error);
    return es_is_rounding(score, error);
}

static bool fails_at(hunt *h, const double *x, bool interior)
{
    if (h->from && es_prober_check(h->prober, h->from, x) != 1)
        return false;
    double value = es_prober_check(h->prober, h->probe, x);
    if (value == 0 && h->probe->strict && !h->trusts_ties && is_tie_near_face(h, x))
        return false;
    h->defined |= !isnan(value);
    h->unknown |= isnan(value) && interior;
    if (value == 0)
        es_copy(h->offending, x, h->prober->sampler.setting->system->n);
    return value == 0;
}

/* The highest score, with NaN counted as infinite, and the highest that is clearly negative. */
ES_CLONED static void survey(const double *score, double *highest, double *nearest)
{
    enum { COLUMNS = 4 };
    es_batch all, clear;
    ES_EACH_IN_BATCH all[k] = es_min(score[k], INFINITY);
    ES_EACH_IN_BATCH clear[k] = score[k] < -1e-12 ? score[k] : -INFINITY;
    for (int row = COLUMNS; row < ES_BATCH; row += COLUMNS)
        for (int k = 0; k < COLUMNS; k++) {
            all[k] = es_max(all[k], all[row + k]);
            clear[k] = es_max(clear[k], clear[row + k]);
        }
    *highest = es_max(es_max(all[0], all[1]), es_max(all[2], all[3]));
    *nearest = es_max(es_max(clear[0], clear[1]), es_max(clear[2], clear[3]));
}

/* A condition may be undefined on the boundary, as logarithms are, but not in the `interior`. */
static bool fails_among(hunt *h, const es_points *points, bool interior, bool leads)
{
    const double *score = scores(h->prober, h->probe, points);
    int n = h->prober->sampler.setting->system->n, best = 0, worst = 0;
    double bar = h->probe->strict ? -NOISE : NOISE, x[ES_MAX_STATES];
    double highest, nearest;
    survey(score, &highest, &nearest);
    bool suspect = !(highest < bar);
    h->defined |= !suspect;
    if (leads && nearest > h->best) {
        while (score[best] != nearest)
            best++;
        h->best = nearest;
        es_points_get(points, n, best, h->best_state);
    }
    /* The clearest failure first: it makes the best witness. */
    for (int k = 0; k < ES_BATCH && suspect; k++)
        worst = score[k] > score[worst] || isnan(score[worst]) ? k : worst;
    for (int turn = 0; turn < ES_BATCH && suspect; turn++) {
        int k = (worst + turn) % ES_BATCH;
        h->defined |= score[k] < bar;
        if (score[k] < bar || (isnan(score[k]) && h->defined && (!interior || h->unknown)))
            continue;
        es_points_get(points, n, k, x);
        if (fails_at(h, x, interior))
            return true;
    }
    return false;
}

static bool fails_in_region(hunt *h)
{
    es_prober *prober = h->prober;
    for (int batch = 0; batch < ES_REGION_BATCHES; batch++)
        if (fails_among(h, es_sampler_region(&prober->sampler, batch), batch >= ES_BOUNDARY_BATCHES,
                        true))
            return true;
    for (int k = 0; k < prober->atlas->count; k++) {
        if (!prober->atlas->entries[k].inside)
            continue;
        es_sampler_around(&prober->sampler, prober->atlas->entries[k].x, 0, 1, -1, prober->spare);
        es_points_set(prober->spare, prober->sampler.setting->system->n, ES_BATCH - 1,
                      prober->atlas->entries[k].x);
        if (fails_among(h, prober->spare, false, false))
            return true;
    }
    return false;
}

static bool fails_on_facet(hunt *h)
{
    static const int batches[] = {0, ES_BOUNDARY_BATCHES - 1, ES_BOUNDARY_BATCHES};
    for (int k = 0; k < 3; k++) {
        if (!es_sampler_facet(&h->prober->sampler, batches[k], h->probe->facet, h->prober->spare)) {
            h->defined = true; /* a redundant constraint */
            return false;
        }
        if (fails_among(h, h->prober->spare, false, true))
            return true;
    }
    return false;
}

static bool fails_where_gathered(hunt *h)
{
    for (int batch = 0; batch * ES_BATCH < h->prober->gathered_count; batch++)
        if (fails_among(h, &h->prober->gathered[batch], false, true))
            return true;
    return false;
}

/* Closes in on the nearest miss, for a failure may hide in a narrow pocket between the points. */
static bool fails_near_best(hunt *h)
{
    enum { MAX_ROUNDS = 24 };
    const es_setting *setting = h->prober->sampler.setting;
    /* At -1 nothing cancels, so nothing is near to changing sign. */
    if (h->best < -1 + 1e-13)
        return false;
    double reach = 0.2, centre[ES_MAX_STATES];
    for (int round = 0, failures = 0; round < MAX_ROUNDS && failures < 2; round++) {
        double before = h->best;
        es_copy(centre, h->best_state, setting->system->n);
        es_sampler_around(&h->prober->sampler, centre, round % ES_NEARBY_BATCHES, reach,
                          h->probe->facet, h->prober->spare);
        if (fails_among(h, h->prober->spare, false, true))
            return true;
        /* Progress counts from either end of the scale, but creeping up to a tie is none. */
        bool progress =
            1 + h->best > 1.2 * (1 + before) || (h->best > 0.5 * before && before < -1e-3);
        failures = progress ? 0 : failures + 1;
        double moved = 0;
        for (int i = 0; i < setting->system->n; i++)
            moved = es_max(moved,
                           fabs(h->best_state[i] - centre[i]) / es_size_near(setting, centre, i));
        reach = moved > 0 ? es_min(moved, 0.5) : reach / 8;
    }
    return false;
}

/* Most facets take a plainly positive inflow, which intervals prove without a sample. */
static bool inflow_is_evident(const es_prober *prober, const es_probe *probe)
{
    const es_setting *setting = prober->sampler.setting;
    es_interval box[ES_MAX_STATES], inflow;
    for (int i = 0; i < setting->system->n; i++)
        box[i] = (es_interval){setting->low[i], setting->high[i]};
    es_tape_enclose(&probe->inflow, setting->parameters, box, prober->work, &inflow);
    return inflow.low >= 0;
}

static double try_probe(es_prober *prober, const es_probe *probe, const es_probe *from,
                        double *offending)
{
    if (probe->facet >= 0 && inflow_is_evident(prober, probe))
        return 1;
    hunt h = {
        .prober = prober, .probe = probe, .from = from, .offending = offending, .best = -INFINITY};
    if (from)
        es_prober_gather(prober, from);
    begin_scores(prober, probe);
    bool failed;
    if (probe->facet >= 0)
        failed = fails_on_facet(&h);
    else
        failed = from ? fails_where_gathered(&h) : fails_in_region(&h);
    if (failed || fails_near_best(&h))
        return 0;
    return h.defined && !h.unknown ? 1 : NAN;
}

/* If the symmetric matrix is not positive definite, tries the line on which its form is not
 * positive: near the equilibrium, failure can lie in a cone too thin for any sample. */
static bool fails_along_weak_axis(hunt *h, const es_equilibrium *e, double *matrix)
{
    const es_setting *setting = h->prober->sampler.setting;
    int n = setting->system->n, weak = es_dense_factor_symmetric(n, matrix, 1e-12);
    double axis[ES_MAX_STATES] = {0}, x[ES_MAX_STATES], length = 0;
    if (weak == n)
        return false;
    axis[weak] = 1;
    for (int i = weak; i >= 0; i--) {
        for (int j = i + 1; j <= weak; j++)
            axis[i] -= matrix[j * n + i] * axis[j];
        length = es_max(length, fabs(axis[i]) / es_size_near(setting, e->x, i));
    }
    static const double distances[] = {0.1, -0.1, 3e-3, -3e-3, 1e-4, -1e-4};
    for (int k = 0; k < 6; k++) {
        for (int i = 0; i < n; i++)
            x[i] = e->x[i] + distances[k] / length * axis[i];
        if (es_region_contains(setting, x, NULL, NULL) && fails_at(h, x, false))
            return true;
    }
    return false;
}

static bool lyapunov_fails_locally(es_prober *prober, const es_question *question,
                                   const es_probe *from, const es_equilibrium *e, double *offending)
{
    int n = prober->sampler.setting->system->n;
    double hessian[ES_MAX_ENTRIES], decline[ES_MAX_ENTRIES];
    es_inputs inputs = prober->inputs;
    inputs.states = e->x;
    es_tape_evaluate(&question->hessian, &inputs, prober->work, hessian);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            decline[i * n + j] = 0;
            for (int k = 0; k < n; k++)
                decline[i * n + j] -= hessian[i * n + k] * e->jacobian[k * n + j] +
                                      hessian[j * n + k] * e->jacobian[k * n + i];
        }
    hunt falling = {.prober = prober, .probe = &question->probes[0], .from = from};
    hunt lowest = {
        .prober = prober, .probe = &question->probes[1], .from = from, .trusts_ties = true};
    falling.offending = lowest.offending = offending;
    return fails_along_weak_axis(&falling, e, decline) ||
           fails_along_weak_axis(&lowest, e, hessian);
}

double es_prober_answer(es_prober *prober, const es_question *question, const es_probe *from,
                        const es_equilibrium *e, double *offending)
{
    int n = prober->sampler.setting->system->n;
    es_fill(offending, NAN, n);
    if (question->fact.kind == ES_FACT_DULAC) {
        /* Exactly one sign must be absent. Of two offending states, either shows the change. */
        double never_positive = try_probe(prober, &question->probes[0], from, offending);
        double never_negative = try_probe(prober, &question->probes[1], from, offending);
        return es_op_apply(ES_OP_NE, never_positive, never_negative);
    }
    if (question->fact.kind == ES_FACT_LYAPUNOV && !e)
        return 0;
    double answer = 1;
    for (int k = 0; k < question->probe_count && answer != 0; k++)
        answer = es_op_apply(ES_OP_AND, answer,
                             try_probe(prober, &question->probes[k], from, offending));
    if (answer != 0 && e && lyapunov_fails_locally(prober, question, from, e, offending))
        return 0;
    return answer;
}
