/* Prints the operations a second that one core reaches on nothing but vector multiply-adds. */
#include <stdio.h>
#include <time.h>

#ifdef __AVX512F__
enum { WIDTH = 8 };
#else
enum { WIDTH = 4 };
#endif
typedef double vector __attribute__((vector_size(8 * WIDTH)));

/* Enough independent chains to hide the latency, and few enough to stay in registers. */
enum { CHAINS = 12, ROUNDS = 100000000 };

int main(void)
{
    volatile double kept = 0.5;
    const double half = kept;
    vector x[CHAINS];
    for (int i = 0; i < CHAINS; i++)
        x[i] = (vector){0} + (double)i;

    clock_t began = clock();
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
        for (int i = 0; i < CHAINS; i++)
            x[i] = x[i] * half + half;
    }
    vector total = {0};
#pragma GCC unroll 12
    for (int i = 0; i < CHAINS; i++)
        total += x[i];
    for (int k = 0; k < WIDTH; k++)
        kept += total[k];
    double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
    return printf("%g\n", 2.0 * WIDTH * CHAINS * ROUNDS / seconds) < 0;
}
