#include "bifurcation/hopf.h"

#include "expr/calculus.h"

#include <complex.h>
#include <lapacke.h>

typedef double complex vector[ES_MAX_STATES];

typedef struct {
    const es_hopf_forms *forms;
    const es_setting *setting;
    const double *x;
    int n;
    double jacobian[ES_MAX_ENTRIES];
} expansion;

void es_hopf_forms_build(es_hopf_forms *forms, es_system *system)
{
    es_node terms[ES_MAX_STATES], direction[ES_MAX_STATES];
    memcpy(terms, system->rates, sizeof terms);
    for (int order = 0; order < 3; order++) {
        for (int i = 0; i < system->n; i++)
            direction[i] = es_leaf(system->graph, ES_OP_FACT, order * system->n + i);
        for (int i = 0; i < system->n; i++)
            terms[i] = es_derivative_along(system->graph, terms[i], direction, system->n);
        if (order > 0)
            es_system_tape(system, &forms->forms[order - 1], terms, system->n);
    }
    forms->work = es_arena_alloc(&system->arena, system->longest_tape, sizeof(double));
}

/* A multilinear form of complex vectors is a sum over their real and imaginary parts. */
static void apply_form(const expansion *e, const double complex *const *vectors, int count,
                       double complex *out)
{
    for (int i = 0; i < e->n; i++)
        out[i] = 0;
    for (int parts = 0; parts < 1 << count; parts++) {
        double directions[3 * ES_MAX_STATES], values[ES_MAX_STATES];
        double complex factor = 1;
        for (int k = 0; k < count; k++) {
            factor *= parts >> k & 1 ? I : 1;
            for (int i = 0; i < e->n; i++)
                directions[k * e->n + i] =
                    parts >> k & 1 ? cimag(vectors[k][i]) : creal(vectors[k][i]);
        }
        es_inputs inputs = {
            .parameters = e->setting->parameters, .states = e->x, .facts = directions};
        es_tape_evaluate(&e->forms->forms[count - 2], &inputs, e->forms->work, values);
        for (int i = 0; i < e->n; i++)
            out[i] += factor * values[i];
    }
}

/* Overwrites `right` with the solution of (shift - J) z = right. */
static bool solve_shifted(const expansion *e, double complex shift, double complex *right)
{
    double complex matrix[ES_MAX_ENTRIES];
    lapack_int pivots[ES_MAX_STATES];
    for (int k = 0; k < e->n * e->n; k++)
        matrix[k] = (k % (e->n + 1) == 0 ? shift : 0) - e->jacobian[k];
    return LAPACKE_zgesv(LAPACK_ROW_MAJOR, e->n, 1, matrix, e->n, pivots, right, 1) == 0;
}

static double length_in_model(const expansion *e, const double complex *q)
{
    double moved[ES_MAX_STATES], here[ES_MAX_STATES], there[ES_MAX_STATES], square = 0;
    const es_tape *lift = &e->setting->system->lift_tape;
    es_fill(moved, 0, e->n);
    es_evaluate(e->setting, lift, moved, here);
    for (int part = 0; part < 2; part++) {
        for (int i = 0; i < e->n; i++)
            moved[i] = e->setting->extent[0] * (part ? cimag(q[i]) : creal(q[i]));
        es_evaluate(e->setting, lift, moved, there);
        for (int j = 0; j < lift->result_count; j++)
            square += (there[j] - here[j]) * (there[j] - here[j]);
    }
    return sqrt(square) / e->setting->extent[0];
}

/* q is the right eigenvector for i omega, and p the left one, as a row with p q = 1. */
static bool find_eigenvectors(const expansion *e, double *omega, double complex *p,
                              double complex *q)
{
    int n = e->n, best = 0;
    double complex matrix[ES_MAX_ENTRIES], left[ES_MAX_ENTRIES], right[ES_MAX_ENTRIES], overlap = 0;
    vector values;
    for (int k = 0; k < n * n; k++)
        matrix[k] = e->jacobian[k];
    if (LAPACKE_zgeev(LAPACK_ROW_MAJOR, 'V', 'V', n, matrix, n, values, left, n, right, n) != 0)
        return false;
    for (int k = 1; k < n; k++)
        if (cabs(values[k] - I * *omega) < cabs(values[best] - I * *omega))
            best = k;
    *omega = cimag(values[best]);
    for (int i = 0; i < n; i++)
        q[i] = right[i * n + best];
    double length = length_in_model(e, q);
    for (int i = 0; i < n; i++) {
        q[i] /= length;
        p[i] = conj(left[i * n + best]);
        overlap += p[i] * q[i];
    }
    for (int i = 0; i < n; i++)
        p[i] /= overlap;
    return true;
}

double es_first_lyapunov_coefficient(const es_hopf_forms *forms, const es_setting *setting,
                                     const double *x, double *omega)
{
    expansion e = {forms, setting, x, setting->system->n, {0}};
    vector p, q, conjugate, mean, doubled, terms[3];
    es_evaluate(setting, &setting->system->jacobian_tape, x, e.jacobian);
    if (!find_eigenvectors(&e, omega, p, q))
        return NAN;
    for (int i = 0; i < e.n; i++)
        conjugate[i] = conj(q[i]);
    apply_form(&e, (const double complex *[]){q, conjugate}, 2, mean);
    apply_form(&e, (const double complex *[]){q, q}, 2, doubled);
    if (!solve_shifted(&e, 0, mean) || !solve_shifted(&e, 2 * I * *omega, doubled))
        return NAN;
    apply_form(&e, (const double complex *[]){q, q, conjugate}, 3, terms[0]);
    apply_form(&e, (const double complex *[]){q, mean}, 2, terms[1]);
    apply_form(&e, (const double complex *[]){conjugate, doubled}, 2, terms[2]);
    double complex sum = 0;
    for (int i = 0; i < e.n; i++)
        sum += p[i] * (terms[0][i] + 2 * terms[1][i] + terms[2][i]);
    return creal(sum) / (2 * *omega);
}
