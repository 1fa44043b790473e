#include "cli/bifurcate.h"

#include "cli/states.h"

#include <stdlib.h>

enum { CYCLE_GRID = 200, NEAR_HOPF = 5, MAX_CYCLE_VALUES = 1000 };

static const char *kind_name(es_bifurcation_kind kind)
{
    static const char *const names[] = {"fold", "transcritical", "pitchfork", "hopf"};
    return names[kind];
}

static const char *direction_name(const es_bifurcation *point)
{
    return point->direction == 0 ? NULL : (point->direction > 0 ? "forward" : "backward");
}

static const char *criticality_name(const es_bifurcation *point)
{
    return point->l1 < 0 ? "supercritical" : (point->l1 > 0 ? "subcritical" : NULL);
}

void cli_print_diagram(const es_diagram *diagram, const es_line *line)
{
    const es_model *model = line->setting->system->model;
    const char *name = model->parameter_names[line->varied];
    printf("%s, %s from %.10g to %.10g: %d branch%s of equilibria\n", model->name, name, line->low,
           line->high, diagram->branch_count, diagram->branch_count == 1 ? "" : "es");
    if (!diagram->points)
        printf("No fold, transcritical or Hopf point was found.\n");
    for (const es_bifurcation *point = diagram->points; point; point = point->next) {
        const char *detail =
            point->kind == ES_HOPF ? criticality_name(point) : direction_name(point);
        printf("\n%s = %.10g: %s%s%s\n  at ", name, point->value, kind_name(point->kind),
               detail ? ", " : "", detail ? detail : "");
        cli_print_values(model->state_names, point->state, model->state_count);
        if (point->kind == ES_HOPF)
            printf("\n  omega = %.10g (period %.7g), l1 = %.7g", point->omega,
                   2 * M_PI / point->omega, point->l1);
        printf("\n");
    }
}

static json_t *points_json(const es_diagram *diagram, const es_model *model)
{
    json_t *points = json_array();
    for (const es_bifurcation *point = diagram->points; point; point = point->next)
        points = cli_json_append(
            points,
            json_pack("{ss so so so so ss? ss?}", "kind", kind_name(point->kind), "value",
                      cli_json_number(point->value), "state", cli_json_state(model, point->state),
                      "omega", cli_json_number(point->omega), "l1", cli_json_number(point->l1),
                      "direction", direction_name(point), "criticality", criticality_name(point)));
    return points;
}

/* `rows` has room for every snapshot's value, largest real part and states. */
static json_t *branch_json(const es_diagram *diagram, es_line *line, int branch, double *rows)
{
    const es_model *model = line->setting->system->model;
    size_t width = 2 + (size_t)model->state_count;
    json_t *stability = json_array();
    int count = 0;
    for (const es_snapshot *shot = diagram->snapshots; shot; shot = shot->next)
        for (int k = 0; k < shot->count; k++) {
            const es_sighting *sighting = &shot->sightings[k];
            if (sighting->branch != branch || !es_line_move(line, shot->value))
                continue;
            double *row = &rows[count++ * width];
            row[0] = shot->value;
            row[1] = sighting->max_re;
            es_lift(line->setting, sighting->x, row + 2);
            stability =
                cli_json_append(stability, json_string(es_stability_name(sighting->stability)));
        }
    return json_pack("{so so so so}", "values", cli_json_column(rows, count, width), "states",
                     cli_json_state_columns(model, rows + 2, count, width), "max_re",
                     cli_json_column(rows + 1, count, width), "stability", stability);
}

static json_t *branches_json(const es_diagram *diagram, es_line *line)
{
    size_t count = 0;
    for (const es_snapshot *shot = diagram->snapshots; shot; shot = shot->next)
        count++;
    double *rows = es_arena_alloc(line->arena, count, (2 + ES_MAX_STATES) * sizeof *rows);
    json_t *branches = rows ? json_array() : NULL;
    for (int branch = 0; branches && branch < diagram->branch_count; branch++)
        branches = cli_json_append(branches, branch_json(diagram, line, branch, rows));
    return branches;
}

/* A cycle grows like a square root from its Hopf point, so values crowd there. */
static int choose_cycle_values(const es_diagram *diagram, const es_line *line, double *values)
{
    int count = 0;
    for (int k = 0; k <= CYCLE_GRID; k++)
        values[count++] = es_line_value(line, (double)k / CYCLE_GRID);
    for (const es_bifurcation *point = diagram->points; point; point = point->next) {
        int cell = 1;
        while (cell < CYCLE_GRID && values[cell] < point->value)
            cell++;
        for (int k = -NEAR_HOPF; k <= NEAR_HOPF && point->kind == ES_HOPF; k++) {
            double value = point->value + (values[cell] - values[cell - 1]) * k * abs(k) / 12;
            if (k && value > line->low && value < line->high && count < MAX_CYCLE_VALUES)
                values[count++] = value;
        }
    }
    qsort(values, count, sizeof *values, es_compare_numbers);
    return count;
}

static bool is_new_cycle(const es_classifier *classifier, int index)
{
    const es_orbit *orbit = es_classifier_orbit(classifier, index);
    for (int k = 0; k < index; k++) {
        const es_orbit *earlier = es_classifier_orbit(classifier, k);
        if (earlier->fate == ES_FATE_CYCLE &&
            es_same_cycle(classifier->engine->system->n, earlier, orbit))
            return false;
    }
    return true;
}

static json_t *cycles_json(const es_diagram *diagram, es_line *line, es_classifier *classifier)
{
    const es_model *model = line->setting->system->model;
    double values[MAX_CYCLE_VALUES];
    int count = choose_cycle_values(diagram, line, values);
    json_t *cycles = json_array();
    for (int at = 0; at < count && cycles; at++) {
        const es_classification *result;
        if (!es_line_move(line, values[at]))
            continue;
        if (es_classify(classifier, line->current, NULL, 0, &result, NULL) != ES_OK)
            return cli_json_append(cycles, NULL);
        for (int k = 0; k < result->orbit_count; k++) {
            const es_orbit_result *orbit = result->orbits[k];
            if (orbit->fate == ES_FATE_CYCLE && is_new_cycle(classifier, k))
                cycles =
                    cli_json_append(cycles, json_pack("{sf so so so}", "value", values[at],
                                                      "period", cli_json_number(orbit->period),
                                                      "min", cli_json_state(model, orbit->min),
                                                      "max", cli_json_state(model, orbit->max)));
        }
    }
    return cycles;
}

es_status cli_print_diagram_json(const es_diagram *diagram, es_line *line,
                                 es_classifier *classifier, es_error *err)
{
    const es_model *model = line->setting->system->model;
    json_t *branches = branches_json(diagram, line);
    return cli_print_json(json_pack("{ss so so so so so}", "parameter",
                                    model->parameter_names[line->varied], "states",
                                    cli_json_state_names(model, UINT32_MAX), "infected",
                                    cli_json_state_names(model, model->infected), "points",
                                    points_json(diagram, model), "branches", branches, "cycles",
                                    cycles_json(diagram, line, classifier)),
                          err);
}
