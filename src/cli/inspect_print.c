#include "cli/inspect.h"

#include "cli/states.h"

static void print_state(const es_model *model, const double *state)
{
    cli_print_values(model->state_names, state, model->state_count);
}

static void print_eigenvalues(const es_equilibrium_result *e)
{
    if (isnan(e->eigenvalues[0])) {
        printf("; the Jacobian is unbounded or undefined here");
        return;
    }
    printf("; eigenvalues");
    for (int i = 0; i < e->eigenvalue_count; i++) {
        double re = e->eigenvalues[2 * i], im = e->eigenvalues[2 * i + 1];
        if (im >= 0)
            printf("%s %.7g", i ? "," : "", re);
        if (im > 0)
            printf(" +/- %.7gi", im);
    }
}

static void print_equilibria(const cli_inspection *inspection)
{
    const es_classification *result = inspection->result;
    int hidden = 0, samples = 0;
    printf("\nEquilibria in the region%s\n", result->equilibrium_count ? "" : ": none");
    for (int k = 0; k < result->equilibrium_count; k++) {
        const es_equilibrium_result *e = result->equilibria[k];
        if (!e->isolated && ++samples > 2 && k < result->equilibrium_count - 2) {
            hidden++;
            continue;
        }
        printf("  #%d ", k);
        for (int name = 0; name < e->name_count; name++)
            printf("%s%s", e->names[name], name + 1 < e->name_count ? ", " : ": ");
        print_state(inspection->model, e->state);
        printf("\n     %s", es_stability_name(e->stability));
        if (!e->isolated)
            printf(", one point of a continuum");
        else if (e->stability == ES_NONHYPERBOLIC && e->attracts >= 0)
            printf(", %s within the region", e->attracts ? "attracting" : "not attracting");
        print_eigenvalues(e);
        printf("\n");
    }
    if (hidden)
        printf("  and %d more points of a continuum\n", hidden);
}

static void print_fate(const cli_inspection *inspection, const es_orbit_result *orbit)
{
    const es_model *model = inspection->model;
    if (orbit->fate == ES_FATE_CYCLE) {
        printf(isnan(orbit->period) ? "a cycle too slow to time" : "a cycle of period %.7g",
               orbit->period);
        for (int i = 0; i < model->state_count; i++)
            if (!isnan(orbit->min[i]) && (!model->infected || (model->infected >> i & 1)))
                printf(", %s from %.4g to %.4g", model->state_names[i], orbit->min[i],
                       orbit->max[i]);
    } else if (orbit->fate != ES_FATE_EQUILIBRIUM) {
        printf(orbit->fate == ES_FATE_ESCAPES ? "escape (blow-up, or a state turns negative)"
                                              : "an undecided fate");
    } else if (orbit->equilibrium < 0) {
        printf("an equilibrium outside the region, ");
        print_state(model, orbit->state);
    } else {
        printf("equilibrium #%d", orbit->equilibrium);
    }
}

static bool same_end(const es_classification *result, int a, int b)
{
    const es_orbit_result *first = result->orbits[a], *second = result->orbits[b];
    const es_equilibrium_result *one =
        first->equilibrium < 0 ? NULL : result->equilibria[first->equilibrium];
    const es_equilibrium_result *other =
        second->equilibrium < 0 ? NULL : result->equilibria[second->equilibrium];
    bool on_continuum = one && other && !one->isolated && !other->isolated &&
                        one->name_count == other->name_count &&
                        (one->name_count == 0 || one->names[0] == other->names[0]);
    return first->fate == second->fate &&
           (first->equilibrium == second->equilibrium || on_continuum) &&
           !(fabs(first->period - second->period) > 1e-2 * first->period);
}

static void print_orbits(const cli_inspection *inspection)
{
    const es_classification *result = inspection->result;
    int given = inspection->given_starts;
    printf("\nOrbits\n");
    for (int k = 0; k < result->orbit_count; k++) {
        const es_orbit_result *orbit = result->orbits[k];
        int alike = 0, earlier = 0;
        for (int other = given; other < result->orbit_count && k >= given; other++)
            if (same_end(result, k, other))
                ++*(other < k ? &earlier : &alike);
        if (earlier)
            continue;
        if (k < given)
            printf("  your start leads to ");
        else
            printf("  %d of %d starts lead to ", alike, result->orbit_count - given);
        if (alike > 1 && orbit->equilibrium >= 0 &&
            !result->equilibria[orbit->equilibrium]->isolated)
            printf("a continuum, such as its ");
        print_fate(inspection, orbit);
        printf("\n     %s ", alike > 1 ? "such as" : "from");
        print_state(inspection->model, orbit->start);
        printf("\n");
    }
}

static void print_claims(const cli_inspection *inspection)
{
    const es_model *model = inspection->model;
    int width = 0;
    for (int k = 0; k < model->claim_count; k++)
        if (cli_text_width(model->claims[k].id) > width)
            width = cli_text_width(model->claims[k].id);
    if (model->claim_count)
        printf("\nClaims ('agrees' is evidence, not proof)\n");
    for (int k = 0; k < model->claim_count; k++) {
        const es_claim_result *claim = inspection->result->claims[k];
        printf("  ");
        cli_print_padded(model->claims[k].id, width);
        printf("  %s\n", es_verdict_name(claim->verdict));
        if (!claim->refuted)
            continue;
        printf("     %s fails at ", claim->refuted);
        print_state(model, claim->offending_state);
        printf("\n");
    }
}

void cli_print_inspection(const cli_inspection *inspection)
{
    const es_model *model = inspection->model;
    const es_classification *result = inspection->result;
    printf("%s with ", model->name);
    cli_print_values(model->parameter_names, inspection->parameters, model->parameter_count);
    printf("\n");
    if (result->status != ES_SET_DONE) {
        printf("This set cannot be evaluated: %s.\n",
               result->status == ES_SET_NOT_FINITE
                   ? "a parameter, a bound or a rate is not a finite number"
                   : "its region is empty or unbounded, or the flow breaks one of its equalities");
        return;
    }
    if (model->infected)
        printf(isnan(result->r0) ? "R0 is undefined; " : "R0 = %.10g; ", result->r0);
    printf("regime: %s\n", es_regime_name(result->regime, model->infected != 0));
    print_equilibria(inspection);
    print_orbits(inspection);
    print_claims(inspection);
}
