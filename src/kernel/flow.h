/* A system's equations in the coordinates that are integrated. */
#ifndef ES_KERNEL_FLOW_H
#define ES_KERNEL_FLOW_H

#include "system/system.h"

/* Stands for the logarithm of a state that is zero and stays so. */
#define ES_LOG_OF_ZERO (-1e30)

/* State leaves here are the coordinates y. */
typedef struct {
    int n;
    uint32_t logarithms;
    es_node rates[ES_MAX_STATES];
    es_node jacobian[ES_MAX_ENTRIES + ES_MAX_STATES]; /* then the derivatives by time, if any */
    int jacobian_size;
    /* The free states, then removed states that were declared >= 0, then the slack of ridges. */
    int watched_count, first_ridge;
    es_node watched[ES_MAX_STATES];
    int watched_model_state[ES_MAX_STATES];
} es_flow;

/* Failure shows in es_system_check. */
void es_flow_build(es_flow *flow, es_system *system, uint32_t logarithms);

#endif
