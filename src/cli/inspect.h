/* What inspect.c hands to its two printers. */
#ifndef ES_CLI_INSPECT_H
#define ES_CLI_INSPECT_H

#include "cli/cli.h"
#include "engine/classifier.h"

typedef struct {
    const es_model *model;
    const double *parameters;
    es_classifier *classifier;
    const es_classification *result;
    int given_starts;
} cli_inspection;

void cli_print_inspection(const cli_inspection *inspection);
es_status cli_print_inspection_json(const cli_inspection *inspection, bool courses, es_error *err);

#endif
