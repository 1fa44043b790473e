/* The parts of the model and job readers, as they call one another. */
#ifndef ES_INPUT_SECTIONS_H
#define ES_INPUT_SECTIONS_H

#include "input/decode.h"
#include "input/fields.h"
#include "input/formula.h"
#include "input/job.h"

/* model_file.c */

/* As es_model_parse, but with no warning of unused parameters, which a job may yet use. */
es_status es_model_read(const char *path, const char *text, bool guessed, es_model **out,
                        es_error *err);
/* Reads a map from states to formulas; *given gets a bit for each state in it. */
es_status es_read_state_formulas(es_model *model, const es_item *map, es_usage usage,
                                 es_node *nodes, uint32_t *given, es_error *err);

/* model.c */

es_status es_model_warn(es_model *model, es_place place, es_error *err, const char *format, ...)
    ES_PRINTF(4);
es_status es_model_warn_unused(es_model *model, es_error *err);

/* region.c */

es_status es_read_region(es_model *model, const es_item *region, es_error *err);

/* job_vary.c. `vary` may be NULL. */

es_status es_read_vary(es_job *job, const es_item *vary, es_error *err);
/* Borrows one or more values, and takes their range for the bounds. */
void es_varied_take_values(es_varied *varied, const double *values, uint64_t count);

/* job_set.c. `set` and `overrides` may be NULL. */

/* Fills job->parameters from `set` and --set, and drops from job->varied what --set fixes. */
es_status es_read_settings(es_job *job, const es_item *set, const es_overrides *overrides,
                           es_error *err);

/* job_outputs.c. Items may be NULL. */

es_status es_read_trajectory(es_job *job, const es_item *trajectory, es_error *err);
es_status es_read_outputs(es_job *job, const es_item *outputs, bool guessed, es_error *err);

/* table.c */

/* Sets job->varied, samples and table_hash from CSV text. */
es_status es_read_table(es_job *job, const char *path, const es_decoded *file, es_error *err);

/* job_file.c */

/* Where a job's other inputs come from when they are not files. */
typedef struct {
    const char *model_text;
    const char *const *table_columns;
} es_job_sources;

/* Fills `job`, whose path and text are set, from its document. `sources` may be NULL. */
es_status es_job_read(es_job *job, const es_item *root, bool guessed, const es_job_sources *sources,
                      const es_overrides *overrides, es_error *err);
/* Fills `job`, whose model is set, as one set with the defaults. */
es_status es_job_wrap_model(es_job *job, const es_overrides *overrides, es_error *err);

#endif
