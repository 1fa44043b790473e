/* What bifurcate.c hands to its printers. */
#ifndef ES_CLI_BIFURCATE_H
#define ES_CLI_BIFURCATE_H

#include "bifurcation/diagram.h"
#include "cli/cli.h"
#include "engine/classifier.h"

void cli_print_diagram(const es_diagram *diagram, const es_line *line);

/* Also looks for stable cycles along the line, with the classifier that the line borrows from. */
es_status cli_print_diagram_json(const es_diagram *diagram, es_line *line,
                                 es_classifier *classifier, es_error *err);

#endif
