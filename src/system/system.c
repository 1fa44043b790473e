#include "system/system.h"

#include "expr/calculus.h"

#include <stdlib.h>

es_node es_system_adopt(es_system *system, es_node node)
{
    es_substitute(system->graph, &node, 1, ES_OP_PARAMETER, system->zeroed, &node);
    es_substitute(system->graph, &node, 1, ES_OP_STATE, system->lifted, &node);
    return node;
}

void es_system_tape(es_system *system, es_tape *tape, const es_node *roots, int count)
{
    if (es_tape_build(tape, system->graph, roots, count, &system->arena) &&
        tape->length > system->longest_tape)
        system->longest_tape = tape->length;
}

es_status es_system_check(const es_system *system, es_error *err)
{
    if (system->graph->failed && system->graph->count >= ES_MAX_NODES)
        return es_fail_at(err, ((es_place){system->model->path, 0, 0}),
                          "the model and its derivatives take more than %d operations; "
                          "simplify the equations",
                          ES_MAX_NODES);
    return system->graph->failed || system->arena.failed ? es_fail_memory(err) : ES_OK;
}

static void read_equations(es_system *system)
{
    const es_model *model = system->model;
    int n = system->n;
    for (int i = 0; i < n; i++) {
        system->rates[i] = es_system_adopt(system, model->equations[system->model_state[i]]);
        system->uses_time |= (system->graph->nodes[system->rates[i]].uses & ES_USES_TIME) != 0;
        system->infected |= (model->infected >> system->model_state[i] & 1) << i;
    }
    es_jacobian(system->graph, system->rates, n, n, system->jacobian);

    es_node both[ES_MAX_STATES + ES_MAX_ENTRIES];
    memcpy(both, system->rates, (size_t)n * sizeof *both);
    memcpy(both + n, system->jacobian, (size_t)(n * n) * sizeof *both);
    es_system_tape(system, &system->rate_tape, both, n);
    es_system_tape(system, &system->jacobian_tape, both + n, n * n);
    es_system_tape(system, &system->local_tape, both, n + n * n);
    es_system_tape(system, &system->lift_tape, system->lifted, model->state_count);
}

static es_status analyse(es_system *system, const es_job *job, bool with_region, es_error *err)
{
    const es_model *model = job->model;
    for (int i = 0; i < model->parameter_count; i++)
        system->zeroed[i] = job->parameters[i] == ES_ZERO ? ES_ZERO : ES_NO_NODE;
    system->n = model->state_count;
    for (int i = 0; i < system->n; i++) {
        system->model_state[i] = i;
        system->lifted[i] = es_leaf(system->graph, ES_OP_STATE, i);
    }
    if (with_region) {
        ES_TRY(es_system_remove_equalities(system, err));
        ES_TRY(es_system_read_inequalities(system, err));
    }
    read_equations(system);
    es_system_find_siphons(system, with_region ? system->nonnegative : es_all_states(system->n));
    es_system_find_ridges(system);
    if (with_region)
        ES_TRY(es_system_check_infections(system, err));
    return es_system_check(system, err);
}

es_status es_system_create(const es_job *job, bool with_region, es_system **out, es_error *err)
{
    *out = NULL;
    es_system *system = calloc(1, sizeof *system);
    if (!system)
        return es_fail_memory(err);
    system->model = job->model;
    system->graph = es_graph_copy(job->model->graph);
    es_status status = system->graph ? analyse(system, job, with_region, err) : es_fail_memory(err);
    if (status == ES_OK)
        *out = system;
    else
        es_system_destroy(system);
    return status;
}

void es_system_destroy(es_system *system)
{
    if (!system)
        return;
    es_graph_destroy(system->graph);
    es_arena_free(&system->arena);
    free(system);
}
