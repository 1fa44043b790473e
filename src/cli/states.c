#include "cli/states.h"

void cli_print_values(const char *const *names, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        printf("%s%s=%.10g", i ? " " : "", names[i], values[i]);
}

json_t *cli_json_append(json_t *array, json_t *value)
{
    if (json_array_append_new(array, value) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *cli_json_put(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *cli_json_values(const char *const *names, const double *values, int count)
{
    json_t *object = json_object();
    for (int i = 0; i < count; i++)
        object = cli_json_put(object, names[i], cli_json_number(values[i]));
    return object;
}

json_t *cli_json_state(const es_model *model, const double *state)
{
    return state ? cli_json_values(model->state_names, state, model->state_count) : json_null();
}

json_t *cli_json_state_names(const es_model *model, uint32_t chosen)
{
    json_t *names = json_array();
    for (int i = 0; i < model->state_count; i++)
        if (chosen >> i & 1)
            names = cli_json_append(names, json_string(model->state_names[i]));
    return names;
}

json_t *cli_json_column(const double *values, int count, size_t stride)
{
    json_t *column = json_array();
    for (int k = 0; k < count; k++)
        column = cli_json_append(column, cli_json_number(values[k * stride]));
    return column;
}

json_t *cli_json_state_columns(const es_model *model, const double *rows, int count, size_t stride)
{
    json_t *columns = json_object();
    for (int i = 0; i < model->state_count; i++)
        columns =
            cli_json_put(columns, model->state_names[i], cli_json_column(rows + i, count, stride));
    return columns;
}
