/* Reads a job's `vary`: a distribution for each parameter. */
#include "input/sections.h"

#include <math.h>
#include <string.h>

static es_status read_bounds(es_job *job, const es_item *item, es_varied *varied, es_error *err)
{
    bool triangular = varied->distribution == ES_TRIANGULAR;
    es_numbers numbers;
    ES_TRY(es_read_numbers(item, 2 + triangular, &job->arena, &numbers, err));
    double low = varied->low = numbers.values[0];
    double high = varied->high = numbers.values[1 + triangular];
    if (varied->distribution == ES_LOGUNIFORM && (low <= 0 || high <= 0))
        return es_fail_at(err, item->place,
                          "the bounds of 'loguniform' must be positive, not [%g, %g]", low, high);
    if (low > high)
        return es_fail_at(err, item->place, "the bounds [%g, %g] are reversed; put the lower first",
                          low, high);
    if (low == high)
        return es_fail_at(err, item->place, "both bounds are %g; a fixed value goes under 'set'",
                          low);
    if (!isfinite(high - low))
        return es_fail_at(err, item->place, "the bounds are too far apart for double precision");
    varied->centre = triangular ? numbers.values[1] : 0;
    if (triangular && (varied->centre < low || varied->centre > high))
        return es_fail_at(err, item->place,
                          "'triangular' takes [low, mode, high], and the mode %g is "
                          "not between the others",
                          varied->centre);
    return ES_OK;
}

static es_status check_truncation(const es_item *item, const es_varied *varied, es_error *err)
{
    if (varied->low >= varied->high)
        return es_fail_at(err, item->place,
                          "'min' and 'max' are reversed or leave no room: [%g, %g]", varied->low,
                          varied->high);
    double centre = varied->centre, nearest = fmin(fmax(centre, varied->low), varied->high);
    double away = varied->distribution == ES_NORMAL ? nearest - centre : log(nearest / centre);
    if (fabs(away) > 30 * varied->spread)
        return es_fail_at(err, item->place,
                          "'min' and 'max' lie more than 30 standard deviations "
                          "from the centre, where there is nothing to sample");
    return ES_OK;
}

/* Whether the text is the infinity that a missing bound stands for. */
static bool is_unbounded(const char *text, bool lower)
{
    if ((text[0] == '-') != lower)
        return false;
    text += strspn(text, "+-.");
    return es_same_key(text, "inf") || strcmp(text, "∞") == 0;
}

static es_status read_bell(const es_item *item, es_varied *varied, es_error *err)
{
    static const char *const names[][4] = {{"mean", "sd", "min", "max"},
                                           {"median", "sigma", "min", "max"}};
    bool logarithmic = varied->distribution == ES_LOGNORMAL;
    const char *const *keys = names[logarithmic];
    const es_item *parts[4] = {NULL};
    ES_TRY(item->kind == ES_MAP ? es_read_keys(item, keys, 4, parts, err) : ES_OK);
    if (!parts[0] || !parts[1])
        return es_fail_at(err, item->place,
                          "'%s' takes {%s: ..., %s: ...}, and optionally min and max", item->key,
                          keys[0], keys[1]);
    varied->low = logarithmic ? 0 : -INFINITY;
    varied->high = INFINITY;
    double *values[] = {&varied->centre, &varied->spread, &varied->low, &varied->high};
    for (int i = 0; i < 4; i++) {
        if (!parts[i] || (i >= 2 && is_unbounded(parts[i]->text, i == 2)))
            continue;
        ES_TRY(es_read_number(parts[i], values[i], err));
        bool positive = i == 1 || (logarithmic && !(i == 2 && varied->low == 0));
        if (positive && *values[i] <= 0)
            return es_fail_at(err, parts[i]->place, "'%s' must be positive", keys[i]);
    }
    return check_truncation(item, varied, err);
}

static es_status read_values(es_job *job, const es_item *item, es_varied *varied, es_error *err)
{
    es_numbers numbers;
    ES_TRY(es_read_numbers(item, 0, &job->arena, &numbers, err));
    es_varied_take_values(varied, numbers.values, (uint64_t)numbers.count);
    return ES_OK;
}

void es_varied_take_values(es_varied *varied, const double *values, uint64_t count)
{
    varied->values = values;
    varied->points = count;
    varied->low = varied->high = values[0];
    for (uint64_t i = 1; i < count; i++) {
        varied->low = fmin(varied->low, values[i]);
        varied->high = fmax(varied->high, values[i]);
    }
}

static es_status read_points(es_job *job, const es_item *item, const es_item *points,
                             es_varied *varied, es_error *err)
{
    if (points && job->method != ES_GRID)
        return es_model_warn(job->model, points->key_place, err,
                             "'points' is ignored, because the "
                             "method is not 'grid'");
    if (varied->distribution == ES_VALUES)
        return points ? es_read_whole(points, varied->points, varied->points, &varied->points, err)
                      : ES_OK;
    if (!points && job->method == ES_GRID)
        return es_fail_at(err, item->key_place,
                          "a grid needs 'points' for '%s', as in "
                          "{uniform: [0, 1], points: 200}",
                          item->key);
    return points ? es_read_whole(points, 2, ES_MAX_SAMPLES, &varied->points, err) : ES_OK;
}

static es_status read_distribution(es_job *job, const es_item *item, es_varied *varied,
                                   es_error *err)
{
    enum { POINTS = ES_VALUES + 1, KEYS };
    static const char *const keys[] = {"uniform",    "loguniform", "normal", "lognormal",
                                       "triangular", "values",     "points"};
    const es_item *parts[KEYS] = {NULL}, *chosen = NULL;
    ES_TRY(item->kind == ES_MAP ? es_read_keys(item, keys, KEYS, parts, err) : ES_OK);
    for (int i = 0; i < POINTS; i++) {
        if (parts[i] && chosen)
            return es_fail_at(err, parts[i]->key_place, "'%s' has two distributions", item->key);
        if (parts[i]) {
            chosen = parts[i];
            varied->distribution = (es_distribution)i;
        }
    }
    if (!chosen)
        return es_fail_at(err, item->place,
                          "'%s' needs a distribution, such as {uniform: [0, 1]} or "
                          "{values: [1, 2, 5]}; a fixed value goes under 'set'",
                          item->key);
    if (varied->distribution == ES_VALUES)
        ES_TRY(read_values(job, chosen, varied, err));
    else if (varied->distribution == ES_NORMAL || varied->distribution == ES_LOGNORMAL)
        ES_TRY(read_bell(chosen, varied, err));
    else
        ES_TRY(read_bounds(job, chosen, varied, err));
    return read_points(job, item, parts[POINTS], varied, err);
}

/* A name that the model lacks becomes one more parameter, for `set` to build the others from. */
static es_status find_or_add(es_model *model, const es_item *item, int *index, es_error *err)
{
    const char *name = item->key;
    if (es_name_length(name) != strlen(name) || strlen(name) > ES_MAX_NAME || !name[0] ||
        model->parameter_count == ES_MAX_PARAMETERS || es_model_declares(model, name))
        return es_find_declared(model->parameter_names, model->parameter_count, "parameter", name,
                                item->key_place, index, err);
    *index = model->parameter_count++;
    model->parameter_names[*index] = name;
    model->parameter_places[*index] = item->key_place;
    model->defaults[*index] = NAN;
    model->added_count++;
    return ES_OK;
}

es_status es_read_vary(es_job *job, const es_item *vary, es_error *err)
{
    if (!vary)
        return ES_OK;
    uint64_t seen = 0;
    ES_TRY(es_expect_map(vary, ES_MAX_PARAMETERS, err));
    for (const es_item *item = vary->first; item; item = item->next) {
        es_varied *varied = &job->varied[job->varied_count++];
        ES_TRY(find_or_add(job->model, item, &varied->parameter, err));
        if (seen >> varied->parameter & 1)
            return es_fail_at(err, item->key_place, "duplicate key: '%s' is varied twice",
                              item->key);
        seen |= UINT64_C(1) << varied->parameter;
        ES_TRY(read_distribution(job, item, varied, err));
    }
    return ES_OK;
}
