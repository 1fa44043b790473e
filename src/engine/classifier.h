/* The classifier, with what the command line needs beyond the public calls. */
#ifndef ES_ENGINE_CLASSIFIER_H
#define ES_ENGINE_CLASSIFIER_H

#include "engine/internal.h"
#include "episweep/classify.h"

struct es_classifier {
    es_job job; /* a shallow copy, without the trajectory and outputs */
    es_engine *engine;
    es_worker *worker;
    es_case *current;
    bool opened;
    double parameters[ES_MAX_PARAMETERS];
    int given_count;
    es_arena results;
    es_classification classification;
};

/* Fails unless the model has a region and does not use time. */
es_status es_check_classifiable(const es_model *model, es_error *err);

/* With the job's solver, starts, tolerances and zero parameters, so that a sample of it is judged
 * exactly as in the sweep. Borrows the job. */
es_status es_classifier_for_job(const es_job *job, es_classifier **out, es_error *err);

/* The orbit behind entry `index` of the classification, which lists the given starts first. */
const es_orbit *es_classifier_orbit(const es_classifier *classifier, int index);

/* Integrates that orbit again, for drawing. Writes rows of the time and the model's states, which
 * last as the classification does. */
es_status es_classifier_course(es_classifier *classifier, int index, const double **rows,
                               int *count, es_error *err);

#endif
