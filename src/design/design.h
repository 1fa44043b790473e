/* Sample index -> parameter set, as a pure function. A design is read-only, so threads share it. */
#ifndef ES_DESIGN_DESIGN_H
#define ES_DESIGN_DESIGN_H

#include "input/job.h"

typedef struct es_design es_design;

/* Borrows `job`. */
es_status es_design_create(const es_job *job, es_design **out, es_error *err);
void es_design_destroy(es_design *design);

/* Writes all the model's parameters for samples first .. first + count - 1, a row a sample.
 * A saltelli design has blocks of varied_count + 2 rows: A, then A with each column in turn taken
 * from B, then B. A grid's last axis varies fastest. Returns false when out of memory. */
bool es_design_fill(const es_design *design, uint64_t first, size_t count, double *parameters);

#endif
