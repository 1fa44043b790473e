/* States as `inspect` and `bifurcate` show them. A builder returns NULL when out of memory. */
#ifndef ES_CLI_STATES_H
#define ES_CLI_STATES_H

#include "cli/cli.h"
#include "input/model.h"

/* Prints "S=1.5 I=0" to stdout. */
void cli_print_values(const char *const *names, const double *values, int count);

/* {NAME: value} */
json_t *cli_json_values(const char *const *names, const double *values, int count);
json_t *cli_json_state(const es_model *model, const double *state);

/* The names of the states in `chosen`. */
json_t *cli_json_state_names(const es_model *model, uint32_t chosen);

/* An array of `count` numbers that lie `stride` apart. */
json_t *cli_json_column(const double *values, int count, size_t stride);
/* {NAME: column} for rows that hold the model's states from their start. */
json_t *cli_json_state_columns(const es_model *model, const double *rows, int count, size_t stride);

/* Both take over `value`, and give back the container or, having released it, NULL. */
json_t *cli_json_append(json_t *array, json_t *value);
json_t *cli_json_put(json_t *object, const char *key, json_t *value);

#endif
