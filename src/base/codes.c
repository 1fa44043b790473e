#include "episweep/codes.h"

#include <stddef.h>

const char *es_verdict_name(es_verdict verdict)
{
    static const char *const names[] = {"not_applicable", "agrees", "counterexample", "undecided",
                                        "holds_anyway"};
    return (unsigned)verdict < ES_VERDICT_COUNT ? names[verdict] : NULL;
}

const char *es_regime_name(es_regime regime, int has_infections)
{
    static const char *const names[] = {"disease_free", "endemic", "cycle",
                                        "multistable",  "escapes", "undecided"};
    if (regime == ES_REGIME_ENDEMIC && !has_infections)
        return "equilibrium";
    return (unsigned)regime < ES_REGIME_COUNT ? names[regime] : NULL;
}

const char *es_fate_name(es_fate fate)
{
    static const char *const names[] = {"equilibrium", "cycle", "escapes", "undecided"};
    return (unsigned)fate <= ES_FATE_UNDECIDED ? names[fate] : NULL;
}

const char *es_stability_name(es_stability stability)
{
    static const char *const names[] = {"stable", "unstable", "nonhyperbolic"};
    return (unsigned)stability <= ES_NONHYPERBOLIC ? names[stability] : NULL;
}

const char *es_set_status_name(es_set_status status)
{
    static const char *const names[] = {"not_done", "done", "not_finite", "bad_region",
                                        "trajectory_failed"};
    return (unsigned)status < ES_SET_STATUS_COUNT ? names[status] : NULL;
}
