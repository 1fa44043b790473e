/* Turns the `region` key into constraints. */
#include "input/sections.h"

static es_status add_constraint(es_model *model, const es_item *item, es_node_info comparison,
                                es_error *err)
{
    bool equality = comparison.op == ES_OP_EQ;
    if (comparison.op != ES_OP_CONSTANT && comparison.op != ES_OP_LT && comparison.op != ES_OP_LE &&
        !equality)
        return es_fail_at(err, item->place,
                          "a region is made of <=, >= and ==, all of which hold "
                          "at once; '%.200s' is not",
                          item->text);
    if (!comparison.states)
        return es_fail_at(err, item->place,
                          "'%.200s' holds a comparison with no state in it; a "
                          "condition on parameters belongs in a claim's 'if'",
                          item->text);
    es_node slack = equality ? es_binary(model->graph, ES_OP_SUB, comparison.a, comparison.b)
                             : es_binary(model->graph, ES_OP_SUB, comparison.b, comparison.a);
    if (model->constraint_count == ES_MAX_CONSTRAINTS)
        return es_fail_at(err, item->place, "the region has more than %d constraints",
                          ES_MAX_CONSTRAINTS);
    model->constraints[model->constraint_count++] =
        (es_constraint){slack, equality, item->text, item->place};
    return ES_OK;
}

/* Splits chains such as 0 <= S <= 1, and conditions joined by "and". */
static es_status add_condition(es_model *model, const es_item *item, es_error *err)
{
    es_node pending[ES_MAX_CONSTRAINTS + 1];
    es_usage usage = {"the region", ES_CONDITION, ES_ALLOW_STATES};
    ES_TRY(es_read_formula(model, item, usage, &pending[0], err));
    for (int count = 1; count > 0;) {
        es_node_info top = model->graph->nodes[pending[--count]];
        if (top.op != ES_OP_AND) {
            ES_TRY(add_constraint(model, item, top, err));
            continue;
        }
        if (count + 2 > ES_COUNT_OF(pending))
            return es_fail_at(err, item->place, "the region has more than %d constraints",
                              ES_MAX_CONSTRAINTS);
        pending[count++] = top.b;
        pending[count++] = top.a;
    }
    return ES_OK;
}

es_status es_read_region(es_model *model, const es_item *region, es_error *err)
{
    model->region_place = region->key_place;
    if (region->kind == ES_MAP)
        return es_fail_at(err, region->place, "'region' takes a list, such as [S >= 0, S <= 1]");
    if (region->text[0])
        return add_condition(model, region, err);
    bool split_before = false;
    for (const es_item *item = region->first; item; item = item->next) {
        if (es_name_find(model->state_names, model->state_count, item->text) >= 0)
            return es_fail_at(err, item->place,
                              "each entry of 'region' needs its own comparison, "
                              "such as %s >= 0",
                              item->text);
        bool split = split_before || es_comma_in_number(item);
        split_before = es_comma_in_number(item);
        if (split && es_parse_number(item->text, &(double){0}, NULL) == ES_OK)
            return es_fail_at(err, item->place,
                              "in a list, a comma ends the entry; write a decimal point");
        ES_TRY(add_condition(model, item, err));
    }
    return ES_OK;
}
