/* Running error analysis (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3). */
#include "expr/tape.h"

#include <float.h>

typedef struct {
    double value, error;
} bounded;

static double comparison(es_op op, bounded a, bounded b)
{
    double gap = a.value - b.value, error = a.error + b.error;
    if (op == ES_OP_CLOSE)
        error += 0.25e-8 * fmax(fabs(a.value), fabs(b.value));
    return es_is_rounding(gap, error) ? es_op_apply(op, 0, 0) : es_op_apply(op, a.value, b.value);
}

static double power_error(bounded a, bounded b, double value)
{
    if (a.value == 0)
        return a.error > 0 && b.value > 0 ? pow(a.error, b.value) : 0;
    /* The exponent's share is bounded through the base's binary exponent, which spares a log. */
    return fabs(value) * (fabs(b.value / a.value) * a.error + (fabs(logb(a.value)) + 1) * b.error);
}

static bounded apply(es_op op, bounded a, bounded b)
{
    if (op >= ES_OP_LT && op <= ES_OP_CLOSE)
        return (bounded){comparison(op, a, b), 0};
    double value = es_op_apply(op, a.value, b.value), error;
    switch (op) {
    case ES_OP_EXP: error = value * a.error; break;
    case ES_OP_LOG: error = a.error / a.value; break;
    case ES_OP_SQRT: error = a.error > 0 ? a.error / (value + sqrt(a.error)) : 0; break;
    case ES_OP_POW: error = power_error(a, b, value); break;
    case ES_OP_MIN:
    case ES_OP_MAX: error = value == a.value ? a.error : b.error; break;
    case ES_OP_ABS:
    case ES_OP_SIN:
    case ES_OP_COS:
    case ES_OP_TANH: error = a.error; break;
    default: return (bounded){value, 0};
    }
    return (bounded){value, error};
}

static bounded input(const double *values, const double *errors, int index)
{
    return (bounded){values[index], errors ? errors[index] : 0};
}

void es_tape_evaluate_bounded(const es_tape *tape, const es_inputs *inputs, double *work,
                              double *results, double *errors)
{
    bounded *slots = (bounded *)work;
    for (int i = 0; i < tape->length; i++) {
        const es_step *step = &tape->steps[i];
        const bounded *a = slots, *b = slots;
        if (step->op >= ES_OP_NEG) {
            a += step->a;
            b += step->b;
        }
        bounded r;
        switch (step->op) {
        case ES_OP_CONSTANT: r = (bounded){step->value, 0}; break;
        case ES_OP_PARAMETER: r = input(inputs->parameters, NULL, step->a); break;
        case ES_OP_STATE: r = input(inputs->states, inputs->state_errors, step->a); break;
        case ES_OP_TIME: r = (bounded){inputs->time, 0}; break;
        case ES_OP_FACT: r = input(inputs->facts, inputs->fact_errors, step->a); break;
        case ES_OP_NEG: r = (bounded){-a->value, a->error}; break;
        case ES_OP_ADD: r = (bounded){a->value + b->value, a->error + b->error}; break;
        case ES_OP_SUB: r = (bounded){a->value - b->value, a->error + b->error}; break;
        case ES_OP_MUL:
            r.value = a->value * b->value;
            r.error = (fabs(a->value) + a->error) * b->error + fabs(b->value) * a->error;
            break;
        case ES_OP_DIV:
            r.value = a->value / b->value;
            r.error = (a->error + fabs(r.value) * b->error) / fabs(b->value);
            break;
        default: r = apply(step->op, *a, *b);
        }
        slots[i] = (bounded){r.value, r.error + DBL_EPSILON / 2 * fabs(r.value)};
    }
    for (int i = 0; i < tape->result_count; i++) {
        results[i] = slots[tape->results[i]].value;
        errors[i] = slots[tape->results[i]].error;
    }
}
