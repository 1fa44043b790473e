/* Derivatives, intervals, batches and error bounds on seeded random expressions. */
#include "base/hash.h"
#include "expr/calculus.h"
#include "expr/tape.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { EXPRESSIONS = 2000, STATES = 3, ROOM = 4096 };

typedef struct {
    es_graph *graph;
    es_arena arena;
    uint64_t seed;
    double parameter, x[STATES];
    es_node root;
} trial;

static double uniform(trial *t)
{
    return es_hash_unit(es_hash_word(2026, t->seed++));
}

static es_node positive(trial *t, es_node node)
{
    return es_add(t->graph, es_mul(t->graph, node, node), es_constant(t->graph, 0.5));
}

static es_node grow(trial *t, int depth)
{
    static const es_op ops[] = {ES_OP_NEG, ES_OP_EXP,  ES_OP_LOG, ES_OP_SQRT, ES_OP_ABS, ES_OP_SIN,
                                ES_OP_COS, ES_OP_TANH, ES_OP_ADD, ES_OP_SUB,  ES_OP_MUL, ES_OP_MUL,
                                ES_OP_DIV, ES_OP_POW,  ES_OP_MIN, ES_OP_MAX};
    if (depth == 0) {
        int leaf = (int)(uniform(t) * (STATES + 2));
        if (leaf < STATES)
            return es_leaf(t->graph, ES_OP_STATE, leaf);
        return leaf == STATES ? es_leaf(t->graph, ES_OP_PARAMETER, 0)
                              : es_constant(t->graph, 2 * uniform(t));
    }
    es_op op = ops[(int)(uniform(t) * 16)];
    es_node a = grow(t, depth - 1);
    if (op == ES_OP_LOG || op == ES_OP_SQRT || op == ES_OP_POW)
        a = positive(t, a);
    if (op == ES_OP_EXP)
        a = es_unary(t->graph, ES_OP_SIN, a);
    if (es_op_arity(op) == 1)
        return es_unary(t->graph, op, a);
    es_node b = grow(t, op == ES_OP_POW ? 0 : depth - 1);
    return es_binary(t->graph, op, a, op == ES_OP_DIV ? positive(t, b) : b);
}

static es_tape tape_of(trial *t, es_node node)
{
    es_tape tape;
    assert_true(es_tape_build(&tape, t->graph, &node, 1, &t->arena));
    assert_true(tape.length <= ROOM);
    return tape;
}

static double value_at(trial *t, es_node node, int state, double shift)
{
    double work[ROOM], x[STATES] = {t->x[0], t->x[1], t->x[2]}, value;
    es_tape tape = tape_of(t, node);
    x[state] += shift;
    es_tape_evaluate(&tape, &(es_inputs){.parameters = &t->parameter, .states = x}, work, &value);
    return value;
}

static void for_each_expression(void (*check)(trial *))
{
    for (uint64_t index = 0; index < EXPRESSIONS; index++) {
        trial t = {.graph = es_graph_create(), .seed = index << 20};
        assert_non_null(t.graph);
        t.parameter = 0.5 + uniform(&t);
        for (int i = 0; i < STATES; i++)
            t.x[i] = 0.2 + uniform(&t);
        t.root = grow(&t, 1 + (int)(index % 4));
        check(&t);
        assert_false(t.graph->failed);
        es_arena_free(&t.arena);
        es_graph_destroy(t.graph);
    }
}

static void expect_near(const trial *t, double found, double expected, double tolerance)
{
    if (!(fabs(found - expected) <= tolerance * (1 + fabs(expected))))
        fail_msg("expression %d: %.17g, not %.17g", (int)(t->seed >> 20), found, expected);
}

static void check_derivatives(trial *t)
{
    const double h = 1e-6;
    es_node gradient[STATES];
    es_jacobian(t->graph, &t->root, 1, STATES, gradient);
    for (int i = 0; i < STATES; i++) {
        double slope = (value_at(t, t->root, i, h) - value_at(t, t->root, i, -h)) / (2 * h);
        expect_near(t, value_at(t, gradient[i], 0, 0), slope, 1e-6);
    }
}

static void check_quotient(trial *t)
{
    es_node quotient = es_divide_by_state(t->graph, t->root, 1);
    expect_near(t, value_at(t, quotient, 0, 0) * t->x[1], value_at(t, t->root, 0, 0), 1e-12);
}

static void check_enclosure(trial *t)
{
    double work[2 * ROOM];
    es_interval box[STATES], bounds;
    es_tape tape = tape_of(t, t->root);
    for (int i = 0; i < STATES; i++)
        box[i] = (es_interval){t->x[i] - 0.5, t->x[i] + 0.5};
    es_tape_enclose(&tape, &t->parameter, box, work, &bounds);
    for (int k = 0; k < 30; k++) {
        double value = value_at(t, t->root, k % STATES, uniform(t) - 0.5);
        expect_near(t, fmin(fmax(value, bounds.low), bounds.high), value, 1e-14);
        assert_false(isnan(bounds.low));
    }
}

static void check_batch(trial *t)
{
    static es_batch work[ROOM];
    es_batch states[STATES];
    es_tape tape = tape_of(t, t->root);
    for (int i = 0; i < STATES; i++)
        for (int k = 0; k < ES_BATCH; k++)
            states[i][k] = t->x[i] + (i == 0 ? k / 64.0 : 0);
    es_tape_begin_batches(&tape, &(es_inputs){.parameters = &t->parameter}, work);
    es_tape_evaluate_batch(&tape, (const double *)states, work);
    for (int k = 0; k < ES_BATCH; k += 7)
        expect_near(t, work[tape.results[0]][k], value_at(t, t->root, 0, k / 64.0), 0);
}

/* Adding and removing a large number loses digits, which the bound must own up to. */
static void check_bound(trial *t)
{
    double work[2 * ROOM], value, error;
    es_node large = es_constant(t->graph, 1e6);
    es_tape tape = tape_of(t, es_sub(t->graph, es_add(t->graph, t->root, large), large));
    es_tape_evaluate_bounded(&tape, &(es_inputs){.parameters = &t->parameter, .states = t->x}, work,
                             &value, &error);
    if (tape.length > 1) {
        assert_true(fabs(value - value_at(t, t->root, 0, 0)) <= error);
        assert_true(error < 1e-8);
    }
}

#define PROPERTY(name, check)                                                                      \
    static void name(void **state)                                                                 \
    {                                                                                              \
        (void)state;                                                                               \
        for_each_expression(check);                                                                \
    }

PROPERTY(derivatives_match_finite_differences, check_derivatives)
PROPERTY(dividing_by_a_state_keeps_the_value, check_quotient)
PROPERTY(intervals_enclose_every_value, check_enclosure)
PROPERTY(batches_equal_single_evaluations, check_batch)
PROPERTY(error_bounds_cover_cancellation, check_bound)

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(derivatives_match_finite_differences),
                                       cmocka_unit_test(dividing_by_a_state_keeps_the_value),
                                       cmocka_unit_test(intervals_enclose_every_value),
                                       cmocka_unit_test(batches_equal_single_evaluations),
                                       cmocka_unit_test(error_bounds_cover_cancellation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
