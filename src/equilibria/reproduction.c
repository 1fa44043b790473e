#include "equilibria/reproduction.h"

#include "expr/calculus.h"

void es_generation_build(es_generation *generation, es_system *system)
{
    const es_model *model = system->model;
    int size = generation->size = __builtin_popcount(system->infected), count = 0;
    es_node terms[2 * ES_MAX_STATES], column[2 * ES_MAX_STATES], entries[2 * ES_MAX_ENTRIES];
    es_node stated[ES_MAX_STATES];
    for (int i = 0; i < system->n; i++) {
        int state = system->model_state[i];
        if (model->has_disease_free)
            stated[i] = es_system_adopt(system, model->disease_free[state]);
        if (!(system->infected >> i & 1))
            continue;
        terms[count] = es_system_adopt(system, model->infections[state]);
        terms[size + count] = es_difference(system->graph, terms[count], system->rates[i]);
        count++;
    }
    for (int i = 0, j = 0; i < system->n; i++) {
        if (!(system->infected >> i & 1))
            continue;
        es_differentiate(system->graph, terms, 2 * size, es_leaf(system->graph, ES_OP_STATE, i),
                         column);
        for (int row = 0; row < 2 * size; row++)
            entries[row * size + j] = column[row];
        j++;
    }
    es_system_tape(system, &generation->matrices, entries, 2 * size * size);
    es_system_tape(system, &generation->stated, stated, model->has_disease_free ? system->n : 0);
}

static double radius_at(const es_generation *generation, const es_setting *setting, const double *x)
{
    int size = generation->size, entries = size * size;
    double matrices[2 * ES_MAX_ENTRIES], errors[2 * ES_MAX_ENTRIES], product[ES_MAX_ENTRIES];
    double *births = matrices, *transfers = matrices + entries;
    es_eigenvalue values[ES_MAX_STATES];
    es_evaluate_bounded(setting, &generation->matrices, x, NULL, matrices, errors);
    if (!es_all_finite(matrices, 2 * entries))
        es_take_limits(setting, &generation->matrices, x, matrices, errors);
    if (!es_all_finite(matrices, 2 * entries))
        return NAN;
    for (int k = 0; k < entries; k++) {
        product[k] = births[k] - transfers[k];
        errors[k] += errors[entries + k];
    }
    if (!es_dense_invert(size, transfers))
        return NAN;
    if (es_spectrum(size, product, errors, values) && values[0].re == 0)
        return 1;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            product[i * size + j] = 0;
            for (int k = 0; k < size; k++)
                product[i * size + j] += births[i * size + k] * transfers[k * size + j];
        }
    if (!es_spectrum(size, product, NULL, values))
        return NAN;
    double radius = 0;
    for (int i = 0; i < size; i++)
        radius = es_max(radius,
                        values[i].im == 0 ? fabs(values[i].re) : hypot(values[i].re, values[i].im));
    return radius;
}

/* The largest real part among the eigenvalues within the disease-free face. */
static double growth_in_face(const es_system *system, const es_equilibrium *e)
{
    double block[ES_MAX_ENTRIES], errors[ES_MAX_ENTRIES];
    es_eigenvalue values[ES_MAX_STATES];
    int size = es_dense_select(system->n, e->jacobian, ~system->infected, block);
    es_dense_select(system->n, e->jacobian_error, ~system->infected, errors);
    if (size == 0)
        return -1;
    es_spectrum(size, block, errors, values);
    return values[0].re;
}

double es_reproduction_number(const es_generation *generation, const es_setting *setting,
                              const es_atlas *atlas, bool *ambiguous)
{
    *ambiguous = false;
    if (generation->size == 0)
        return NAN;
    if (generation->stated.result_count) {
        double x[ES_MAX_STATES];
        es_evaluate(setting, &generation->stated, NULL, x);
        return radius_at(generation, setting, x);
    }
    /* A neutral state counts only where there is no stable one. */
    for (int neutral = 0; neutral < 2; neutral++) {
        double radius = NAN;
        int candidates = 0;
        for (int k = 0; k < atlas->count; k++) {
            const es_equilibrium *e = &atlas->entries[k];
            double growth =
                e->infection == 0 && !e->indeterminate ? growth_in_face(setting->system, e) : NAN;
            if (!(neutral ? growth == 0 : growth < 0))
                continue;
            double here = radius_at(generation, setting, e->x);
            *ambiguous |= (candidates++ > 0 && !(fabs(here - radius) <= 1e-12 * here)) ||
                          (neutral && !e->isolated);
            radius = here;
        }
        if (candidates)
            return *ambiguous ? NAN : radius;
    }
    *ambiguous = true;
    return NAN;
}
