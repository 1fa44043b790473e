#include "kernel/kernel.h"

#include "kernel/cache.h"

#include <dlfcn.h>

es_status es_kernel_write(es_kernel *kernel, es_system *system, uint32_t logarithms,
                          es_kernel_needs needs, es_error *err)
{
    es_flow_build(&kernel->flow, system, logarithms);
    kernel->constant_count = es_emit_model(&kernel->source, system->graph, &kernel->flow, needs);
    ES_TRY(es_system_check(system, err));
    return kernel->source.failed ? es_fail_memory(err) : ES_OK;
}

es_status es_kernel_load(es_kernel *kernel, es_error *err)
{
    char path[PATH_MAX];
    ES_TRY(es_isa_choose(&kernel->isa, err));
    ES_TRY(es_cache_obtain(kernel->source.data, &kernel->isa, false, path, err));
    kernel->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    kernel->calls = kernel->library ? dlsym(kernel->library, "es_kernel_entry") : NULL;
    if (!kernel->calls)
        return es_fail(err, ES_ERR_FAILURE,
                       "cannot load the model's kernel: %s; delete that file, or if its folder "
                       "forbids running code set EPISWEEP_CACHE to another",
                       dlerror());
    return ES_OK;
}

es_status es_kernel_precompile(const es_kernel *kernel, es_text *report, es_error *err)
{
    for (int isa = 0; es_isa_at(isa); isa++) {
        char path[PATH_MAX];
        ES_TRY(es_cache_obtain(kernel->source.data, &isa, true, path, err));
        es_text_printf(report, "%s %s\n", es_isa_at(isa)->name, path);
    }
    return report->failed ? es_fail_memory(err) : ES_OK;
}

void es_kernel_free(es_kernel *kernel)
{
    if (kernel->library)
        (void)dlclose(kernel->library);
    es_text_free(&kernel->source);
}

void es_kernel_to_states(const es_kernel *kernel, const double *from, double *to)
{
    for (int i = 0; i < kernel->flow.n; i++)
        to[i] = kernel->flow.logarithms >> i & 1 ? exp(from[i]) : from[i];
}

void es_kernel_to_coordinates(const es_kernel *kernel, const double *from, double *to)
{
    for (int i = 0; i < kernel->flow.n; i++)
        to[i] = kernel->flow.logarithms >> i & 1 ? es_max(log(from[i]), ES_LOG_OF_ZERO) : from[i];
}
