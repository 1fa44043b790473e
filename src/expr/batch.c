/* Evaluation at many states at once, in loops that the compiler vectorises. */
#include "expr/tape.h"

#include "base/clones.h"
#include "base/dense.h"

#define EACH(expression) ES_EACH_IN_BATCH out[k] = (expression)

ES_CLONED void es_tape_begin_batches(const es_tape *tape, const es_inputs *inputs, es_batch *work)
{
    for (int i = 0; i < tape->fixed; i++) {
        const es_step *step = &tape->steps[i];
        double value, *out = work[i];
        switch (step->op) {
        case ES_OP_CONSTANT: value = step->value; break;
        case ES_OP_PARAMETER: value = inputs->parameters[step->a]; break;
        case ES_OP_FACT: value = inputs->facts[step->a]; break;
        default: value = es_op_apply(step->op, work[step->a][0], work[step->b][0]);
        }
        EACH(value);
    }
}

static inline __attribute__((always_inline)) void
apply(es_op op, double *restrict out, const double *restrict a, const double *restrict b)
{
    switch (op) {
    case ES_OP_STATE: EACH(a[k]); break;
    case ES_OP_TIME: EACH(0); break;
    case ES_OP_NEG: EACH(-a[k]); break;
    case ES_OP_ABS: EACH(fabs(a[k])); break;
    case ES_OP_ADD: EACH(a[k] + b[k]); break;
    case ES_OP_SUB: EACH(a[k] - b[k]); break;
    case ES_OP_MUL: EACH(a[k] * b[k]); break;
    case ES_OP_DIV:
        EACH(a[k] / b[k]);
        break;
        /* Both keep a NaN from either side. */
    case ES_OP_MIN: EACH(((a[k] < b[k]) | !!isnan(a[k])) ? a[k] : b[k]); break;
    case ES_OP_MAX: EACH(((a[k] > b[k]) | !!isnan(a[k])) ? a[k] : b[k]); break;
    default: EACH(es_op_apply(op, a[k], b[k]));
    }
}

ES_CLONED void es_tape_evaluate_batch(const es_tape *tape, const double *states, es_batch *work)
{
    for (int i = tape->fixed; i < tape->length; i++) {
        const es_step *step = &tape->steps[i];
        const double *a = step->op == ES_OP_STATE ? &states[step->a * ES_BATCH] : work[step->a];
        apply(step->op, work[i], a, work[step->b]);
    }
}
