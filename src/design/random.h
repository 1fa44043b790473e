/* Counter-based random bits: any draw can be had without those before it. */
#ifndef ES_DESIGN_RANDOM_H
#define ES_DESIGN_RANDOM_H

#include <Random123/philox.h>
#include <stdint.h>

/* Independent streams under one key. Stored results depend on these numbers. */
typedef enum { ES_STREAM_KEY, ES_STREAM_POINT, ES_STREAM_ROUND, ES_STREAM_SCRAMBLE } es_stream;

static inline uint64_t es_random_bits(uint64_t key, es_stream stream, uint64_t index)
{
    philox2x64_ctr_t counter = {{index, stream}};
    philox2x64_key_t philox_key = {{key}};
    return philox2x64(counter, philox_key).v[0];
}

#endif
