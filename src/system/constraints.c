/* Reads the region's constraints as linear forms in the states. */
#include "system/system.h"

#include "expr/calculus.h"

/* Writes `states` coefficients and then the constant. */
static es_status linear_form(es_system *system, const es_constraint *constraint, es_node slack,
                             int states, es_node *row, es_error *err)
{
    es_jacobian(system->graph, &slack, 1, states, row);
    es_restrict(system->graph, &slack, 1, UINT32_MAX, &row[states]);
    for (int j = 0; j < states; j++)
        if (system->graph->nodes[row[j]].states)
            return es_fail_at(err, constraint->place,
                              "'%s' is not linear in the states; a region is bounded by planes, "
                              "such as S + I + R <= N",
                              constraint->text);
    return ES_OK;
}

static double at_defaults(es_system *system, es_node node)
{
    es_node values[ES_MAX_PARAMETERS];
    for (int i = 0; i < system->model->parameter_count; i++)
        values[i] = es_constant(system->graph, system->model->defaults[i]);
    es_substitute(system->graph, &node, 1, ES_OP_PARAMETER, values, &node);
    return system->graph->nodes[node].value;
}

/* A removed state is known only up to the rounding of the others, so prefer one that has an
 * inflow and therefore never needs to be tiny. Returns -1 if only infected states occur. */
static int state_to_remove(es_system *system, const es_node *row)
{
    const es_model *model = system->model;
    int chosen = -1, best = -1;
    for (int j = 0; j < model->state_count; j++) {
        if (row[j] == ES_ZERO || (model->infected >> j & 1))
            continue;
        es_node inflow;
        es_substitute(system->graph, &model->equations[j], 1, ES_OP_PARAMETER, system->zeroed,
                      &inflow);
        es_restrict(system->graph, &inflow, 1, 1U << j, &inflow);
        int merit = 2 * (inflow != ES_ZERO) + (system->graph->nodes[row[j]].op == ES_OP_CONSTANT);
        if (merit > best) {
            best = merit;
            chosen = j;
        }
    }
    return chosen;
}

static es_status remove_state(es_system *system, const es_constraint *equality, uint32_t *removed,
                              es_error *err)
{
    es_graph *graph = system->graph;
    int count = system->model->state_count;
    es_node row[ES_MAX_STATES + 1], values[ES_MAX_STATES];
    es_node slack = es_system_adopt(system, equality->slack);
    ES_TRY(linear_form(system, equality, slack, count, row, err));
    int state = state_to_remove(system, row);
    if (state < 0)
        return es_fail_at(err, equality->place,
                          "'%s' fixes no further uninfected state; remove it from the region",
                          equality->text);
    for (int j = 0; j < count; j++)
        values[j] = ES_NO_NODE;
    es_restrict(graph, &slack, 1, 1U << state, &slack);
    values[state] = es_div(graph, es_neg(graph, slack), row[state]);
    es_substitute(graph, system->lifted, count, ES_OP_STATE, values, system->lifted);
    *removed |= 1U << state;
    system->equalities[system->equality_count++] = equality;
    return ES_OK;
}

es_status es_system_remove_equalities(es_system *system, es_error *err)
{
    const es_model *model = system->model;
    uint32_t removed = 0;
    for (int k = 0; k < model->constraint_count; k++)
        if (model->constraints[k].equality)
            ES_TRY(remove_state(system, &model->constraints[k], &removed, err));

    es_node renumbered[ES_MAX_STATES], drifts[ES_MAX_STATES];
    system->n = 0;
    for (int j = 0; j < model->state_count; j++) {
        renumbered[j] = ES_NO_NODE;
        if (removed >> j & 1)
            continue;
        renumbered[j] = es_leaf(system->graph, ES_OP_STATE, system->n);
        system->model_state[system->n++] = j;
    }
    if (system->n == 0)
        return es_fail_at(err, model->region_place,
                          "the region's equalities fix every state; leave at least one free");
    es_substitute(system->graph, system->lifted, model->state_count, ES_OP_STATE, renumbered,
                  system->lifted);
    for (int k = 0; k < system->equality_count; k++)
        drifts[k] =
            es_system_adopt(system, es_derivative_along(system->graph, system->equalities[k]->slack,
                                                        model->equations, model->state_count));
    es_system_tape(system, &system->drift_tape, drifts, system->equality_count);
    return ES_OK;
}

static es_status note_sign(es_system *system, const es_constraint *constraint, es_error *err)
{
    int count = system->model->state_count;
    es_node row[ES_MAX_STATES + 1];
    ES_TRY(linear_form(system, constraint, constraint->slack, count, row, err));
    uint32_t states = system->graph->nodes[constraint->slack].states;
    if (__builtin_popcount(states) == 1 && row[count] == ES_ZERO &&
        at_defaults(system, row[__builtin_ctz(states)]) > 0)
        system->model_nonnegative |= states;
    return ES_OK;
}

/* Signs first, then the widest constraints: in this order the vertices stay few. */
static int cutting_order(const es_system *system, int constraint)
{
    const es_node_info *slack = &system->graph->nodes[system->slacks[constraint]];
    return slack->op == ES_OP_STATE ? 0 : 1 + ES_MAX_STATES - __builtin_popcount(slack->states);
}

static void fill_component(const es_system *system, uint32_t states, bool first,
                           es_component *component)
{
    for (int j = 0; j < system->n; j++)
        if (states >> j & 1)
            component->states[component->size++] = j;
    for (int order = 0; order <= 1 + ES_MAX_STATES; order++)
        for (int k = 0; k < system->constraint_count; k++) {
            uint32_t used = system->graph->nodes[system->slacks[k]].states;
            if (cutting_order(system, k) == order && (used ? (used & states) != 0 : first))
                component->constraints[component->constraint_count++] = k;
        }
}

static void find_components(es_system *system)
{
    uint32_t placed = 0;
    for (int j = 0; j < system->n; j++) {
        if (placed >> j & 1)
            continue;
        uint32_t states = 1U << j, before = 0;
        while (states != before) {
            before = states;
            for (int k = 0; k < system->constraint_count; k++)
                if (system->graph->nodes[system->slacks[k]].states & states)
                    states |= system->graph->nodes[system->slacks[k]].states;
        }
        fill_component(system, states, !placed, &system->components[system->component_count++]);
        placed |= states;
    }
}

es_status es_system_read_inequalities(es_system *system, es_error *err)
{
    const es_model *model = system->model;
    int width = system->n + 1;
    es_node *rows =
        es_arena_alloc(&system->arena, (size_t)model->constraint_count * width, sizeof *rows);
    system->components = es_arena_alloc(&system->arena, system->n, sizeof *system->components);
    if (!rows || !system->components)
        return es_fail_memory(err);
    for (int k = 0; k < model->constraint_count; k++) {
        const es_constraint *constraint = &model->constraints[k];
        if (constraint->equality)
            continue;
        int at = system->constraint_count++;
        system->constraints[at] = constraint;
        system->slacks[at] = es_system_adopt(system, constraint->slack);
        ES_TRY(note_sign(system, constraint, err));
        ES_TRY(
            linear_form(system, constraint, system->slacks[at], system->n, &rows[at * width], err));
    }
    for (int i = 0; i < system->n; i++)
        system->nonnegative |= (system->model_nonnegative >> system->model_state[i] & 1) << i;
    es_system_tape(system, &system->region_tape, rows, system->constraint_count * width);
    find_components(system);
    return ES_OK;
}
