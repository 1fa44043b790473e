/* A model's equations as machine code. */
#ifndef ES_KERNEL_KERNEL_H
#define ES_KERNEL_KERNEL_H

#include "kernel/emit.h"
#include "kernel/steppers/flight.h"

typedef struct {
    es_flow flow;
    es_text source;
    int constant_count;
    int isa;
    void *library;
    const es_kernel_calls *calls;
} es_kernel;

/* Writes the source, in logarithms of the states in `logarithms`. Free it even if this fails. */
es_status es_kernel_write(es_kernel *kernel, es_system *system, uint32_t logarithms,
                          es_kernel_needs needs, es_error *err);
es_status es_kernel_load(es_kernel *kernel, es_error *err);
/* Compiles it for every instruction set, with a line "SET PATH" for each in `report`. */
es_status es_kernel_precompile(const es_kernel *kernel, es_text *report, es_error *err);
void es_kernel_free(es_kernel *kernel);

/* Between states and coordinates; `from` and `to` may be the same. */
void es_kernel_to_states(const es_kernel *kernel, const double *from, double *to);
void es_kernel_to_coordinates(const es_kernel *kernel, const double *from, double *to);

#endif
