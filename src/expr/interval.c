/* Interval arithmetic without directed rounding; callers leave a margin. */
#include "expr/tape.h"

#include "base/dense.h"

static const es_interval everything = {-INFINITY, INFINITY}, empty = {NAN, NAN};

static es_interval spanning(double a, double b)
{
    return (es_interval){es_min(a, b), es_max(a, b)};
}

/* An infinite end stands for large numbers, so zero times it is zero. */
static double times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static es_interval multiply(es_interval a, es_interval b)
{
    double p = a.low * b.low, q = a.low * b.high, r = a.high * b.low, s = a.high * b.high;
    if (isnan(p + q + r + s)) {
        if (isnan(a.low) || isnan(b.low))
            return empty;
        p = times(a.low, b.low);
        q = times(a.low, b.high);
        r = times(a.high, b.low);
        s = times(a.high, b.high);
    }
    return (es_interval){es_min(es_min(p, q), es_min(r, s)), es_max(es_max(p, q), es_max(r, s))};
}

static es_interval reciprocal(es_interval a)
{
    if (a.low < 0 && a.high > 0)
        return everything;
    return (es_interval){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
}

static es_interval add(es_interval a, es_interval b)
{
    es_interval sum = {a.low + b.low, a.high + b.high};
    if (!isnan(sum.low) && !isnan(sum.high))
        return sum;
    return isnan(a.low) || isnan(b.low) ? empty : everything;
}

static es_interval magnitude(es_interval a)
{
    if (a.low < 0 && a.high > 0)
        return (es_interval){0, es_max(-a.low, a.high)};
    return spanning(fabs(a.low), fabs(a.high));
}

static es_interval increasing(es_op op, es_interval a)
{
    if (op == ES_OP_LOG || op == ES_OP_SQRT) {
        if (a.high < 0)
            return empty;
        a.low = es_max(a.low, 0);
    }
    return (es_interval){es_op_apply(op, a.low, 0), es_op_apply(op, a.high, 0)};
}

static es_interval power(es_interval a, es_interval b)
{
    if (b.low != b.high)
        return increasing(ES_OP_EXP, multiply(b, increasing(ES_OP_LOG, a)));
    if (a.low < 0 && b.low != floor(b.low)) {
        if (a.high < 0)
            return empty;
        a.low = 0;
    } else if (a.low < 0 && fmod(b.low, 2) == 0) {
        a = magnitude(a);
    } else if (a.low < 0 && a.high >= 0 && b.low < 0) {
        return everything;
    }
    double first = pow(a.low, b.low);
    return spanning(first, a.low == a.high ? first : pow(a.high, b.low));
}

/* Sine and cosine have slopes of at most one. */
static es_interval wave(es_op op, es_interval a)
{
    double radius = (a.high - a.low) / 2;
    if (!(radius < 2))
        return (es_interval){-1, 1};
    double middle = es_op_apply(op, a.low + radius, 0);
    return (es_interval){es_max(middle - radius, -1), es_min(middle + radius, 1)};
}

static es_interval apply(es_op op, es_interval a, es_interval b)
{
    if (isnan(a.low) || isnan(b.low))
        return empty;
    switch (op) {
    case ES_OP_EXP:
    case ES_OP_LOG:
    case ES_OP_SQRT:
    case ES_OP_TANH:
    case ES_OP_STEP: return increasing(op, a);
    case ES_OP_ABS: return magnitude(a);
    case ES_OP_SIN:
    case ES_OP_COS: return wave(op, a);
    case ES_OP_POW: return power(a, b);
    case ES_OP_MIN: return (es_interval){es_min(a.low, b.low), es_min(a.high, b.high)};
    case ES_OP_MAX: return (es_interval){es_max(a.low, b.low), es_max(a.high, b.high)};
    default: return (es_interval){0, 1};
    }
}

void es_tape_enclose(const es_tape *tape, const double *parameters, const es_interval *states,
                     double *work, es_interval *results)
{
    es_interval *slots = (es_interval *)work;
    for (int i = 0; i < tape->length; i++) {
        const es_step *step = &tape->steps[i];
        int a = step->a, b = step->b;
        switch (step->op) {
        case ES_OP_CONSTANT: slots[i] = (es_interval){step->value, step->value}; break;
        case ES_OP_PARAMETER: slots[i] = (es_interval){parameters[a], parameters[a]}; break;
        case ES_OP_STATE: slots[i] = states[a]; break;
        case ES_OP_TIME:
        case ES_OP_FACT: slots[i] = everything; break;
        case ES_OP_NEG: slots[i] = (es_interval){-slots[a].high, -slots[a].low}; break;
        case ES_OP_ADD: slots[i] = add(slots[a], slots[b]); break;
        case ES_OP_SUB:
            slots[i] = add(slots[a], (es_interval){-slots[b].high, -slots[b].low});
            break;
        case ES_OP_MUL:
            slots[i] = a == b ? multiply(magnitude(slots[a]), magnitude(slots[a]))
                              : multiply(slots[a], slots[b]);
            break;
        case ES_OP_DIV: slots[i] = multiply(slots[a], reciprocal(slots[b])); break;
        default: slots[i] = apply(step->op, slots[a], slots[b]);
        }
    }
    for (int i = 0; i < tape->result_count; i++)
        results[i] = slots[tape->results[i]];
}
