#include "design/design.h"

#include "base/hash.h"
#include "design/permutation.h"
#include "design/quantile.h"
#include "design/random.h"
#include "design/sobol.h"
#include "expr/tape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    es_quantile quantile;
    uint64_t key;
    uint64_t stride; /* of a grid axis */
    es_permutation strata;
    es_sobol a, b; /* the columns of Saltelli's two matrices; a Sobol design uses the first */
} column;

struct es_design {
    const es_job *job;
    es_arena arena;
    column columns[ES_MAX_PARAMETERS];
    double fixed[ES_MAX_PARAMETERS];
    int derived_count; /* parameters that are formulas in the varied ones */
    int derived[ES_MAX_PARAMETERS];
    es_tape formulas;
};

static void prepare_columns(es_design *design)
{
    const es_job *job = design->job;
    uint64_t stride = 1;
    for (int i = job->varied_count - 1; i >= 0; i--) {
        column *c = &design->columns[i];
        /* Keyed by name, so that reordering parameters or fixing one leaves the others' draws. */
        const char *name = job->model->parameter_names[job->varied[i].parameter];
        c->key = es_random_bits(job->seed, ES_STREAM_KEY, es_hash_bytes(0, name, strlen(name)));
        c->quantile = es_quantile_prepare(&job->varied[i]);
        c->stride = stride;
        stride *= job->method == ES_GRID ? job->varied[i].points : 1;
        es_permutation_init(&c->strata, job->samples ? job->samples : 1, c->key);
        es_sobol_init(&c->a, i);
        es_sobol_init(&c->b, job->varied_count + i);
        es_sobol_scramble(&c->a, c->key);
        es_sobol_scramble(&c->b, ~c->key);
    }
}

static bool prepare_formulas(es_design *design)
{
    const es_job *job = design->job;
    const es_graph *graph = job->model->graph;
    es_node roots[ES_MAX_PARAMETERS] = {0};
    for (int i = 0; i < job->model->parameter_count; i++) {
        es_node_info info = graph->nodes[job->parameters[i]];
        design->fixed[i] = info.value;
        if (info.op != ES_OP_CONSTANT && !(info.op == ES_OP_PARAMETER && info.a == i)) {
            roots[design->derived_count] = job->parameters[i];
            design->derived[design->derived_count++] = i;
        }
    }
    return es_tape_build(&design->formulas, graph, roots, design->derived_count, &design->arena);
}

es_status es_design_create(const es_job *job, es_design **out, es_error *err)
{
    es_design *design = *out = calloc(1, sizeof *design);
    if (!design)
        return es_fail_memory(err);
    design->job = job;
    prepare_columns(design);
    if (prepare_formulas(design))
        return ES_OK;
    es_design_destroy(design);
    *out = NULL;
    return es_fail_memory(err);
}

void es_design_destroy(es_design *design)
{
    if (design)
        es_arena_free(&design->arena);
    free(design);
}

static double latin_position(const column *c, uint64_t sample)
{
    /* The margin keeps rounding, here and in the quantile, from crossing into the next stratum. */
    double size = (double)c->strata.size, margin = size * 0x1p-44;
    double within = es_hash_unit(es_random_bits(c->key, ES_STREAM_POINT, sample));
    double stratum = (double)es_permutation_apply(&c->strata, sample);
    return (stratum + (margin + within * (1 - 2 * margin))) / size;
}

/* A uniform or log-uniform axis runs from bound to bound; any other takes equal shares' middles. */
static double grid_position(const column *c, uint64_t sample)
{
    const es_varied *varied = c->quantile.varied;
    double index = (double)(sample / c->stride % varied->points), points = (double)varied->points;
    return varied->distribution <= ES_LOGUNIFORM ? index / (points - 1) : (index + 0.5) / points;
}

static double position(const es_design *design, int axis, uint64_t sample)
{
    const es_job *job = design->job;
    const column *c = &design->columns[axis];
    uint64_t block = (uint64_t)job->varied_count + 2;
    switch (job->method) {
    case ES_LHS: return latin_position(c, sample);
    case ES_GRID: return grid_position(c, sample);
    case ES_RANDOM: return es_hash_unit(es_random_bits(c->key, ES_STREAM_POINT, sample));
    case ES_SOBOL: return es_hash_unit(es_sobol_point(&c->a, sample));
    case ES_SALTELLI: {
        bool from_b = sample % block == (uint64_t)axis + 1 || sample % block == block - 1;
        return es_hash_unit(es_sobol_point(from_b ? &c->b : &c->a, sample / block));
    }
    default: return NAN; /* a table holds values, not positions */
    }
}

static void fill_varied(const es_design *design, uint64_t sample, double *row)
{
    const es_job *job = design->job;
    for (int i = 0; i < job->varied_count; i++) {
        const es_varied *varied = &job->varied[i];
        row[varied->parameter] =
            job->method == ES_TABLE
                ? varied->values[sample]
                : es_quantile_value(&design->columns[i].quantile, position(design, i, sample));
    }
}

bool es_design_fill(const es_design *design, uint64_t first, size_t count, double *parameters)
{
    size_t width = (size_t)design->job->model->parameter_count;
    double *work = malloc(((size_t)design->formulas.length + 1) * sizeof *work);
    if (!work)
        return false;
    for (size_t i = 0; i < count && width; i++) {
        double *row = parameters + i * width, derived[ES_MAX_PARAMETERS];
        memcpy(row, design->fixed, width * sizeof *row);
        fill_varied(design, first + i, row);
        if (design->derived_count)
            es_tape_evaluate(&design->formulas, &(es_inputs){.parameters = row}, work, derived);
        for (int k = 0; k < design->derived_count; k++)
            row[design->derived[k]] = isnan(derived[k]) ? NAN : derived[k];
    }
    free(work);
    return true;
}
