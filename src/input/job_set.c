/* Reads `set` and --set, and writes every parameter in terms of those that vary. */
#include "expr/calculus.h"
#include "input/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    es_job *job;
    uint64_t varied, set; /* a bit a parameter */
    es_place places[ES_MAX_PARAMETERS];
    es_error *err;
} settings;

static es_status assign(settings *s, const es_item *item, bool overriding)
{
    es_model *model = s->job->model;
    int index;
    ES_TRY(es_find_declared(model->parameter_names, model->parameter_count, "parameter", item->key,
                            item->key_place, &index, s->err));
    uint64_t bit = UINT64_C(1) << index;
    if (!overriding && (s->varied | s->set) & bit)
        return es_fail_at(s->err, item->key_place, "'%s' is %s; keep one", item->key,
                          s->set & bit ? "set twice" : "both varied and set");
    s->varied &= ~bit;
    s->set |= bit;
    s->places[index] = item->place;
    es_usage usage = {"a parameter's value", ES_NUMBER, 0};
    return es_read_formula(model, item, usage, &s->job->parameters[index], s->err);
}

static es_status assign_option(settings *s, const char *option)
{
    const char *equals = strchr(option, '='), *name = option + strspn(option, " ");
    if (!equals)
        return es_fail(s->err, ES_ERR_INPUT, "--set takes NAME=VALUE, not '%.200s'", option);
    size_t length = (size_t)(equals - name);
    while (length && name[length - 1] == ' ')
        length--;
    es_item item = es_item_from_text("--set", equals + 1);
    item.key = es_arena_copy(&s->job->arena, name, length);
    return item.key ? assign(s, &item, true) : es_fail_memory(s->err);
}

static es_status find_uses(const es_graph *graph, es_node node, uint64_t *uses, es_error *err)
{
    bool *reached = es_graph_reach(graph, &node, 1);
    if (!reached)
        return es_fail_memory(err);
    for (es_node i = 0; i <= node; i++)
        if (reached[i] && graph->nodes[i].op == ES_OP_PARAMETER)
            *uses |= UINT64_C(1) << graph->nodes[i].a;
    free(reached);
    return ES_OK;
}

static es_status substitute(const settings *s, int index)
{
    const es_model *model = s->job->model;
    es_node *parameters = s->job->parameters;
    es_substitute(model->graph, &parameters[index], 1, ES_OP_PARAMETER, parameters,
                  &parameters[index]);
    if (model->graph->failed)
        return es_fail_at(s->err, s->places[index], "the formulas are too large");
    if (!isfinite(model->graph->nodes[parameters[index]].value))
        return es_fail_at(s->err, s->places[index], "the value of '%s' is not a finite number",
                          model->parameter_names[index]);
    return ES_OK;
}

/* Settles each parameter once all that it uses are settled. */
static es_status resolve(const settings *s)
{
    const es_model *model = s->job->model;
    uint64_t uses[ES_MAX_PARAMETERS] = {0}, pending = s->set;
    for (int i = 0; i < model->parameter_count; i++)
        if (pending >> i & 1)
            ES_TRY(find_uses(model->graph, s->job->parameters[i], &uses[i], s->err));
    for (int round = 0; pending && round < model->parameter_count; round++)
        for (int i = 0; i < model->parameter_count; i++)
            if (pending >> i & 1 && !(uses[i] & pending)) {
                ES_TRY(substitute(s, i));
                pending &= ~(UINT64_C(1) << i);
            }
    if (!pending)
        return ES_OK;
    int culprit = __builtin_ctzll(pending);
    for (int step = 0; step < ES_MAX_PARAMETERS; step++) /* long enough to be on the cycle */
        culprit = __builtin_ctzll(uses[culprit] & pending);
    return es_fail_at(s->err, s->places[culprit],
                      "circular setting: the value of '%s' depends on "
                      "itself",
                      model->parameter_names[culprit]);
}

/* A varied name that neither the model nor `set` knows is a misspelling. */
static es_status check_added(const es_model *model, es_error *err)
{
    int own = model->parameter_count - model->added_count, index;
    for (int i = own; i < model->parameter_count; i++)
        if (!(model->used_parameters >> i & 1))
            ES_TRY(es_find_declared(model->parameter_names, own, "parameter",
                                    model->parameter_names[i], model->parameter_places[i], &index,
                                    err));
    return ES_OK;
}

es_status es_read_settings(es_job *job, const es_item *set, const es_overrides *overrides,
                           es_error *err)
{
    const es_model *model = job->model;
    settings s = {job, .err = err};
    for (int i = 0; i < job->varied_count; i++)
        s.varied |= UINT64_C(1) << job->varied[i].parameter;
    for (int i = 0; i < model->parameter_count; i++)
        job->parameters[i] = s.varied >> i & 1 ? es_leaf(model->graph, ES_OP_PARAMETER, i)
                                               : es_constant(model->graph, model->defaults[i]);
    ES_TRY(set ? es_expect_map(set, ES_MAX_PARAMETERS, err) : ES_OK);
    for (const es_item *item = set ? set->first : NULL; item; item = item->next)
        ES_TRY(assign(&s, item, false));
    ES_TRY(check_added(model, err));
    for (int i = 0; overrides && i < overrides->set_count; i++)
        ES_TRY(assign_option(&s, overrides->sets[i]));
    int kept = 0;
    for (int i = 0; i < job->varied_count; i++)
        if (s.varied >> job->varied[i].parameter & 1)
            job->varied[kept++] = job->varied[i];
    job->varied_count = kept;
    return resolve(&s);
}
