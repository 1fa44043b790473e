/* Prints the operations a second that one core reaches on nothing but 256-bit multiply-adds. */
#include <stdio.h>
#include <time.h>

typedef double vector __attribute__((vector_size(32)));

/* Enough independent chains to hide the latency, and few enough to stay in registers. */
enum { CHAINS = 12, ROUNDS = 100000000 };

int main(void)
{
    volatile double kept = 0.5;
    const double half = kept;
    vector x[CHAINS];
    for (int i = 0; i < CHAINS; i++)
        x[i] = (vector){i, i, i, i};

    clock_t began = clock();
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
        for (int i = 0; i < CHAINS; i++)
            x[i] = x[i] * half + half;
    }
#pragma GCC unroll 12
    for (int i = 0; i < CHAINS; i++)
        kept += x[i][0] + x[i][1] + x[i][2] + x[i][3];
    double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
    return printf("%g\n", 8.0 * CHAINS * ROUNDS / seconds) < 0;
}
