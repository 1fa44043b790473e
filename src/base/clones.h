/* Marks a loop-heavy function to be compiled for wide vectors too, chosen when the program loads.
 * Contraction is off, so every copy gives the same bits. */
#ifndef ES_BASE_CLONES_H
#define ES_BASE_CLONES_H

#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__)
#define ES_CLONED __attribute__((target_clones("avx2", "default")))
#else
#define ES_CLONED
#endif

#endif
