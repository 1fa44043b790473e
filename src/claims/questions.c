#include "claims/questions.h"

#include "expr/calculus.h"

#include <stdlib.h>

typedef struct {
    es_questions *all;
    es_system *system;
    int from;
    es_node from_nodes[ES_MAX_CLAIMS];
} compiler;

static bool same_fact(const es_fact *a, const es_fact *b)
{
    return a->kind == b->kind && a->equilibrium == b->equilibrium && a->state == b->state &&
           a->argument == b->argument && a->time == b->time;
}

static es_node ask(compiler *c, es_fact fact)
{
    es_questions *all = c->all;
    bool narrowed = fact.kind >= ES_FACT_GLOBALLY_STABLE && fact.kind <= ES_FACT_DULAC &&
                    fact.kind != ES_FACT_INVARIANT;
    int from = narrowed ? c->from : -1, index = 0;
    while (index < all->count &&
           !(same_fact(&all->questions[index].fact, &fact) && all->questions[index].from == from))
        index++;
    if (index == all->count)
        all->questions[all->count++] = (es_question){.fact = fact, .from = from};
    return es_leaf(c->system->graph, ES_OP_FACT, index);
}

static es_node ask_about(compiler *c, es_fact_kind kind, int equilibrium, int state)
{
    return ask(c, (es_fact){kind, equilibrium, state, ES_NO_NODE, 0, NULL});
}

/* A comparison is false when it mentions a value of an equilibrium that does not exist. */
static es_node require_existence(compiler *c, es_node original, es_node comparison)
{
    es_graph *graph = c->system->graph;
    bool *reached = es_graph_reach(graph, &original, 1);
    graph->failed |= !reached;
    uint32_t mentioned = 0;
    for (es_node node = 0; reached && node < original; node++) {
        if (!reached[node] || graph->nodes[node].op != ES_OP_FACT)
            continue;
        const es_fact *fact = &c->system->model->facts[graph->nodes[node].a];
        if (fact->kind >= ES_FACT_COORDINATE && fact->kind <= ES_FACT_DET)
            mentioned |= 1U << fact->equilibrium;
    }
    free(reached);
    for (; mentioned; mentioned &= mentioned - 1)
        comparison = es_binary(graph, ES_OP_AND, comparison,
                               ask_about(c, ES_FACT_EXISTS, __builtin_ctz(mentioned), -1));
    return comparison;
}

static es_node question_rule(es_graph *graph, es_node node, es_node a, es_node b, void *context)
{
    compiler *c = context;
    es_node_info info = graph->nodes[node];
    if (info.op == ES_OP_FACT)
        return ask(c, c->system->model->facts[info.a]);
    es_node same = es_rebuild(graph, node, a, b);
    bool compares = info.op >= ES_OP_LT && info.op <= ES_OP_CLOSE;
    return compares && (info.uses & ES_USES_FACT) ? require_existence(c, node, same) : same;
}

static es_node translate(compiler *c, es_node node)
{
    es_rewrite(c->system->graph, &node, 1, question_rule, c, &node);
    return es_system_adopt(c->system, node);
}

static int find_from(compiler *c, es_node condition)
{
    if (condition == ES_NO_NODE)
        return -1;
    int index = 0;
    while (index < c->all->from_count && c->from_nodes[index] != condition)
        index++;
    if (index == c->all->from_count) {
        c->from_nodes[c->all->from_count++] = condition;
        es_probe_build(&c->all->froms[index], c->system, translate(c, condition), -1);
    }
    return index;
}

static void add_probe(compiler *c, es_question *question, es_node condition, int facet)
{
    es_probe_build(&question->probes[question->probe_count++], c->system, condition, facet);
}

/* V exceeds its value at the equilibrium; close to it, rounding may make the two equal. */
static es_node strict_minimum(compiler *c, es_node function, int equilibrium)
{
    es_system *system = c->system;
    es_graph *graph = system->graph;
    es_node centre[ES_MAX_STATES], lowest, square = ES_ZERO;
    for (int i = 0; i < system->n; i++) {
        centre[i] = ask_about(c, ES_FACT_COORDINATE, equilibrium, system->model_state[i]);
        es_node offset = es_div(graph, es_sub(graph, es_leaf(graph, ES_OP_STATE, i), centre[i]),
                                es_leaf(graph, ES_OP_FACT, c->all->capacity + i));
        square = es_add(graph, square, es_mul(graph, offset, offset));
    }
    es_substitute(graph, &function, 1, ES_OP_STATE, centre, &lowest);
    es_node near = es_binary(graph, ES_OP_LT, square, es_constant(graph, 0.05 * 0.05));
    return es_binary(
        graph, ES_OP_OR, es_binary(graph, ES_OP_LT, lowest, function),
        es_binary(graph, ES_OP_AND, near, es_binary(graph, ES_OP_LE, lowest, function)));
}

static void prepare_lyapunov(compiler *c, es_question *question, es_node function)
{
    es_system *system = c->system;
    es_graph *graph = system->graph;
    es_node gradient[ES_MAX_STATES], hessian[ES_MAX_ENTRIES];
    es_node change = es_derivative_along(graph, function, system->rates, system->n);
    add_probe(c, question, es_binary(graph, ES_OP_LE, change, ES_ZERO), -1);
    add_probe(c, question, strict_minimum(c, function, question->fact.equilibrium), -1);
    es_jacobian(graph, &function, 1, system->n, gradient);
    es_jacobian(graph, gradient, system->n, system->n, hessian);
    es_system_tape(system, &question->hessian, hessian, system->n * system->n);
}

static void prepare_dulac(compiler *c, es_question *question, es_node multiplier)
{
    es_system *system = c->system;
    es_graph *graph = system->graph;
    es_node divergence = es_derivative_along(graph, multiplier, system->rates, system->n);
    for (int i = 0; i < system->n; i++)
        divergence = es_add(graph, divergence,
                            es_mul(graph, multiplier, system->jacobian[i * system->n + i]));
    add_probe(c, question, es_binary(graph, ES_OP_LE, divergence, ES_ZERO), -1);
    add_probe(c, question, es_binary(graph, ES_OP_LE, ES_ZERO, divergence), -1);
}

static void prepare_invariant(compiler *c, es_question *question)
{
    es_system *system = c->system;
    es_graph *graph = system->graph;
    for (int k = 0; k < system->constraint_count; k++) {
        es_node inflow = es_derivative_along(graph, system->slacks[k], system->rates, system->n);
        if (graph->nodes[system->slacks[k]].op == ES_OP_STATE)
            es_restrict(graph, &inflow, 1, graph->nodes[system->slacks[k]].states, &inflow);
        else
            inflow = es_difference(graph, inflow, ES_ZERO);
        if (inflow == ES_ZERO)
            continue;
        add_probe(c, question, es_binary(graph, ES_OP_LE, ES_ZERO, inflow), k);
        es_system_tape(system, &question->probes[question->probe_count - 1].inflow, &inflow, 1);
    }
}

static void prepare_probes(compiler *c, es_question *question)
{
    es_fact_kind kind = question->fact.kind;
    if (kind < ES_FACT_INVARIANT || kind > ES_FACT_DULAC)
        return;
    question->probes = es_arena_alloc(&c->system->arena, 2 + (size_t)c->system->constraint_count,
                                      sizeof(es_probe));
    if (!question->probes)
        return;
    if (kind == ES_FACT_INVARIANT)
        prepare_invariant(c, question);
    else if (kind == ES_FACT_EVERYWHERE)
        add_probe(c, question, translate(c, question->fact.argument), -1);
    else if (kind == ES_FACT_LYAPUNOV)
        prepare_lyapunov(c, question, translate(c, question->fact.argument));
    else
        prepare_dulac(c, question, translate(c, question->fact.argument));
}

static void list_uses(es_system *system, const es_node *parts, es_claim_uses *uses)
{
    es_tape tape;
    es_system_tape(system, &tape, parts, 2);
    uses->questions = es_arena_alloc(&system->arena, (size_t)tape.length, sizeof(int));
    for (int i = 0; uses->questions && i < tape.length; i++)
        if (tape.steps[i].op == ES_OP_FACT)
            uses->questions[uses->count++] = tape.steps[i].a;
}

void es_questions_build(es_questions *questions, es_system *system, const es_job *job)
{
    const es_model *model = job->model;
    *questions = (es_questions){.claim_count = job->stability ? model->claim_count : 0};
    int narrowed = 1, named = job->stability ? model->equilibrium_count : 0;
    for (int k = 0; k < questions->claim_count; k++)
        narrowed += model->claims[k].from != ES_NO_NODE;
    questions->capacity = model->fact_count * narrowed + named * (model->state_count + 1);
    questions->questions = es_arena_alloc(&system->arena, questions->capacity, sizeof(es_question));
    if (!questions->questions)
        return;

    compiler c = {questions, system, -1, {0}};
    es_node roots[2 * ES_MAX_CLAIMS + ES_MAX_OUTPUTS];
    for (int k = 0; k < questions->claim_count; k++) {
        questions->claims[k].claim = &model->claims[k];
        c.from = find_from(&c, model->claims[k].from);
        roots[2 * k] = translate(&c, model->claims[k].hypothesis);
        roots[2 * k + 1] = translate(&c, model->claims[k].conclusion);
        list_uses(system, &roots[2 * k], &questions->claims[k]);
    }
    es_system_tape(system, &questions->verdicts, roots, 2 * questions->claim_count);
    c.from = -1;
    for (int k = 0; k < job->output_count; k++)
        roots[k] = translate(&c, job->outputs[k].value);
    es_system_tape(system, &questions->outputs, roots, job->output_count);
    for (int k = 0; k < named; k++)
        roots[k] = es_system_adopt(system, model->equilibria[k].condition);
    es_system_tape(system, &questions->names, roots, named);
    for (int k = 0; k < questions->count; k++)
        prepare_probes(&c, &questions->questions[k]);
}
