/* The per-sample datasets of a job's result file. docs/result-file.md describes them. */
#ifndef ES_STORE_LAYOUT_H
#define ES_STORE_LAYOUT_H

#include "episweep/codes.h"
#include "input/job.h"

#include <stddef.h>

enum { ES_FORMAT_VERSION = 1, ES_MAX_AXES = 3, ES_NOTE_COUNT = 4 };

typedef enum { ES_U8, ES_U16, ES_U32, ES_I64, ES_F64 } es_cell_type;

/* The comments say what es_column.index counts, where a kind has several columns. */
typedef enum {
    ES_COL_SAMPLE,
    ES_COL_PARAMETER, /* job->varied */
    ES_COL_DERIVED,   /* the model's parameters; only those set from varied ones have a column */
    ES_COL_REGIME,
    ES_COL_OUTPUT, /* 0 is R0, then job->outputs */
    ES_COL_CLAIM,  /* the model's claims */
    ES_COL_NOTES,
    ES_COL_AUDIT,
    ES_COL_EQUILIBRIUM_COUNT,
    ES_COL_EQUILIBRIUM_STATE,
    ES_COL_EQUILIBRIUM_MAX_RE,
    ES_COL_TO_EQUILIBRIUM,
    ES_COL_TO_OTHER,
    ES_COL_TO_CYCLE,
    ES_COL_ESCAPED,
    ES_COL_UNDECIDED,
    ES_COL_PERIOD,
    ES_COL_CYCLE_MIN,
    ES_COL_CYCLE_MAX,
    ES_COL_TRAJECTORY, /* the model's states */
    ES_COL_CHECKSUM,
    ES_COL_STATUS,
    ES_COL_KINDS
} es_column_kind;

/* Bits of es_column.axes, in the order in which they follow the sample axis. */
enum { ES_AXIS_SLOT = 1, ES_AXIS_STATE = 2, ES_AXIS_TIME = 4 };

typedef struct {
    es_column_kind kind;
    int index;
    const char *name; /* the parameter's, output's, claim's or state's, else the dataset's */
    const char *path; /* in the file */
    es_cell_type type;
    unsigned axes;
    size_t width;  /* cells a row */
    size_t bytes;  /* a row */
    size_t offset; /* the bytes a row of all earlier columns */
} es_column;

/* Columns are sorted by kind, which is the order of writing: the status comes last. */
typedef struct {
    es_arena arena;
    const es_job *job;
    int slots;
    int claim_count; /* 0 with `stability: false` */
    es_column *columns;
    int count;
    int starts[ES_COL_KINDS + 1]; /* each kind's first column */
    size_t row_bytes;
} es_layout;

/* Borrows `job`. Free the layout whether or not this succeeds. */
es_status es_layout_init(es_layout *layout, const es_job *job, int slots, es_error *err);
void es_layout_free(es_layout *layout);

/* Returns NULL where the job has no such column. */
const es_column *es_layout_column(const es_layout *layout, es_column_kind kind, int index);

/* The lengths of a column's axes, `rows` first; returns how many there are. */
int es_column_shape(const es_layout *layout, const es_column *column, uint64_t rows,
                    uint64_t *shape);

/* Reads cell `at` of an array of the column's type. */
double es_cell_number(const es_column *column, const void *cells, size_t at);

/* The meaning of a code in a column of this kind (for the notes, of a bit), or NULL. */
const char *es_column_code_name(const es_layout *layout, es_column_kind kind, int code);

#endif
