/* The quantities of a result file that sensitivity is measured on, by name and as series. */
#ifndef ES_STATS_QUANTITIES_H
#define ES_STATS_QUANTITIES_H

#include "stats/series.h"
#include "store/result.h"

/* A run of rows of a result. Set the first three fields and zero the rest. */
typedef struct {
    const es_result *result;
    uint64_t first, rows;
    /* A trajectory is stored set by set and wanted time by time, so several times are kept. */
    const es_column *band_column;
    size_t band_first, band_cells;
    double *band;
} es_row_range;

void es_row_range_free(es_row_range *range);

typedef struct {
    const char *name; /* "R0", "I@50", "regime:cycle", "claim:thm1" or a parameter's */
    es_row_range *range;
    const es_column *column;
    size_t cell;    /* which time, of a trajectory */
    int code;       /* an indicator is 1 where a coded column holds this */
    bool in_course; /* it was asked for as one of all its state's times */
} es_quantity;

/* Starts as {0}. */
typedef struct {
    es_arena arena;
    es_quantity *items;
    size_t count;
} es_quantities;

/* Lists R0, the outputs, the regimes' and claims' indicators, and the trajectory's points. */
es_status es_quantities_list(es_row_range *range, es_quantities *all, es_error *err);
void es_quantities_free(es_quantities *all);

/* Sets chosen[i] for each quantity that `name` stands for: its own name, "STATE@all" or, failing
 * those, a bare regime, claim or state. An unknown name fails with the list of known ones. */
es_status es_quantities_choose(es_quantities *all, const char *name, bool *chosen, es_error *err);

/* Borrows `quantity`. A set that is not done or has failed is NaN, and so is an undecided one for
 * an indicator: it is not known to be 0. */
es_series es_quantity_series(const es_quantity *quantity);

/* Why values are missing. */
typedef struct {
    uint64_t not_done, failed, undefined; /* undefined: NaN, infinite or undecided */
} es_gaps;

es_status es_quantity_gaps(const es_quantity *quantity, es_gaps *gaps, es_error *err);

#endif
