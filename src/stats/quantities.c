#include "stats/quantities.h"

#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BAND_VALUES = 1 << 23, READ_VALUES = 1 << 16, NAMES_SHOWN = 40 };
_Static_assert((int)READ_VALUES >= (int)ES_MAX_TIMES, "a read holds a whole row");

void es_row_range_free(es_row_range *range)
{
    free(range->band);
    range->band = NULL;
    range->band_column = NULL;
}

/* Reads `cells` neighbouring times of `count` rows into values[time][row]. */
static es_status read_times(const es_quantity *quantity, size_t cells, uint64_t first, size_t count,
                            double *values, es_error *err)
{
    const es_row_range *range = quantity->range;
    size_t width = quantity->column->width;
    size_t at_once = READ_VALUES / width;
    double *rows = malloc(READ_VALUES * sizeof *rows);
    es_status status = rows ? ES_OK : es_fail_memory(err);
    for (size_t done = 0; status == ES_OK && done < count; done += at_once) {
        size_t taken = count - done < at_once ? count - done : at_once;
        status = es_result_read(range->result, quantity->column, range->first + first + done, taken,
                                rows, err);
        for (size_t cell = 0; status == ES_OK && cell < cells; cell++)
            for (size_t i = 0; i < taken; i++)
                values[cell * count + done + i] = rows[i * width + quantity->cell + cell];
    }
    free(rows);
    return status;
}

static es_status read_time_point(const es_quantity *quantity, uint64_t first, size_t count,
                                 double *values, es_error *err)
{
    es_row_range *range = quantity->range;
    size_t room = BAND_VALUES / range->rows;
    if (!quantity->in_course || room < 2)
        return read_times(quantity, 1, first, count, values, err);
    if (range->band_column != quantity->column || quantity->cell < range->band_first ||
        quantity->cell >= range->band_first + range->band_cells) {
        size_t left = quantity->column->width - quantity->cell;
        es_row_range_free(range);
        range->band_first = quantity->cell;
        range->band_cells = left < room ? left : room;
        range->band = malloc(range->band_cells * range->rows * sizeof *range->band);
        if (!range->band)
            return es_fail_memory(err);
        ES_TRY(read_times(quantity, range->band_cells, 0, range->rows, range->band, err));
        range->band_column = quantity->column;
    }
    memcpy(values, range->band + (quantity->cell - range->band_first) * range->rows + first,
           count * sizeof *values);
    return ES_OK;
}

static es_status read_indicator(const es_quantity *quantity, uint64_t first, size_t count,
                                double *values, es_error *err)
{
    const es_row_range *range = quantity->range;
    uint8_t codes[ES_SERIES_PIECE];
    ES_TRY(
        es_result_read(range->result, quantity->column, range->first + first, count, codes, err));
    int undecided = quantity->column->kind == ES_COL_REGIME ? ES_REGIME_UNDECIDED : ES_UNDECIDED;
    for (size_t i = 0; i < count; i++)
        values[i] = codes[i] == quantity->code ? 1 : codes[i] == undecided ? NAN : 0;
    return ES_OK;
}

static es_status read_with_status(const es_quantity *quantity, uint64_t first, size_t count,
                                  double *values, uint8_t *status, es_error *err)
{
    const es_row_range *range = quantity->range;
    const es_column *column = quantity->column;
    if (column->kind == ES_COL_TRAJECTORY)
        ES_TRY(read_time_point(quantity, first, count, values, err));
    else if (column->kind == ES_COL_OUTPUT)
        ES_TRY(es_result_read(range->result, column, range->first + first, count, values, err));
    else
        ES_TRY(read_indicator(quantity, first, count, values, err));
    ES_TRY(es_result_read_status(range->result, range->first + first, count, status, err));
    /* A trajectory that failed is good up to the failure. */
    uint8_t also_good = column->kind == ES_COL_TRAJECTORY ? ES_SET_TRAJECTORY_FAILED : ES_SET_DONE;
    for (size_t i = 0; i < count; i++)
        if (status[i] != ES_SET_DONE && status[i] != also_good)
            values[i] = NAN;
    return ES_OK;
}

static es_status read_series(const void *source, uint64_t first, size_t count, double *values,
                             es_error *err)
{
    const es_quantity *quantity = source;
    const es_row_range *range = quantity->range;
    if (quantity->column->kind == ES_COL_PARAMETER)
        return es_result_read(range->result, quantity->column, range->first + first, count, values,
                              err);
    uint8_t status[ES_SERIES_PIECE];
    return read_with_status(quantity, first, count, values, status, err);
}

es_series es_quantity_series(const es_quantity *quantity)
{
    return (es_series){read_series, quantity};
}

es_status es_quantity_gaps(const es_quantity *quantity, es_gaps *gaps, es_error *err)
{
    *gaps = (es_gaps){0};
    uint64_t rows = quantity->range->rows;
    uint8_t statuses[ES_SERIES_PIECE];
    double *values = malloc(ES_SERIES_PIECE * sizeof *values);
    es_status status = values ? ES_OK : es_fail_memory(err);
    for (uint64_t first = 0; status == ES_OK && first < rows; first += ES_SERIES_PIECE) {
        size_t count = es_series_piece(first, rows);
        status = read_with_status(quantity, first, count, values, statuses, err);
        for (size_t i = 0; status == ES_OK && i < count; i++) {
            bool missing = !isfinite(values[i]);
            gaps->not_done += statuses[i] == ES_SET_NOT_DONE;
            gaps->failed += missing && statuses[i] > ES_SET_DONE;
            gaps->undefined += missing && statuses[i] == ES_SET_DONE;
        }
    }
    free(values);
    return status;
}

static void add(es_quantities *all, es_quantity quantity, const char *prefix, const char *separator,
                const char *name)
{
    size_t size = strlen(prefix) + strlen(separator) + strlen(name) + 1;
    char *joined = es_arena_alloc(&all->arena, size, 1);
    if (!joined)
        return;
    (void)snprintf(joined, size, "%s%s%s", prefix, separator, name);
    quantity.name = joined;
    all->items[all->count++] = quantity;
}

/* Fifteen digits hide the rounding in a time like 3 * 0.1, unless two times are that close. */
static void format_time(const es_job *job, size_t index, char *text, size_t size)
{
    double time = job->times[index];
    bool crowded = index > 0 && time - job->times[index - 1] < 1e-13 * time;
    (void)snprintf(text, size, "%.*g", crowded ? 17 : 15, time);
}

static void add_column(es_quantities *all, es_row_range *range, const es_column *column)
{
    const es_job *job = range->result->job;
    es_quantity quantity = {.range = range, .column = column, .code = ES_COUNTEREXAMPLE};
    if (column->kind == ES_COL_OUTPUT)
        add(all, quantity, "", "", column->name);
    if (column->kind == ES_COL_CLAIM)
        add(all, quantity, "claim", ":", column->name);
    if (column->kind == ES_COL_REGIME)
        for (quantity.code = 0; quantity.code < ES_REGIME_COUNT; quantity.code++)
            add(all, quantity, "regime", ":",
                es_regime_name((es_regime)quantity.code, job->model->infected != 0));
    if (column->kind == ES_COL_TRAJECTORY)
        for (; quantity.cell < column->width; quantity.cell++) {
            char time[32];
            format_time(job, quantity.cell, time, sizeof time);
            add(all, quantity, column->name, "@", time);
        }
}

es_status es_quantities_list(es_row_range *range, es_quantities *all, es_error *err)
{
    static const es_column_kind kinds[] = {ES_COL_OUTPUT, ES_COL_REGIME, ES_COL_CLAIM,
                                           ES_COL_TRAJECTORY};
    const es_layout *layout = &range->result->layout;
    size_t most = (size_t)layout->count + ES_REGIME_COUNT +
                  (size_t)layout->job->model->state_count * (size_t)layout->job->time_count;
    all->items = es_arena_alloc(&all->arena, most, sizeof *all->items);
    for (size_t k = 0; all->items && k < sizeof kinds / sizeof *kinds; k++)
        for (int c = layout->starts[kinds[k]]; c < layout->starts[kinds[k] + 1]; c++)
            add_column(all, range, &layout->columns[c]);
    return all->arena.failed ? es_fail_memory(err) : ES_OK;
}

void es_quantities_free(es_quantities *all)
{
    es_arena_free(&all->arena);
    *all = (es_quantities){0};
}

static bool is_named(const es_quantity *quantity, const char *name)
{
    return strcmp(quantity->name, name) == 0;
}

/* What follows "STATE@" in `name`, if the quantity is a point of that state's trajectory. */
static const char *time_in(const es_quantity *quantity, const char *name)
{
    size_t length = strlen(quantity->column->name);
    bool fits = quantity->column->kind == ES_COL_TRAJECTORY &&
                strncmp(name, quantity->column->name, length) == 0 && name[length] == '@';
    return fits ? name + length + 1 : NULL;
}

static bool is_at_time(const es_quantity *quantity, const char *name)
{
    const char *text = time_in(quantity, name);
    if (!text)
        return false;
    char *end = NULL;
    double time = quantity->range->result->job->times[quantity->cell];
    return fabs(strtod(text, &end) - time) <= 1e-12 * time && end > text && !*end;
}

static bool is_in_course(const es_quantity *quantity, const char *name)
{
    const char *text = time_in(quantity, name);
    return text ? strcmp(text, "all") == 0
                : quantity->column->kind == ES_COL_TRAJECTORY &&
                      strcmp(quantity->column->name, name) == 0;
}

static bool is_indicator_of(const es_quantity *quantity, const char *name)
{
    const char *colon = strchr(quantity->name, ':');
    return colon && strcmp(colon + 1, name) == 0;
}

static es_status fail_unknown(const es_quantities *all, const char *name, es_error *err)
{
    es_text known = {0};
    int shown = 0;
    for (const es_quantity *item = all->items; item < all->items + all->count; item++) {
        if (item->cell > 0 || shown++ >= NAMES_SHOWN)
            continue;
        es_text_printf(&known, "%s%s", shown > 1 ? ", " : "", item->name);
        if (item->column->kind == ES_COL_TRAJECTORY)
            es_text_printf(&known, " to %s, %s@all", item[item->column->width - 1].name,
                           item->column->name);
    }
    es_status status =
        es_fail(err, ES_ERR_INPUT, "the file has no output '%s'; it has %s%s", name,
                known.data ? known.data : "none", shown > NAMES_SHOWN ? ", ..." : "");
    es_text_free(&known);
    return status;
}

es_status es_quantities_choose(es_quantities *all, const char *name, bool *chosen, es_error *err)
{
    bool (*const readings[])(const es_quantity *, const char *) = {is_named, is_at_time,
                                                                   is_in_course, is_indicator_of};
    for (size_t r = 0; r < sizeof readings / sizeof *readings; r++) {
        bool found = false;
        for (size_t i = 0; i < all->count; i++)
            if (readings[r](&all->items[i], name)) {
                found = chosen[i] = true;
                all->items[i].in_course |= readings[r] == is_in_course;
            }
        if (found)
            return ES_OK;
    }
    return fail_unknown(all, name, err);
}
