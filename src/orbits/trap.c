/* With A the Jacobian at the equilibrium and A^T P + P A = -Q, the form V = d^T P d falls along
 * orbits wherever the Jacobian stays near enough to A. Interval arithmetic bounds the Jacobian over
 * a box around the level set, so the trap is a proof up to rounding, not a sample. */
#include "orbits/trap.h"

#define SPECIALISED static inline __attribute__((always_inline))

typedef struct {
    double unit[ES_MAX_STATES]; /* of each state; the matrices are in these units */
    double a[ES_MAX_ENTRIES], p[ES_MAX_ENTRIES], q[ES_MAX_STATES];
    double reach[ES_MAX_STATES]; /* half-widths of the box around V <= 1 */
} form;

/* Osborne's balancing, with the diagonal counted so that it also tames triangular matrices. */
SPECIALISED void balance(int n, const es_setting *setting, const es_equilibrium *e, form *f)
{

    es_copy(f->a, e->jacobian, n * n);
    for (int i = 0; i < n; i++)
        f->unit[i] = es_size_near(setting, e->x, i);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            f->a[i * n + j] *= f->unit[j] / f->unit[i];
    for (int turn = 0; turn < 2; turn++)
        for (int i = 0; i < n; i++) {
            double row = 0, column = 0;
            for (int j = 0; j < n; j++) {
                row += fabs(f->a[i * n + j]);
                column += fabs(f->a[j * n + i]);
            }
            double factor = sqrt(row / column), inverse = 1 / factor;
            f->unit[i] *= factor;
            for (int j = 0; j < n; j++) {
                f->a[i * n + j] *= inverse;
                f->a[j * n + i] *= factor;
            }
        }
    for (int i = 0; i < n; i++) {
        f->q[i] = 0;
        for (int j = 0; j < n; j++)
            f->q[i] += fabs(f->a[i * n + j]);
    }
}

SPECIALISED void multiply(int n, const double *a, bool transposed, const double *b, double *out)
{
    es_fill(out, 0, n * n);
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++) {
            double factor = transposed ? a[k * n + i] : a[i * n + k];
            for (int j = 0; j < n; j++)
                out[i * n + j] += factor * b[k * n + j];
        }
}

/* Smith's iteration: after a Cayley transform, P is a series whose length doubles each turn. */
SPECIALISED bool solve_lyapunov(int n, const es_equilibrium *e, form *f)
{
    double c[ES_MAX_ENTRIES], left[ES_MAX_ENTRIES], term[ES_MAX_ENTRIES];
    double smallest = INFINITY, largest = 0;
    for (int i = 0; i < n; i++) {
        double size = fabs(e->eigenvalues[i].re) + fabs(e->eigenvalues[i].im);
        smallest = es_min(smallest, size);
        largest = es_max(largest, size);
    }
    double shift = sqrt(smallest) * sqrt(largest);
    for (int k = 0; k < n * n; k++)
        c[k] = (k % (n + 1) == 0) - f->a[k] / shift;
    if (!es_dense_invert(n, c))
        return false;
    es_copy(left, c, n * n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            left[i * n + j] *= 2 * f->q[i] / shift;
    multiply(n, c, true, left, f->p);
    for (int k = 0; k < n * n; k++)
        c[k] = 2 * c[k] - (k % (n + 1) == 0);
    for (int turn = 0; turn < 60; turn++) {
        multiply(n, f->p, false, c, left);
        multiply(n, c, true, left, term);
        for (int k = 0; k < n * n; k++)
            f->p[k] += term[k];
        multiply(n, c, false, c, left);
        es_copy(c, left, n * n);
        if (es_dot(c, c, n * n) < 1e-4 * smallest / largest)
            return true;
    }
    return false;
}

/* Below 1, dV/dt < 0 in the box: this is the Gershgorin bound on Q^(-1/2) (J^T P + P J + Q)
 * Q^(-1/2) over the Jacobians J in it. It also covers any error in P. */
SPECIALISED double worst_growth(int n, const es_setting *setting, const es_equilibrium *e,
                                const form *f, double radius)
{
    const es_system *system = setting->system;
    es_interval box[ES_MAX_STATES], bounds[ES_MAX_ENTRIES];
    double middle[ES_MAX_ENTRIES], spread[ES_MAX_ENTRIES], root[ES_MAX_STATES], worst = 0;
    for (int i = 0; i < n; i++) {
        double half = radius * f->reach[i] * f->unit[i];
        bool on_face = e->x[i] == 0 && (system->nonnegative >> i & 1);
        box[i] = (es_interval){on_face ? 0 : e->x[i] - half, e->x[i] + half};
        root[i] = 1 / sqrt(f->q[i]);
    }
    es_tape_enclose(&system->jacobian_tape, setting->parameters, box, setting->scratch->work,
                    bounds);
    es_fill(middle, 0, n * n);
    es_fill(spread, 0, n * n);
    for (int k = 0; k < n; k++)
        for (int j = 0; j < n; j++) {
            double units = f->unit[j] / (2 * f->unit[k]);
            double centre = (bounds[k * n + j].high + bounds[k * n + j].low) * units;
            double width = (bounds[k * n + j].high - bounds[k * n + j].low) * units;
            for (int i = 0; i < n && (centre != 0 || width != 0); i++) {
                middle[j * n + i] += f->p[k * n + i] * centre;
                spread[j * n + i] += fabs(f->p[k * n + i]) * width;
            }
        }
    for (int i = 0; i < n; i++) {
        double sum = 1;
        for (int j = 0; j < n; j++) {
            double both = middle[i * n + j] + middle[j * n + i];
            sum += ((i == j ? both : fabs(both)) + spread[i * n + j] + spread[j * n + i]) *
                   root[i] * root[j];
        }
        if (isnan(sum))
            return INFINITY;
        worst = es_max(worst, sum);
    }
    return worst;
}

SPECIALISED bool write_trap(int n, const es_equilibrium *e, form *f, double radius, double *trap)
{
    if (es_dense_factor_symmetric(n, f->p, 0) < n)
        return false;
    es_copy(trap, e->x, n);
    trap += n;
    for (int i = 0; i < n; i++) {
        double length = sqrt(f->p[i * n + i]) / radius;
        for (int j = i; j < n; j++)
            *trap++ = length * (j == i ? 1 : f->p[j * n + i]) / f->unit[j];
    }
    return true;
}

SPECIALISED bool certify(int n, const es_setting *setting, const es_equilibrium *e, double *trap)
{
    form f;
    double inverse[ES_MAX_ENTRIES], radius = INFINITY, least = 0;
    balance(n, setting, e, &f);
    if (!solve_lyapunov(n, e, &f))
        return false;
    es_copy(inverse, f.p, n * n);
    if (!es_dense_invert(n, inverse))
        return false;
    for (int i = 0; i < n; i++) {
        f.reach[i] = sqrt(inverse[i * n + i]);
        radius = es_min(radius, 0.3 * es_size_near(setting, e->x, i) / (f.reach[i] * f.unit[i]));
        least = es_max(least, 8 * e->error[i] / (f.reach[i] * f.unit[i]));
    }
    for (int attempt = 0; attempt < 12 && radius > least; attempt++) {
        double growth = worst_growth(n, setting, e, &f, radius);
        if (growth < 0.98)
            return write_trap(n, e, &f, radius, trap);
        radius /= growth < INFINITY ? es_min(es_max(1.5, 1.15 * growth), 1e4) : 8;
    }
    return false;
}

bool es_trap_certify(const es_setting *setting, const es_equilibrium *e, double *trap)
{
    if (e->linear != ES_STABLE || !e->smooth)
        return false;
    switch (setting->system->n) {
    case 2: return certify(2, setting, e, trap);
    case 3: return certify(3, setting, e, trap);
    default: return certify(setting->system->n, setting, e, trap);
    }
}

void es_trap_ball(int n, const double *centre, const double *radii, double *trap)
{
    es_copy(trap, centre, n);
    trap += n;
    for (int i = 0; i < n; i++)
        for (int j = i; j < n; j++)
            *trap++ = j == i ? 1 / radii[i] : 0;
}

bool es_trap_holds(int n, const double *trap, const double *x)
{
    const double *entry = trap + n;
    double square = 0;
    for (int i = 0; i < n; i++) {
        double row = 0;
        for (int j = i; j < n; j++)
            row += *entry++ * (x[j] - trap[j]);
        square += row * row;
    }
    return square <= 1;
}
