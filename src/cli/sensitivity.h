/* What `sensitivity` found for one quantity, and its two ways of printing that. */
#ifndef ES_CLI_SENSITIVITY_H
#define ES_CLI_SENSITIVITY_H

#include "cli/cli.h"
#include "stats/prcc.h"
#include "stats/quantities.h"
#include "stats/sobol_indices.h"

typedef struct {
    const es_quantity *quantity;
    es_gaps gaps;
    bool constant;
    bool has_sobol; /* the design is saltelli */
    bool refused;   /* Sobol indices, because of missing values */
    es_prcc_result prcc;
    es_sobol_indices sobol;
} cli_indices;

/* sensitivity_print.c */
json_t *cli_indices_json(const cli_indices *indices);
/* A ranked table, or one line of a table over time. */
void cli_indices_print(const cli_indices *indices);

#endif
