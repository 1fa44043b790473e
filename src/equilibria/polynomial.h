/* Sparse polynomials in the states and in atoms: the parts of an expression, such as 1/(1 + a I)
 * or S^p, that are not polynomial in the states. */
#ifndef ES_EQUILIBRIA_POLYNOMIAL_H
#define ES_EQUILIBRIA_POLYNOMIAL_H

#include "base/arena.h"
#include "base/limits.h"
#include "equilibria/coefficient.h"

/* Symbols are the states, then the atoms. */
enum { ES_MAX_ATOMS = 32, ES_SYMBOLS = ES_MAX_STATES + ES_MAX_ATOMS };

typedef struct {
    uint8_t powers[ES_SYMBOLS];
    es_coefficient coefficient;
} es_term;

/* Terms are sorted by their powers, and none is zero. */
typedef struct {
    es_term *terms;
    int count;
} es_polynomial;

/* Starts as {field}. Polynomials live in its arena. After `overflow` they are rubbish. */
typedef struct {
    es_field *field;
    es_arena arena;
    es_node atoms[ES_MAX_ATOMS];
    int atom_count;
    long effort;
    bool overflow;
} es_ring;

es_polynomial es_polynomial_of(es_ring *ring, es_node node);
es_node es_polynomial_node(es_ring *ring, es_polynomial p);

/* a + factor * b */
es_polynomial es_polynomial_add(es_ring *ring, es_polynomial a, es_coefficient factor,
                                es_polynomial b);

/* p times its denominators, so that no atom is a reciprocal. */
es_polynomial es_polynomial_numerator(es_ring *ring, es_polynomial p);

int es_polynomial_degree(es_polynomial p, int symbol);
/* The polynomial that multiplies symbol^power in p. */
es_polynomial es_polynomial_part(es_ring *ring, es_polynomial p, int symbol, int power);

/* The states that p uses, and those of them that it uses inside atoms. */
uint32_t es_polynomial_states(const es_ring *ring, es_polynomial p, uint32_t *in_atoms);

#endif
