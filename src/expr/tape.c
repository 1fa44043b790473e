#include "expr/tape.h"

#include <stdlib.h>

static void append_steps(es_tape *tape, const es_graph *graph, const bool *reached, bool moving,
                         int *step_of)
{
    for (es_node node = 0; node < graph->count; node++) {
        const es_node_info *info = &graph->nodes[node];
        if (!reached[node] || moving != !!(info->uses & (ES_USES_STATE | ES_USES_TIME)))
            continue;
        int arity = es_op_arity(info->op);
        int a = arity ? step_of[info->a] : info->a;
        step_of[node] = tape->length;
        tape->steps[tape->length++] =
            (es_step){info->op, a, arity == 2 ? step_of[info->b] : a, info->value};
    }
}

bool es_tape_build(es_tape *tape, const es_graph *graph, const es_node *roots, int count,
                   es_arena *arena)
{
    bool *reached = es_graph_reach(graph, roots, count);
    int *step_of = calloc((size_t)graph->count, sizeof *step_of);
    size_t length = 0;
    for (es_node node = 0; reached && node < graph->count; node++)
        length += reached[node];
    *tape = (es_tape){.steps = es_arena_alloc(arena, length, sizeof *tape->steps),
                      .results = es_arena_alloc(arena, (size_t)count, sizeof *tape->results),
                      .result_count = count};
    bool built = reached && step_of && tape->steps && tape->results;
    if (built) {
        append_steps(tape, graph, reached, false, step_of);
        tape->fixed = tape->length;
        append_steps(tape, graph, reached, true, step_of);
        for (int i = 0; i < count; i++)
            tape->results[i] = step_of[roots[i]];
    }
    arena->failed |= !built;
    free(reached);
    free(step_of);
    return built;
}

void es_tape_evaluate(const es_tape *tape, const es_inputs *inputs, double *work, double *results)
{
    for (int i = 0; i < tape->length; i++) {
        const es_step *step = &tape->steps[i];
        switch (step->op) {
        case ES_OP_CONSTANT: work[i] = step->value; break;
        case ES_OP_PARAMETER: work[i] = inputs->parameters[step->a]; break;
        case ES_OP_STATE: work[i] = inputs->states[step->a]; break;
        case ES_OP_TIME: work[i] = inputs->time; break;
        case ES_OP_FACT: work[i] = inputs->facts[step->a]; break;
        case ES_OP_NEG: work[i] = -work[step->a]; break;
        case ES_OP_ADD: work[i] = work[step->a] + work[step->b]; break;
        case ES_OP_SUB: work[i] = work[step->a] - work[step->b]; break;
        case ES_OP_MUL: work[i] = work[step->a] * work[step->b]; break;
        case ES_OP_DIV: work[i] = work[step->a] / work[step->b]; break;
        default: work[i] = es_op_apply(step->op, work[step->a], work[step->b]);
        }
    }
    for (int i = 0; i < tape->result_count; i++)
        results[i] = work[tape->results[i]];
}
