/* The instruction sets that a kernel can be built for. */
#ifndef ES_KERNEL_ISA_H
#define ES_KERNEL_ISA_H

#include "base/error.h"

typedef struct {
    const char *name;
    const char *flags[4]; /* ended by NULL */
} es_isa;

/* This architecture's sets, from the baseline up; NULL beyond the last. */
const es_isa *es_isa_at(int index);

/* The index of the best set that this CPU runs. */
int es_isa_best(void);

/* As es_isa_best, unless $EPISWEEP_ISA names another. */
es_status es_isa_choose(int *index, es_error *err);

#endif
