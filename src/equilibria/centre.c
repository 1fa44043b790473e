/* The flow on a one-dimensional centre manifold, by Lyapunov-Schmidt reduction: along the curve on
 * which f is a multiple of the null vector, that multiple has the sign of the flow. No derivative
 * beyond the first is needed, so any order of tangency is handled alike. */
#include "equilibria/equilibrium.h"

typedef struct {
    const es_setting *setting;
    const es_equilibrium *at;
    double right[ES_MAX_STATES], left[ES_MAX_STATES], scale[ES_MAX_STATES];
    int anchor; /* the state that measures distance along the curve */
} centre;

/* Finds the curve's point at signed `distance`. Returns the flow there, 0 if it is rounding. */
static double flow_at(const centre *c, double distance, double *x)
{
    const es_system *system = c->setting->system;
    int n = system->n;
    double values[ES_MAX_STATES + ES_MAX_ENTRIES], errors[ES_MAX_STATES + ES_MAX_ENTRIES];
    double scale[ES_MAX_STATES], flow = 0, noise = 0;
    es_copy(scale, c->scale, n);
    for (int i = 0; i < n; i++)
        x[i] = c->at->x[i] + distance * c->right[i];
    for (int iteration = 0; iteration < 6; iteration++) {
        es_evaluate_bounded(c->setting, &system->local_tape, x, NULL, values, errors);
        flow = es_dot(c->left, values, n);
        noise = 0;
        for (int i = 0; i < n; i++) {
            noise += fabs(c->left[i]) * errors[i];
            values[n + i * n + c->anchor] = -c->right[i] / c->scale[c->anchor];
        }
        if (!es_all_finite(values, n + n * n))
            return NAN;
        es_dense_solve(n, values + n, values, scale);
        for (int i = 0; i < n; i++)
            x[i] -= i == c->anchor ? 0 : values[i];
    }
    return fabs(flow) > 1e3 * noise ? flow : 0;
}

/* The curve only approximates the manifold, so it may stray from the region at second order. */
static bool side_is_in_region(const centre *c, double side)
{
    const es_setting *setting = c->setting;
    int n = setting->system->n;
    for (int k = 0; k < setting->system->constraint_count; k++) {
        const double *plane = &setting->planes[k * (n + 1)];
        double bulk = 0;
        for (int i = 0; i < n; i++)
            bulk += fabs(plane[i]) * (fabs(c->right[i]) + 1e-9 * c->scale[i]);
        if ((c->at->tight >> k & 1) && side * es_dot(plane, c->right, n) < -1e-6 * bulk)
            return false;
    }
    return true;
}

static double side_attracts(const centre *c, double side)
{
    double x[ES_MAX_STATES];
    for (int decade = -10; decade <= -1; decade++) {
        double flow = flow_at(c, side * pow(10, decade), x);
        if (flow != 0)
            return isnan(flow) ? NAN : (double)(flow * side < 0);
    }
    return NAN;
}

double es_centre_attracts(const es_setting *setting, const es_equilibrium *e)
{
    int n = setting->system->n;
    centre c = {.setting = setting, .at = e};
    double dual[ES_MAX_STATES], gap = n > 1 ? -e->eigenvalues[1].re : 1;
    for (int i = 0; i < n; i++) {
        c.scale[i] = es_size_near(setting, e->x, i);
        dual[i] = 1 / c.scale[i];
    }
    if (!es_eigenvector(n, e->jacobian, false, 0, gap, c.scale, c.right) ||
        !es_eigenvector(n, e->jacobian, true, 0, gap, dual, c.left))
        return NAN;
    double overlap = es_dot(c.left, c.right, n), weight = 0;
    for (int i = 0; i < n; i++) {
        c.left[i] /= overlap;
        if (fabs(c.right[i]) < 1e-18 * c.scale[i])
            c.right[i] = 0;
        if (fabs(c.left[i] * c.right[i]) > weight) {
            weight = fabs(c.left[i] * c.right[i]);
            c.anchor = i;
        }
    }
    double verdict = NAN;
    bool first = true;
    for (int side = -1; side <= 1; side += 2) {
        if (!side_is_in_region(&c, side))
            continue;
        verdict = es_op_apply(ES_OP_AND, first ? 1 : verdict, side_attracts(&c, side));
        first = false;
    }
    return verdict;
}
