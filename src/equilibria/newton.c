/* Newton's method: polishing a root that is nearly right, and searching from afar. */
#include "equilibria/equilibrium.h"

#include <float.h>

typedef struct {
    double values[ES_MAX_STATES + ES_MAX_ENTRIES], errors[ES_MAX_STATES + ES_MAX_ENTRIES];
    bool smooth, indeterminate;
} linearisation;

/* Entries that dwarf all others stand in for infinite ones, and give eigenvalues the right signs.
 */
static void stand_in_for_infinities(const es_setting *setting, linearisation *at)
{
    int n = setting->system->n;
    double *jacobian = at->values + n, rate = 1;
    for (int i = 0; i < n; i++)
        if (isfinite(jacobian[i * n + i]))
            rate = es_max(fabs(jacobian[i * n + i]), rate);
    for (int k = 0; k < n * n; k++)
        if (isinf(jacobian[k])) {
            jacobian[k] = copysign(1e30 * rate * setting->extent[k / n] / setting->extent[k % n],
                                   jacobian[k]);
            at->smooth = false;
        }
}

static void linearise(const es_setting *setting, const double *x, const double *x_errors,
                      linearisation *at)
{
    const es_tape *tape = &setting->system->local_tape;
    es_evaluate_bounded(setting, tape, x, x_errors, at->values, at->errors);
    at->smooth = true;
    at->indeterminate = !es_all_finite(at->values, setting->system->n);
    if (!es_all_finite(at->values, tape->result_count)) {
        es_take_limits(setting, tape, x, at->values, at->errors);
        stand_in_for_infinities(setting, at);
    }
    if (!es_all_finite(at->errors, tape->result_count))
        for (int k = 0; k < tape->result_count; k++)
            if (!isfinite(at->errors[k]))
                at->errors[k] = 16 * DBL_EPSILON * fabs(at->values[k]);
}

/* The largest rate in units of its rounding error. */
static double residual(int n, const linearisation *at)
{
    double worst = 0;
    for (int i = 0; i < n; i++)
        if (at->values[i] != 0)
            worst = es_max(worst, fabs(at->values[i]) / at->errors[i]);
    return es_all_finite(at->values, n) ? worst : INFINITY;
}

static uint32_t zeros_of(int n, const double *x)
{
    uint32_t zero = 0;
    for (int i = 0; i < n; i++)
        zero |= (uint32_t)(x[i] == 0) << i;
    return zero;
}

/* Replaces the equations of the `held` states by "does not move". */
static void hold(int n, uint32_t held, double *matrix, double *right)
{
    for (int i = 0; i < n; i++) {
        if (!(held >> i & 1))
            continue;
        for (int j = 0; j < n; j++)
            matrix[i * n + j] = matrix[j * n + i] = i == j;
        right[i] = 0;
    }
}

/* The Newton step is minus `step`. States in `per_capita` have their rates divided by themselves,
 * which removes the root on their face. */
static void solve_step(const es_setting *setting, const double *x, const linearisation *at,
                       uint32_t held, uint32_t per_capita, double *step)
{
    int n = setting->system->n;
    double matrix[ES_MAX_ENTRIES], scale[ES_MAX_STATES];
    es_copy(matrix, at->values + n, n * n);
    es_copy(step, at->values, n);
    for (int i = 0; i < n; i++) {
        scale[i] = es_size_near(setting, x, i);
        if ((per_capita >> i & 1) && x[i] != 0)
            matrix[i * n + i] -= at->values[i] / x[i];
    }
    hold(n, held, matrix, step);
    es_dense_solve(n, matrix, step, scale);
}

/* Returns the largest error relative to its state. */
static double bound_position(const es_setting *setting, const linearisation *at, bool tangent,
                             es_equilibrium *e)
{
    int n = setting->system->n;
    double inverse[ES_MAX_ENTRIES], doubts[ES_MAX_STATES], worst = 0;
    es_copy(inverse, at->values + n, n * n);
    for (int i = 0; i < n; i++)
        doubts[i] = at->errors[i] + fabs(at->values[i]);
    hold(n, zeros_of(n, e->x), inverse, doubts);
    bool regular = !tangent && es_dense_invert(n, inverse);
    for (int i = 0; i < n; i++) {
        double error = 0;
        for (int j = 0; j < n && regular; j++)
            error += fabs(inverse[i * n + j]) * doubts[j];
        e->error[i] = regular ? error : 1e-7 * fabs(e->x[i]);
        worst = es_max(e->error[i] / fabs(e->x[i]), worst);
    }
    /* On a continuum the bound means nothing: every point near is as good. */
    for (int i = 0; i < n && worst > 0.1; i++)
        e->error[i] = es_min(e->error[i], 1e-7 * fabs(e->x[i]));
    return worst > 0.1 || !regular ? 0 : worst;
}

bool es_equilibrium_polish(const es_setting *setting, es_equilibrium *e, bool tangent)
{
    int n = setting->system->n;
    linearisation at;
    linearise(setting, e->x, NULL, &at);
    double best = residual(n, &at), step[ES_MAX_STATES], kept[ES_MAX_STATES];
    for (int iteration = 0; iteration < 8 && best > 4 && best < INFINITY && !tangent; iteration++) {
        solve_step(setting, e->x, &at, zeros_of(n, e->x), 0, step);
        es_copy(kept, e->x, n);
        bool near = true;
        for (int i = 0; i < n; i++) {
            near &= fabs(step[i]) <= 0.5 * es_size_near(setting, e->x, i);
            e->x[i] -= step[i];
        }
        linearise(setting, e->x, NULL, &at);
        if (!near || !(residual(n, &at) < best)) {
            es_copy(e->x, kept, n);
            linearise(setting, e->x, NULL, &at);
            break;
        }
        best = residual(n, &at);
    }
    if (!(best <= (tangent ? 1e6 : 1e3)))
        return false;
    if (bound_position(setting, &at, tangent, e) > 1e-12)
        linearise(setting, e->x, e->error, &at);
    es_copy(e->jacobian, at.values + n, n * n);
    es_copy(e->jacobian_error, at.errors + n, n * n);
    e->smooth = at.smooth && !at.indeterminate;
    e->indeterminate = at.indeterminate;
    e->inside = es_region_contains(setting, e->x, e->error, &e->tight);
    return true;
}

/* Dividing the equations by the distance to known roots only rescales the Newton step
 * (Farrell, Birkisson and Funke 2015). Distances are relative, so near neighbours stay visible. */
static double deflation(const es_setting *setting, const double *x, const double *step,
                        const double *const *known, int known_count)
{
    double pull = 0;
    for (int k = 0; k < known_count; k++) {
        double square = 0, along = 0;
        for (int i = 0; i < setting->system->n; i++) {
            double size = es_size_near(setting, known[k], i), gap = (x[i] - known[k][i]) / size;
            square += gap * gap;
            along += gap * step[i] / size;
        }
        pull += along / square / (1 + sqrt(square));
    }
    return 1 / (1 - pull);
}

/* Takes the step, shortened to stay within reach. Returns the relative length of the full step. */
static double move(const es_setting *setting, double *x, const double *step, double factor,
                   uint32_t per_capita)
{
    const es_system *system = setting->system;
    double length = 0, share = 1;
    for (int i = 0; i < system->n; i++) {
        double change = -factor * step[i];
        length = es_max(length, fabs(change) / es_size_near(setting, x, i));
        if (fabs(change) > setting->extent[i])
            share = es_min(share, setting->extent[i] / fabs(change));
    }
    for (int i = 0; i < system->n; i++) {
        double next = x[i] - share * factor * step[i];
        if ((system->nonnegative >> i & 1) && next < 0.01 * x[i])
            next = (per_capita >> i & 1) || next < -1e-9 * x[i] ? 0.01 * x[i] : es_max(next, 0);
        x[i] = next;
    }
    return length;
}

bool es_newton(const es_setting *setting, double *x, uint32_t zero, const double *const *known,
               int known_count)
{
    const es_system *system = setting->system;
    int n = system->n;
    uint32_t per_capita = 0;
    for (int k = 0; k < system->siphon_count; k++)
        per_capita |= system->siphons[k] & ~zero;
    for (int iteration = 0; iteration < (known_count ? 25 : 60); iteration++) {
        linearisation at;
        double step[ES_MAX_STATES];
        for (int i = 0; i < n; i++) {
            bool negligible = fabs(x[i]) < 1e-24 * setting->extent[i];
            if (negligible && (per_capita >> i & 1))
                return false;
            if (negligible || (zero >> i & 1))
                x[i] = 0;
        }
        linearise(setting, x, NULL, &at);
        double size = residual(n, &at);
        if (size <= 4 || !es_all_finite(at.values, n))
            return size <= 4;
        solve_step(setting, x, &at, zero, per_capita, step);
        double factor = deflation(setting, x, step, known, known_count);
        if (!es_all_finite(step, n) || !isfinite(factor))
            return false;
        if (move(setting, x, step, factor, per_capita) < 1e-13)
            return true;
    }
    return false;
}
