#include "system/spread.h"

static int next_prime(int after)
{
    for (int candidate = after + 1;; candidate++) {
        int divisor = 2;
        while (candidate % divisor)
            divisor++;
        if (divisor == candidate)
            return candidate;
    }
}

/* A Kronecker sequence: multiples of the square roots of the primes, modulo one. */
void es_spread_init(es_spread *spread)
{
    const double decades = 7;
    for (int column = 0, prime = 2; column < ES_SPREAD_COLUMNS; column++) {
        for (int row = 0; row < ES_SPREAD_ROWS; row++) {
            int index = row / 2 + (row % 2 ? ES_SPREAD_ROWS : 1);
            double multiple = sqrt(prime) * index, unit = multiple - floor(multiple);
            spread->weights[row][column] = row % 2 ? exp(-M_LN10 * decades * unit) : -log(unit);
        }
        prime = next_prime(prime);
    }
}

void es_spread_point(const es_spread *spread, const es_setting *setting, int row, double *x)
{
    double weights[ES_MAX_VERTICES];
    for (int v = 0; v < es_vertex_count(setting); v++)
        weights[v] = es_spread_weight(spread, row, v);
    es_region_mix(setting, weights, x);
}
