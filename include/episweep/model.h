/* Loading a model file. */
#ifndef EPISWEEP_MODEL_H
#define EPISWEEP_MODEL_H

#include "episweep/error.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct es_model es_model;

/* Reads the file into a model the caller owns; on failure *out is NULL and err says why. */
ES_API es_status es_model_load(const char *path, es_model **out, es_error *err);
/* Frees the model; NULL is accepted. */
ES_API void es_model_destroy(es_model *model);

/* Names are in the file's order, live as long as the model, and are NULL out of range. */
ES_API int es_model_state_count(const es_model *model);
ES_API const char *es_model_state_name(const es_model *model, int index);
ES_API int es_model_parameter_count(const es_model *model);
ES_API const char *es_model_parameter_name(const es_model *model, int index);
/* Returns NaN out of range. */
ES_API double es_model_parameter_default(const es_model *model, int index);
ES_API int es_model_claim_count(const es_model *model);
ES_API const char *es_model_claim_id(const es_model *model, int index);

#ifdef __cplusplus
}
#endif
#endif
