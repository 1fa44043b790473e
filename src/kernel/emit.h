/* Writes a flow as the model.h of the steppers. Only indexes and numbers go in, never names. */
#ifndef ES_KERNEL_EMIT_H
#define ES_KERNEL_EMIT_H

#include "base/text.h"
#include "kernel/flow.h"

/* What the lanes must do; they are compiled with no more. */
typedef struct {
    bool lanes;
    bool fate;  /* traps and the section */
    bool turns; /* ranges and extremes; needed by `fate` */
} es_kernel_needs;

/* Returns the number of constants that `prepare` writes. Failure sets source->failed. */
int es_emit_model(es_text *source, es_graph *graph, const es_flow *flow, es_kernel_needs needs);

#endif
