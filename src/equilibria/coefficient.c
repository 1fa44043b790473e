#include "equilibria/coefficient.h"

#include "base/hash.h"

#include <math.h>
#include <stdlib.h>

static const uint64_t prime = UINT64_MAX - 58;

static uint64_t multiply(uint64_t a, uint64_t b)
{
    return (uint64_t)((unsigned __int128)a * b % prime);
}

static uint64_t power(uint64_t base, uint64_t exponent)
{
    uint64_t result = 1;
    for (; exponent; exponent /= 2, base = multiply(base, base))
        if (exponent % 2)
            result = multiply(result, base);
    return result;
}

static uint64_t negate(uint64_t a)
{
    return a ? prime - a : 0;
}

static uint64_t combine(es_op op, uint64_t a, uint64_t b)
{
    switch (op) {
    case ES_OP_ADD: return (uint64_t)(((unsigned __int128)a + b) % prime);
    case ES_OP_SUB: return (uint64_t)(((unsigned __int128)a + negate(b)) % prime);
    case ES_OP_MUL: return multiply(a, b);
    default: return multiply(a, power(b, prime - 2));
    }
}

static uint64_t print_of_number(double value)
{
    int exponent;
    uint64_t mantissa = (uint64_t)ldexp(frexp(fabs(value), &exponent), 53);
    exponent -= 53;
    uint64_t print = multiply(mantissa, power(exponent < 0 ? prime / 2 + 1 : 2, abs(exponent)));
    return value < 0 ? negate(print) : print;
}

static uint64_t print_of_node(const es_field *field, es_node node)
{
    const es_node_info *info = &field->graph->nodes[node];
    if (info->op == ES_OP_CONSTANT && isfinite(info->value))
        return print_of_number(info->value);
    if (info->op == ES_OP_NEG)
        return negate(field->prints[info->a]);
    bool regular = info->op != ES_OP_DIV || field->prints[info->b] != 0;
    if (info->op >= ES_OP_ADD && info->op <= ES_OP_DIV && regular && !info->states)
        return combine(info->op, field->prints[info->a], field->prints[info->b]);
    return es_hash_word(7, (uint64_t)node) % prime;
}

static es_node *slot_for(const es_field *field, uint64_t print)
{
    size_t mask = 2 * (size_t)field->capacity - 1, at = es_hash_word(0, print) & mask;
    while (field->by_print[at] != ES_NO_NODE && field->prints[field->by_print[at]] != print)
        at = (at + 1) & mask;
    return &field->by_print[at];
}

static void remember(es_field *field, es_node node)
{
    es_node *slot = slot_for(field, field->prints[node]);
    if (*slot == ES_NO_NODE && !(field->graph->nodes[node].uses & ~(unsigned)ES_USES_PARAMETER))
        *slot = node;
}

static bool grow(es_field *field)
{
    size_t capacity = (size_t)field->graph->capacity;
    uint64_t *prints = realloc(field->prints, capacity * sizeof *prints);
    if (prints)
        field->prints = prints;
    es_node *by_print = prints ? malloc(2 * capacity * sizeof *by_print) : NULL;
    if (!by_print) {
        field->graph->failed = true;
        return false;
    }
    memset(by_print, 0xff, 2 * capacity * sizeof *by_print);
    free(field->by_print);
    field->by_print = by_print;
    field->capacity = (int)capacity;
    for (es_node node = 0; node < field->known; node++)
        remember(field, node);
    return true;
}

/* Gives every node of the graph its print. */
static bool catch_up(es_field *field)
{
    if (field->capacity < field->graph->capacity && !grow(field))
        return false;
    for (; field->known < field->graph->count; field->known++) {
        field->prints[field->known] = print_of_node(field, field->known);
        remember(field, field->known);
    }
    return true;
}

void es_field_free(es_field *field)
{
    free(field->prints);
    free(field->by_print);
}

es_coefficient es_coefficient_of(es_field *field, es_node node)
{
    if (!catch_up(field))
        return (es_coefficient){ES_ZERO, 0};
    return (es_coefficient){field->prints[node] ? node : ES_ZERO, field->prints[node]};
}

es_coefficient es_coefficient_apply(es_field *field, es_op op, es_coefficient a, es_coefficient b)
{
    if (!catch_up(field))
        return (es_coefficient){ES_ZERO, 0};
    uint64_t print = combine(op, a.print, b.print);
    es_node node = *slot_for(field, print), opposite = *slot_for(field, negate(print));
    if (node == ES_NO_NODE && opposite != ES_NO_NODE)
        node = es_neg(field->graph, opposite);
    if (node == ES_NO_NODE)
        node = es_binary(field->graph, op, a.node, b.node);
    return (es_coefficient){node, print};
}
