/* Branches of equilibria along one parameter, and the points where they fold, cross or start to
 * oscillate. */
#ifndef ES_BIFURCATION_DIAGRAM_H
#define ES_BIFURCATION_DIAGRAM_H

#include "bifurcation/hopf.h"
#include "bifurcation/scan.h"

typedef enum { ES_FOLD, ES_TRANSCRITICAL, ES_PITCHFORK, ES_HOPF } es_bifurcation_kind;

typedef struct es_bifurcation {
    es_bifurcation_kind kind;
    double value;
    double state[ES_MAX_STATES]; /* the model's */
    /* 1, forward: the new branch lies where the old one has lost stability. -1, backward. 0 if the
     * region holds both halves of it, or neither. */
    int direction;
    double omega, l1; /* NaN unless a Hopf point */
    struct es_bifurcation *next;
} es_bifurcation;

typedef struct {
    es_snapshot *snapshots; /* each sighting has its branch */
    int branch_count;
    es_bifurcation *points; /* in order of value */
} es_diagram;

/* The diagram lives in line->arena. Returns false when out of memory. */
bool es_diagram_build(es_diagram *diagram, es_line *line, const es_hopf_forms *forms);

#endif
