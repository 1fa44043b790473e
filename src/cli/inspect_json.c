#include "cli/inspect.h"

#include "cli/states.h"

static json_t *equilibrium_json(const es_model *model, const es_equilibrium_result *e)
{
    json_t *eigenvalues = json_array(), *names = json_array();
    for (int i = 0; i < e->eigenvalue_count; i++)
        eigenvalues = cli_json_append(eigenvalues, cli_json_column(&e->eigenvalues[2 * i], 2, 1));
    for (int k = 0; k < e->name_count; k++)
        names = cli_json_append(names, json_string(e->names[k]));
    return json_pack("{so so ss so sb so}", "state", cli_json_state(model, e->state), "eigenvalues",
                     eigenvalues, "stability", es_stability_name(e->stability), "attracts",
                     e->attracts < 0 ? json_null() : json_boolean(e->attracts), "isolated",
                     e->isolated, "names", names);
}

static json_t *course_json(const cli_inspection *inspection, int index)
{
    const double *rows;
    int count;
    size_t width = 1 + (size_t)inspection->model->state_count;
    if (es_classifier_course(inspection->classifier, index, &rows, &count, NULL) != ES_OK)
        return NULL;
    return json_pack("{so so}", "time", cli_json_column(rows, count, width), "states",
                     cli_json_state_columns(inspection->model, rows + 1, count, width));
}

static json_t *orbit_json(const cli_inspection *inspection, int index, bool course)
{
    const es_model *model = inspection->model;
    const es_orbit_result *orbit = inspection->result->orbits[index];
    json_t *object =
        json_pack("{so ss so so so so so}", "start", cli_json_state(model, orbit->start), "fate",
                  es_fate_name(orbit->fate), "equilibrium",
                  orbit->equilibrium < 0 ? json_null() : json_integer(orbit->equilibrium), "period",
                  cli_json_number(orbit->period), "end", cli_json_state(model, orbit->state), "min",
                  cli_json_state(model, orbit->min), "max", cli_json_state(model, orbit->max));
    return course ? cli_json_put(object, "course", course_json(inspection, index)) : object;
}

es_status cli_print_inspection_json(const cli_inspection *inspection, bool courses, es_error *err)
{
    const es_model *model = inspection->model;
    const es_classification *result = inspection->result;
    json_t *equilibria = json_array(), *orbits = json_array();
    json_t *claims = json_object(), *offending = json_object();
    for (int k = 0; k < result->equilibrium_count; k++)
        equilibria = cli_json_append(equilibria, equilibrium_json(model, result->equilibria[k]));
    for (int k = 0; k < result->orbit_count; k++)
        orbits = cli_json_append(orbits, orbit_json(inspection, k, courses));
    for (int k = 0; k < model->claim_count; k++) {
        const es_claim_result *claim = result->claims[k];
        const char *id = model->claims[k].id;
        claims = cli_json_put(claims, id, json_string(es_verdict_name(claim->verdict)));
        if (claim->refuted)
            offending = cli_json_put(offending, id,
                                     json_pack("{ss so}", "predicate", claim->refuted, "state",
                                               cli_json_state(model, claim->offending_state)));
    }
    return cli_print_json(
        json_pack(
            "{so so so ss so ss so so so so sb sb}", "parameters",
            cli_json_values(model->parameter_names, inspection->parameters, model->parameter_count),
            "states", cli_json_state_names(model, UINT32_MAX), "infected",
            cli_json_state_names(model, model->infected), "status",
            es_set_status_name(result->status), "R0", cli_json_number(result->r0), "regime",
            es_regime_name(result->regime, model->infected != 0), "claims", claims, "offending",
            offending, "equilibria", equilibria, "orbits", orbits, "continuum",
            (result->notes & ES_NOTE_CONTINUUM) != 0, "conserved_total",
            (result->notes & ES_NOTE_CONSERVED) != 0),
        err);
}
