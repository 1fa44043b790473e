#include "kernel/isa.h"

#include <stdlib.h>
#include <string.h>

static const es_isa sets[] = {
    {"baseline", {NULL}},
#ifdef __x86_64__
    {"avx2", {"-mavx2", "-mfma", NULL}},
    {"avx512", {"-mavx512f", "-mavx512dq", "-mfma", NULL}},
#endif
};

const es_isa *es_isa_at(int index)
{
    return index < (int)(sizeof sets / sizeof *sets) ? &sets[index] : NULL;
}

int es_isa_best(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 2 : 1;
#endif
    return 0;
}

es_status es_isa_choose(int *index, es_error *err)
{
    const char *wanted = getenv("EPISWEEP_ISA");
    *index = es_isa_best();
    if (!wanted || !*wanted)
        return ES_OK;
    for (int k = 0; k <= *index; k++)
        if (strcmp(sets[k].name, wanted) == 0) {
            *index = k;
            return ES_OK;
        }
    return es_fail(err, ES_ERR_INPUT,
                   "EPISWEEP_ISA is '%s', which this CPU does not run; unset it, or name a set "
                   "from baseline up to %s",
                   wanted, sets[*index].name);
}
