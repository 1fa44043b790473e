#include "equilibria/polynomial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Beyond these, elimination would be slower and less accurate than a search. */
enum { MAX_EFFORT = 100000, MAX_DEPTH = 400, MAX_POWER = 24 };

static const es_coefficient one = {ES_ONE, 1};

static es_polynomial allocate(es_ring *ring, long count)
{
    ring->effort += count + 1;
    ring->overflow |= ring->effort > MAX_EFFORT;
    es_term *terms = ring->overflow ? NULL : es_arena_alloc(&ring->arena, count, sizeof *terms);
    ring->overflow |= !terms;
    return (es_polynomial){terms, 0};
}

static int compare_terms(const void *a, const void *b)
{
    return memcmp(((const es_term *)a)->powers, ((const es_term *)b)->powers, ES_SYMBOLS);
}

static es_polynomial collect(es_ring *ring, es_polynomial p)
{
    qsort(p.terms, (size_t)p.count, sizeof *p.terms, compare_terms);
    int kept = 0;
    for (int i = 0; i < p.count;) {
        es_term sum = p.terms[i++];
        for (; i < p.count && compare_terms(&sum, &p.terms[i]) == 0; i++)
            sum.coefficient = es_coefficient_apply(ring->field, ES_OP_ADD, sum.coefficient,
                                                   p.terms[i].coefficient);
        if (sum.coefficient.node != ES_ZERO)
            p.terms[kept++] = sum;
    }
    p.count = kept;
    return p;
}

static es_polynomial monomial(es_ring *ring, es_coefficient coefficient, int symbol)
{
    es_polynomial p = allocate(ring, 1);
    if (!p.terms || coefficient.node == ES_ZERO)
        return p;
    p.terms[p.count++].coefficient = coefficient;
    if (symbol >= 0)
        p.terms[0].powers[symbol] = 1;
    return p;
}

es_polynomial es_polynomial_add(es_ring *ring, es_polynomial a, es_coefficient factor,
                                es_polynomial b)
{
    es_polynomial sum = allocate(ring, (long)a.count + b.count);
    if (!sum.terms)
        return sum;
    for (int i = 0; i < a.count; i++)
        sum.terms[sum.count++] = a.terms[i];
    for (int i = 0; i < b.count; i++) {
        es_term *term = &sum.terms[sum.count++];
        *term = b.terms[i];
        term->coefficient = es_coefficient_apply(ring->field, ES_OP_MUL, factor, term->coefficient);
    }
    return collect(ring, sum);
}

static es_polynomial multiply(es_ring *ring, es_polynomial a, es_polynomial b)
{
    es_polynomial product = allocate(ring, (long)a.count * b.count);
    if (!product.terms)
        return product;
    for (int i = 0; i < a.count; i++)
        for (int j = 0; j < b.count; j++) {
            es_term *term = &product.terms[product.count++];
            for (int s = 0; s < ES_SYMBOLS; s++) {
                term->powers[s] = a.terms[i].powers[s] + b.terms[j].powers[s];
                ring->overflow |= term->powers[s] > MAX_POWER;
            }
            term->coefficient = es_coefficient_apply(ring->field, ES_OP_MUL, a.terms[i].coefficient,
                                                     b.terms[j].coefficient);
        }
    return collect(ring, product);
}

static es_polynomial atom(es_ring *ring, es_node node)
{
    int index = 0;
    while (index < ring->atom_count && ring->atoms[index] != node)
        index++;
    if (index == ES_MAX_ATOMS) {
        ring->overflow = true;
        return (es_polynomial){0};
    }
    ring->atoms[index] = node;
    ring->atom_count += index == ring->atom_count;
    return monomial(ring, one, ES_MAX_STATES + index);
}

static es_polynomial expand(es_ring *ring, es_node node, int depth);

/* Factors get an atom each, so that a denominator shared by several terms is cleared once. */
static es_polynomial reciprocal(es_ring *ring, es_node node, int depth)
{
    es_graph *graph = ring->field->graph;
    es_node_info info = graph->nodes[node];
    ring->overflow |= depth > MAX_DEPTH;
    if (!info.states || ring->overflow)
        return expand(ring, es_div(graph, ES_ONE, node), depth + 1);
    if (info.op != ES_OP_MUL && info.op != ES_OP_DIV)
        return atom(ring, es_div(graph, ES_ONE, node));
    es_polynomial first = reciprocal(ring, info.a, depth + 1);
    return multiply(ring, first,
                    info.op == ES_OP_MUL ? reciprocal(ring, info.b, depth + 1)
                                         : expand(ring, info.b, depth + 1));
}

static es_polynomial expand_power(es_ring *ring, es_node node, int depth)
{
    const es_graph *graph = ring->field->graph;
    es_node base = graph->nodes[node].a;
    es_node_info exponent = graph->nodes[graph->nodes[node].b];
    if (exponent.op != ES_OP_CONSTANT || exponent.value != floor(exponent.value) ||
        fabs(exponent.value) > 8)
        return atom(ring, node);
    es_polynomial factor =
        exponent.value < 0 ? reciprocal(ring, base, depth + 1) : expand(ring, base, depth + 1);
    es_polynomial product = factor;
    for (int k = 1; k < (int)fabs(exponent.value); k++)
        product = multiply(ring, product, factor);
    return product;
}

static es_polynomial expand(es_ring *ring, es_node node, int depth)
{
    es_field *field = ring->field;
    es_node_info info = field->graph->nodes[node];
    ring->overflow |= depth > MAX_DEPTH;
    if (ring->overflow)
        return (es_polynomial){0};
    if (!info.states)
        return monomial(ring, es_coefficient_of(field, node), -1);
    if (info.op == ES_OP_STATE)
        return monomial(ring, one, info.a);
    if (info.op == ES_OP_POW)
        return expand_power(ring, node, depth);
    if (info.op != ES_OP_NEG && (info.op < ES_OP_ADD || info.op > ES_OP_DIV))
        return atom(ring, node);
    es_coefficient minus = es_coefficient_of(field, es_constant(field->graph, -1));
    es_polynomial a = expand(ring, info.a, depth + 1);
    switch (info.op) {
    case ES_OP_NEG: return es_polynomial_add(ring, (es_polynomial){0}, minus, a);
    case ES_OP_ADD: return es_polynomial_add(ring, a, one, expand(ring, info.b, depth + 1));
    case ES_OP_SUB: return es_polynomial_add(ring, a, minus, expand(ring, info.b, depth + 1));
    case ES_OP_MUL: return multiply(ring, a, expand(ring, info.b, depth + 1));
    default: return multiply(ring, a, reciprocal(ring, info.b, depth + 1));
    }
}

es_polynomial es_polynomial_of(es_ring *ring, es_node node)
{
    return expand(ring, node, 0);
}

es_node es_polynomial_node(es_ring *ring, es_polynomial p)
{
    es_graph *graph = ring->field->graph;
    es_node sum = ES_ZERO;
    for (int i = 0; i < p.count; i++) {
        es_node product = p.terms[i].coefficient.node;
        for (int s = 0; s < ES_SYMBOLS; s++)
            for (int k = 0; k < p.terms[i].powers[s]; k++)
                product = es_mul(graph, product,
                                 s < ES_MAX_STATES ? es_leaf(graph, ES_OP_STATE, s)
                                                   : ring->atoms[s - ES_MAX_STATES]);
        sum = es_add(graph, sum, product);
    }
    return sum;
}

int es_polynomial_degree(es_polynomial p, int symbol)
{
    int degree = 0;
    for (int i = 0; i < p.count; i++)
        if (p.terms[i].powers[symbol] > degree)
            degree = p.terms[i].powers[symbol];
    return degree;
}

es_polynomial es_polynomial_part(es_ring *ring, es_polynomial p, int symbol, int power)
{
    es_polynomial part = allocate(ring, p.count);
    for (int i = 0; part.terms && i < p.count; i++)
        if (p.terms[i].powers[symbol] == power) {
            part.terms[part.count] = p.terms[i];
            part.terms[part.count++].powers[symbol] = 0;
        }
    return part;
}

/* The reciprocal in p that lies highest in the graph, and so inside no other; or -1. */
static int outermost_reciprocal(const es_ring *ring, es_polynomial p)
{
    const es_node_info *nodes = ring->field->graph->nodes;
    int found = -1;
    for (int k = 0; k < ring->atom_count; k++)
        if (nodes[ring->atoms[k]].op == ES_OP_DIV && es_polynomial_degree(p, ES_MAX_STATES + k) &&
            (found < 0 || nodes[ring->atoms[k]].b > nodes[ring->atoms[found]].b))
            found = k;
    return found;
}

es_polynomial es_polynomial_numerator(es_ring *ring, es_polynomial p)
{
    for (int k; !ring->overflow && (k = outermost_reciprocal(ring, p)) >= 0;) {
        es_polynomial denominator = expand(ring, ring->field->graph->nodes[ring->atoms[k]].b, 0);
        es_polynomial sum = {0};
        for (int power = 0; power <= es_polynomial_degree(p, ES_MAX_STATES + k); power++) {
            sum = multiply(ring, sum, denominator);
            sum = es_polynomial_add(ring, sum, one,
                                    es_polynomial_part(ring, p, ES_MAX_STATES + k, power));
        }
        p = sum;
    }
    return p;
}

uint32_t es_polynomial_states(const es_ring *ring, es_polynomial p, uint32_t *in_atoms)
{
    uint32_t states = 0;
    *in_atoms = 0;
    for (int s = 0; s < ES_MAX_STATES + ring->atom_count; s++) {
        if (!es_polynomial_degree(p, s))
            continue;
        if (s < ES_MAX_STATES)
            states |= 1U << s;
        else
            *in_atoms |= ring->field->graph->nodes[ring->atoms[s - ES_MAX_STATES]].states;
    }
    return states | *in_atoms;
}
