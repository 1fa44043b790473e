/* Sizes that fixed arrays and bit masks rely on. */
#ifndef ES_BASE_LIMITS_H
#define ES_BASE_LIMITS_H

enum {
    ES_MAX_STATES = 32,
    ES_MAX_PARAMETERS = 64,
    ES_MAX_CONSTRAINTS = 120, /* after chained comparisons are split */
    ES_MAX_NAMED_EQUILIBRIA = 32,
    ES_MAX_CLAIMS = 128,
    ES_MAX_OUTPUTS = 128,
    ES_MAX_STARTS = 1000,
    ES_MAX_TIMES = 10000,
    ES_MAX_NODES = 1 << 21 /* in one expression graph */
};

#define ES_LEAST_RTOL 1e-14

#endif
