#include "equilibria/roots.h"

#include <float.h>

typedef struct {
    double value, slope, error;
} sample;

typedef sample sampler(const void *function, double x);

static void add_root(es_roots *roots, double value, bool tangent)
{
    if (roots->count == ES_MAX_ROOTS)
        return;
    roots->values[roots->count] = value;
    roots->tangent[roots->count++] = tangent;
}

static int sign_of(sample s)
{
    if (es_is_rounding(s.value, s.error))
        return 0;
    return (s.value > 0) - (s.value < 0);
}

/* Divides by decades where the interval spans many. The uneven ratio avoids round numbers. */
static double split(double low, double high)
{
    if (low < 0 && high > 0)
        return 0;
    double near = es_min(fabs(low), fabs(high)), far = es_max(fabs(low), fabs(high));
    if (near == 0)
        return copysign(far * (far > 1e-30 ? 0.0487 : 1e-8), low + high);
    return near < 0.01 * far ? copysign(sqrt(near) * sqrt(far), low) : low + 0.4871 * (high - low);
}

/* Newton's method within a bracket whose lower end has the sign `sign`. */
static double refine(sampler *at, const void *function, es_interval range, int sign, double x)
{
    double stride = INFINITY;
    for (int iteration = 0; iteration < 300; iteration++) {
        if (!(x > range.low && x < range.high))
            x = split(range.low, range.high);
        sample s = at(function, x);
        if (fabs(s.value) <= s.error / 4 || isnan(s.value))
            break;
        *((s.value > 0) == (sign > 0) ? &range.low : &range.high) = x;
        double step = s.value / s.slope;
        if (fabs(step) <= 2 * DBL_EPSILON * fabs(x) && isfinite(s.slope))
            return x - step;
        if (range.high - range.low <= 2 * DBL_EPSILON * fabs(x))
            break;
        bool converging = fabs(step) < 0.4 * stride;
        x = converging ? x - step : split(range.low, range.high);
        stride = converging ? fabs(step) : INFINITY;
    }
    return x;
}

typedef struct {
    double coefficients[ES_MAX_DEGREE + 1], errors[ES_MAX_DEGREE + 1];
    int degree;
} polynomial;

static sample sample_polynomial(const void *function, double x)
{
    const polynomial *p = function;
    sample s = {0, 0, 0};
    for (int k = p->degree; k >= 0; k--) {
        s.slope = s.slope * x + s.value;
        s.value = s.value * x + p->coefficients[k];
        s.error = s.error * fabs(x) + p->errors[k] + DBL_EPSILON / 2 * fabs(s.value);
    }
    return s;
}

static void add_root_within(es_roots *roots, es_interval range, double value, bool tangent)
{
    if (value >= range.low && value <= range.high)
        add_root(roots, value, tangent);
}

static void solve_quadratic(const polynomial *p, es_interval range, es_roots *roots)
{
    double c = p->coefficients[0], b = p->coefficients[1], a = p->coefficients[2];
    double vertex = -b / (2 * a);
    sample s = sample_polynomial(p, vertex);
    if (sign_of(s) == 0) {
        add_root_within(roots, range, vertex, true);
    } else if ((s.value > 0) != (a > 0)) {
        double far = vertex + copysign(sqrt(-s.value / a), vertex), near = c / (a * far);
        add_root_within(roots, range, es_min(far, near), false);
        add_root_within(roots, range, es_max(far, near), false);
    }
}

/* The polynomial is monotone between the roots of its derivative, so no close pair is missed. */
static void isolate(const polynomial *p, es_interval range, es_roots *roots)
{
    if (p->degree == 1)
        add_root_within(roots, range, -p->coefficients[0] / p->coefficients[1], false);
    if (p->degree == 2)
        solve_quadratic(p, range, roots);
    if (p->degree <= 2)
        return;
    polynomial derivative = {.degree = p->degree - 1};
    for (int k = 1; k <= p->degree; k++) {
        derivative.coefficients[k - 1] = k * p->coefficients[k];
        derivative.errors[k - 1] = k * p->errors[k];
    }
    es_roots turns = {0};
    isolate(&derivative, range, &turns);
    double left = range.low;
    int left_sign = sign_of(sample_polynomial(p, left));
    if (left_sign == 0)
        add_root(roots, left, false);
    for (int k = 0; k <= turns.count; k++) {
        double right = k < turns.count ? turns.values[k] : range.high;
        int sign = sign_of(sample_polynomial(p, right));
        if (sign == 0)
            add_root(roots, right, k < turns.count);
        else if (sign == -left_sign)
            add_root(roots,
                     refine(sample_polynomial, p, (es_interval){left, right}, left_sign, NAN),
                     false);
        left = right;
        left_sign = sign;
    }
}

bool es_polynomial_roots(const double *coefficients, const double *errors, int degree,
                         es_interval range, es_roots *roots)
{
    roots->count = 0;
    int lowest = 0;
    while (degree >= 0 && es_is_rounding(coefficients[degree], errors[degree]))
        degree--;
    if (degree < 0)
        return false;
    while (lowest < degree && es_is_rounding(coefficients[lowest], errors[lowest]))
        lowest++;
    if (lowest > 0)
        add_root_within(roots, range, 0, false);
    polynomial p;
    p.degree = degree - lowest;
    es_copy(p.coefficients, coefficients + lowest, p.degree + 1);
    es_copy(p.errors, errors + lowest, p.degree + 1);
    isolate(&p, range, roots);
    return true;
}

typedef struct {
    const es_setting *setting;
    const es_chart *chart;
    es_roots *roots;
    int budget;
    bool resolved;
} curve;

static sample sample_curve(const void *function, double x)
{
    const curve *c = function;
    double states[ES_MAX_STATES], values[2], errors[2];
    states[c->chart->unknown] = x;
    es_evaluate_bounded(c->setting, &c->chart->curve, states, NULL, values, errors);
    return (sample){values[0], values[1], errors[0]};
}

/* Encloses the function and its slope. Returns false if the piece lies outside the region. */
static bool survey(const curve *c, es_interval range, es_interval *bounds)
{
    const es_setting *setting = c->setting;
    es_interval box[ES_MAX_STATES];
    box[c->chart->unknown] = range;
    es_tape_enclose(&c->chart->survey, setting->parameters, box, setting->scratch->work, bounds);
    for (int i = 0; i < setting->system->n; i++) {
        double margin = 1e-9 * setting->extent[i];
        if (!(bounds[2 + i].high >= setting->low[i] - margin &&
              bounds[2 + i].low <= setting->high[i] + margin))
            return false;
    }
    return true;
}

/* Whether a function with these end values and slopes can reach zero in between. */
static bool can_reach_zero(sample left, sample right, es_interval slope, double width)
{
    if (sign_of(left) * sign_of(right) <= 0)
        return true;
    double falling = left.value > 0 ? -slope.low : slope.high;
    double rising = left.value > 0 ? slope.high : -slope.low;
    return !(fabs(left.value) / falling + fabs(right.value) / rising > 1.001 * width);
}

/* A root at a piece's upper end belongs to it; one at its lower end belongs to the piece before. */
static void subdivide(curve *c, es_interval range, sample left, sample right)
{
    es_interval bounds[2 + ES_MAX_STATES];
    c->resolved &= c->budget-- > 0;
    if (!c->resolved || !survey(c, range, bounds))
        return;
    bool crossing = sign_of(left) * sign_of(right) < 0, touching = sign_of(right) == 0;
    bool defined = !isnan(left.value) && !isnan(right.value);
    if (!(bounds[0].low <= 0 && bounds[0].high >= 0) && !crossing && !(touching && defined))
        return;
    double width = range.high - range.low, size = es_max(fabs(range.low), fabs(range.high));
    bool bounded = isfinite(bounds[0].high - bounds[0].low);
    bool monotone = (bounds[1].low > 0 || bounds[1].high < 0) &&
                    (bounded || !isfinite(left.value + right.value));
    bool flat = defined && sign_of(left) == 0 && touching && width < 1e-6 * size;
    if ((monotone && defined) || flat || width <= 1e-13 * size || size < 1e-280) {
        if (crossing)
            add_root(c->roots,
                     refine(sample_curve, c, range, sign_of(left),
                            range.low + width * left.value / (left.value - right.value)),
                     false);
        else if (touching && defined && sign_of(left) != 0)
            add_root(c->roots, range.high, !monotone);
        else if (flat && !monotone && c->roots->count > 0)
            c->roots->tangent[c->roots->count - 1] = true;
        return;
    }
    if (defined && bounded && !can_reach_zero(left, right, bounds[1], width))
        return;
    double middle = split(range.low, range.high);
    sample between = sample_curve(c, middle);
    subdivide(c, (es_interval){range.low, middle}, left, between);
    subdivide(c, (es_interval){middle, range.high}, between, right);
}

/* Where other states are linear in the unknown, cuts the range to where they stay in bounds. That
 * also keeps fractional powers of them defined at both ends. */
static es_interval narrow(const curve *c, es_interval range)
{
    const es_setting *setting = c->setting;
    const es_chart *chart = c->chart;
    double x[ES_MAX_STATES], first[ES_MAX_STATES], last[ES_MAX_STATES];
    x[chart->unknown] = range.low;
    es_evaluate(setting, &chart->states, x, first);
    x[chart->unknown] = range.high;
    es_evaluate(setting, &chart->states, x, last);
    double from = 0, to = 1, width = range.high - range.low;
    for (int i = 0; i < setting->system->n; i++) {
        if (!((chart->linear & setting->system->nonnegative) >> i & 1))
            continue;
        if (first[i] < 0 && last[i] > 0)
            from = es_max(from, first[i] / (first[i] - last[i]) * (1 + 8 * DBL_EPSILON));
        if (first[i] > 0 && last[i] < 0)
            to = es_min(to, first[i] / (first[i] - last[i]) * (1 - 8 * DBL_EPSILON));
    }
    return (es_interval){range.low + from * width, range.low + to * width};
}

bool es_curve_roots(const es_setting *setting, const es_chart *chart, es_interval range,
                    es_roots *roots)
{
    curve c = {setting, chart, roots, 4000, true};
    roots->count = 0;
    range = narrow(&c, range);
    if (!(range.low < range.high))
        return true;
    sample left = sample_curve(&c, range.low);
    if (sign_of(left) == 0 && !isnan(left.value))
        add_root(roots, range.low, false);
    subdivide(&c, range, left, sample_curve(&c, range.high));
    return c.resolved && roots->count < ES_MAX_ROOTS;
}
