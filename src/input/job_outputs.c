/* Reads a job's `trajectory` and `outputs`. */
#include "input/sections.h"

#include <string.h>

static es_status read_time_range(es_job *job, const es_item *item, es_numbers *times, es_error *err)
{
    enum { FROM, TO, POINTS, KEYS };
    static const char *const keys[] = {"from", "to", "points"};
    const es_item *parts[KEYS];
    ES_TRY(es_read_keys(item, keys, KEYS, parts, err));
    if (!parts[TO] || !parts[POINTS])
        return es_fail_at(err, item->place,
                          "'times' takes a list, or {from: 0, to: 200, points: 41}");
    double from = 0, to;
    uint64_t points;
    ES_TRY(parts[FROM] ? es_read_number(parts[FROM], &from, err) : ES_OK);
    ES_TRY(es_read_number(parts[TO], &to, err));
    ES_TRY(es_read_whole(parts[POINTS], 2, ES_MAX_TIMES, &points, err));
    *times = (es_numbers){es_arena_alloc(&job->arena, points, sizeof(double)), (int)points};
    if (!times->values)
        return es_fail_memory(err);
    for (int i = 0; i < times->count; i++)
        times->values[i] = i + 1 == times->count ? to : from + (to - from) * i / (times->count - 1);
    return ES_OK;
}

static es_status read_times(es_job *job, const es_item *item, es_error *err)
{
    es_numbers times;
    ES_TRY(item->kind == ES_MAP ? read_time_range(job, item, &times, err)
                                : es_read_numbers(item, 0, &job->arena, &times, err));
    if (times.count > ES_MAX_TIMES)
        return es_fail_at(err, item->place, "%d times; the limit is %d", times.count, ES_MAX_TIMES);
    for (int i = 0; i < times.count; i++)
        if (!(i ? times.values[i] > times.values[i - 1] : times.values[i] >= 0))
            return es_fail_at(err, item->place,
                              "'times' must increase from 0 or later, but number %d "
                              "is %g",
                              i + 1, times.values[i]);
    job->times = times.values;
    job->time_count = times.count;
    return ES_OK;
}

es_status es_read_trajectory(es_job *job, const es_item *trajectory, es_error *err)
{
    enum { INITIAL, TIMES, KEYS };
    static const char *const keys[] = {"initial", "times"};
    const es_item *parts[KEYS];
    if (!trajectory)
        return ES_OK;
    ES_TRY(es_read_keys(trajectory, keys, KEYS, parts, err));
    if (!parts[INITIAL] || !parts[TIMES])
        return es_fail_at(err, trajectory->key_place, "'trajectory' needs 'initial' and 'times'");
    uint32_t given = 0;
    ES_TRY(es_read_state_formulas(job->model, parts[INITIAL],
                                  (es_usage){"an initial value", ES_NUMBER, 0}, job->initial,
                                  &given, err));
    for (int i = 0; i < job->model->state_count; i++)
        if (!(given >> i & 1))
            return es_fail_at(err, parts[INITIAL]->key_place,
                              "'initial' has no value for the state '%s'",
                              job->model->state_names[i]);
    return read_times(job, parts[TIMES], err);
}

static es_usage output_usage(const es_job *job)
{
    es_usage usage = {"an output", ES_EITHER, job->time_count ? ES_ALLOW_TRAJECTORY : 0};
    if (job->stability)
        usage.allowed |= ES_ALLOW_EQUILIBRIA | ES_ALLOW_PREDICATES;
    else
        usage.where = "with 'stability: false', an output";
    return usage;
}

static es_status read_output(es_job *job, const es_item *item, es_error *err)
{
    es_model *model = job->model;
    int known_facts = model->fact_count;
    es_node value;
    ES_TRY(es_check_label(item->key, item->key_place, err));
    ES_TRY(es_read_formula(model, item, output_usage(job), &value, err));
    double end = job->time_count ? job->times[job->time_count - 1] : 0;
    for (int i = known_facts; i < model->fact_count; i++)
        if (model->facts[i].time > end)
            return es_fail_at(err, item->place,
                              "%.200s lies beyond the trajectory, which ends at time %g",
                              model->facts[i].text, end);
    if (strcmp(item->key, "R0") != 0) {
        job->outputs[job->output_count++] = (es_output){item->key, value};
        return ES_OK;
    }
    es_node_info info = model->graph->nodes[value];
    if (info.op != ES_OP_FACT || model->facts[info.a].kind != ES_FACT_R0)
        return es_fail_at(err, item->key_place,
                          "the output 'R0' is always stored, from the "
                          "next-generation matrix; give this one another name");
    return ES_OK;
}

es_status es_read_outputs(es_job *job, const es_item *outputs, bool guessed, es_error *err)
{
    if (!outputs)
        return ES_OK;
    ES_TRY(es_expect_map(outputs, ES_MAX_OUTPUTS, err));
    for (const es_item *item = outputs->first; item; item = item->next) {
        ES_TRY(es_check_code_page(item->key, guessed, item->key_place, err));
        ES_TRY(read_output(job, item, err));
    }
    return ES_OK;
}
