/* Expressions as a shared graph: equal expressions are one node, and operands precede their users.
 */
#ifndef ES_EXPR_GRAPH_H
#define ES_EXPR_GRAPH_H

#include <stdbool.h>
#include <stdint.h>

typedef int32_t es_node;
enum { ES_NO_NODE = -1, ES_ZERO = 0, ES_ONE = 1 };

/* Conditions have the values 1 (true), 0 (false) and NaN (unknown). */
typedef enum {
    ES_OP_CONSTANT,
    ES_OP_PARAMETER, /* leaves: `a` is the index */
    ES_OP_STATE,
    ES_OP_TIME,
    ES_OP_FACT, /* something the engine finds out, such as R0 or stable(E) */
    ES_OP_NEG,  /* one operand */
    ES_OP_EXP,
    ES_OP_LOG,
    ES_OP_SQRT,
    ES_OP_ABS,
    ES_OP_SIN,
    ES_OP_COS,
    ES_OP_TANH,
    ES_OP_STEP, /* 0 below zero, else 1; arises in derivatives only */
    ES_OP_NOT,
    ES_OP_ADD, /* two operands */
    ES_OP_SUB,
    ES_OP_MUL,
    ES_OP_DIV,
    ES_OP_POW,
    ES_OP_MIN,
    ES_OP_MAX,
    ES_OP_LT, /* a > b is written b < a */
    ES_OP_LE,
    ES_OP_EQ,
    ES_OP_NE,
    ES_OP_CLOSE,
    ES_OP_AND,
    ES_OP_OR
} es_op;

enum { ES_USES_PARAMETER = 1, ES_USES_STATE = 2, ES_USES_TIME = 4, ES_USES_FACT = 8 };

typedef struct {
    es_op op;
    es_node a, b;
    double value;    /* of a constant */
    unsigned uses;   /* ES_USES_* of everything below */
    uint32_t states; /* bit i: state i occurs below */
} es_node_info;

/* When memory or ES_MAX_NODES runs out, `failed` is set and builders return ES_ZERO. */
typedef struct {
    es_node_info *nodes; /* moves as the graph grows */
    int count, capacity;
    es_node *table;
    bool failed;
} es_graph;

/* Both return NULL when out of memory. A copy keeps the node numbers. */
es_graph *es_graph_create(void);
es_graph *es_graph_copy(const es_graph *graph);
void es_graph_destroy(es_graph *graph);

/* The builders fold constants and drop identities such as x*1 and 0*x. */
es_node es_constant(es_graph *graph, double value);
es_node es_leaf(es_graph *graph, es_op op, int index);
es_node es_unary(es_graph *graph, es_op op, es_node a);
es_node es_binary(es_graph *graph, es_op op, es_node a, es_node b);

static inline es_node es_add(es_graph *graph, es_node a, es_node b)
{
    return es_binary(graph, ES_OP_ADD, a, b);
}

static inline es_node es_sub(es_graph *graph, es_node a, es_node b)
{
    return es_binary(graph, ES_OP_SUB, a, b);
}

static inline es_node es_mul(es_graph *graph, es_node a, es_node b)
{
    return es_binary(graph, ES_OP_MUL, a, b);
}

static inline es_node es_div(es_graph *graph, es_node a, es_node b)
{
    return es_binary(graph, ES_OP_DIV, a, b);
}

static inline es_node es_neg(es_graph *graph, es_node a)
{
    return es_unary(graph, ES_OP_NEG, a);
}

static inline int es_op_arity(es_op op)
{
    return (op >= ES_OP_NEG) + (op >= ES_OP_ADD);
}

/* One operation on numbers; `b` is ignored where there is one operand. */
double es_op_apply(es_op op, double a, double b);

/* Returns graph->count flags, set for the roots and all below them, to be freed; or NULL. */
bool *es_graph_reach(const es_graph *graph, const es_node *roots, int count);

#endif
