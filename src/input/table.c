/* Reads a table of parameter sets: finds its header and notation, then its numbers. */
#include "base/hash.h"
#include "input/csv.h"
#include "input/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_TITLE_LINES = 200, MAX_TITLE_BYTES = 1 << 17, MAX_NUMBERS = 1 << 24, IGNORED = -1 };
enum { POINT = 1, COMMA = 2 };

typedef struct {
    es_job *job;
    const char *path;
    bool guessed;
    es_error *err;
    es_csv body;
    es_csv_row header, row;
    int columns[ES_MAX_CELLS];                  /* the index in job->varied, or IGNORED */
    unsigned marks, column_marks[ES_MAX_CELLS]; /* the decimal marks that some cell needs */
    double *numbers; /* column by column; NULL while the rows are being counted */
} table;

static es_place line_of(const table *t, const es_csv_row *row)
{
    return (es_place){t->path, row->line, 0};
}

static int stored_cells(const es_csv_row *row)
{
    return row->count < ES_MAX_CELLS ? row->count : ES_MAX_CELLS;
}

static const char *bare_name(const char *cell)
{
    return cell + strspn(cell, "# "); /* NumPy writes its header as a comment */
}

/* Letter case matters only where the model has names that differ in nothing else. */
static int find_parameter(const es_model *model, const char *cell)
{
    int found = es_name_find(model->parameter_names, model->parameter_count, bare_name(cell));
    if (found != ES_NAME_UNKNOWN)
        return found;
    return es_name_find_any_case(model->parameter_names, model->parameter_count, bare_name(cell));
}

static bool is_number(const char *cell)
{
    es_readings number = es_csv_number(cell);
    return !isnan(number.with_point) || !isnan(number.with_comma);
}

static int count_numbers(const es_csv_row *row)
{
    int count = 0;
    for (int i = 0; i < stored_cells(row); i++)
        count += is_number(row->cells[i]);
    return count;
}

/* A spreadsheet's errors, such as #N/A and ####, are bad data and not comments. */
static bool is_comment(const es_csv_row *row)
{
    const char *cell = row->cells[0];
    if (cell[0] != '#' || row->unclosed)
        return false;
    bool error = cell[1] && !strpbrk(cell, " abcdefghijklmnopqrstuvwxyz");
    return cell[1] == ' ' || (!error && !count_numbers(row));
}

static bool next_row(table *t, es_csv *csv)
{
    bool more = es_csv_next(csv, &t->row);
    while (more && is_comment(&t->row))
        more = es_csv_next(csv, &t->row);
    return more;
}

/* Rates the row at `csv` as a header. A title may name parameters too, but no numbers follow it. */
static int rate_header(table *t, es_csv csv)
{
    if (!es_csv_next(&csv, &t->row) || t->row.unclosed || count_numbers(&t->row))
        return 0;
    int names = 0, cells = t->row.count;
    for (int i = 0; i < stored_cells(&t->row); i++)
        names += find_parameter(t->job->model, t->row.cells[i]) != ES_NAME_UNKNOWN;
    if (csv.delimiter == ' ' && names + 1 < cells)
        return 0;
    bool data = next_row(t, &csv) && count_numbers(&t->row);
    return names ? names + (data ? 2 * ES_MAX_CELLS : 0) : 0;
}

static es_status fail_without_header(table *t, const char *text)
{
    const es_model *model = t->job->model;
    es_csv csv = {text, 1, text[strcspn(text, ",;\t\n")]};
    if (!csv.delimiter || csv.delimiter == '\n')
        csv.delimiter = ',';
    if (!next_row(t, &csv))
        return es_fail_at(t->err, ((es_place){t->path, 1, 0}), "the table is empty");
    es_suggestion suggestion = {.word = t->row.cells[0]};
    return es_fail_at(t->err, line_of(t, &t->row),
                      "no header row names a parameter of the model; "
                      "the first cell is '%s'%s",
                      t->row.cells[0],
                      es_suggest(&suggestion, model->parameter_names, model->parameter_count));
}

/* Sets t->body to the best header in `text`, or returns false. */
static bool search_header(table *t, const char *text)
{
    /* The newline comes first, so that a single column may hold decimal commas. */
    static const char delimiters[] = "\n\t;,| ";
    int best = 0;
    const char *at = text;
    for (int line = 1, seen = 0; *at && seen < MAX_TITLE_LINES && best <= ES_MAX_CELLS; line++) {
        size_t length = strcspn(at, "\n");
        bool blank = strspn(at, "\t;,| ") >= length;
        seen += !blank;
        for (const char *delimiter = delimiters; *delimiter && !blank; delimiter++) {
            es_csv csv = {at, line, *delimiter};
            int rating =
                memchr(at, *delimiter, length + 1) || *delimiter == '\n' ? rate_header(t, csv) : 0;
            if (rating > best) {
                best = rating;
                t->body = csv;
            }
        }
        at += length + (at[length] == '\n');
    }
    return best > 0;
}

static es_status find_header(table *t, const char *text)
{
    /* A copy of the start, or an open quote would have each try read the whole file. */
    char *start = strndup(text, MAX_TITLE_BYTES);
    if (!start)
        return es_fail_memory(t->err);
    bool found = search_header(t, start);
    t->body.at = found ? text + (t->body.at - start) : NULL;
    free(start);
    if (!found)
        return fail_without_header(t, text);
    es_csv_next(&t->body, &t->header);
    if (t->header.count > ES_MAX_CELLS)
        return es_fail_at(t->err, line_of(t, &t->header), "more than %d columns", ES_MAX_CELLS);
    return ES_OK;
}

/* Columns that number the rows. */
static bool is_label(const char *name)
{
    static const char *const labels[] = {"#",        "id",  "index", "sample",    "row",
                                         "set",      "run", "case",  "name",      "label",
                                         "scenario", "no",  "no.",   "unnamed: 0"};
    for (int i = 0; i < ES_COUNT_OF(labels); i++)
        if (strcasecmp(labels[i], name) == 0)
            return true;
    return false;
}

static es_status read_column_name(table *t, int column, uint64_t *seen)
{
    es_job *job = t->job;
    es_model *model = job->model;
    const char *name = t->header.cells[column];
    es_place place = line_of(t, &t->header);
    int parameter = find_parameter(model, name);
    t->columns[column] = IGNORED;
    if (parameter < 0)
        return name[0] ? es_model_warn(model, place, t->err, "the column '%s' is ignored", name)
                       : ES_OK;
    ES_TRY(es_check_code_page(name, t->guessed, place, t->err));
    if (*seen >> parameter & 1)
        return es_fail_at(t->err, place, "duplicate column: '%s' is given twice",
                          model->parameter_names[parameter]);
    *seen |= UINT64_C(1) << parameter;
    t->columns[column] = job->varied_count;
    job->varied[job->varied_count++] = (es_varied){parameter, .distribution = ES_COLUMN};
    return ES_OK;
}

/* Once one name shows that the header's letter case was changed, that of no name can be trusted. */
static es_status check_letter_case(const table *t)
{
    es_model *model = t->job->model;
    const char *const *names = model->parameter_names, *changed = NULL, *doubtful = NULL;
    es_place place = line_of(t, &t->header);
    for (int column = 0; column < t->header.count; column++) {
        const char *name = bare_name(t->header.cells[column]);
        if (t->columns[column] == IGNORED)
            continue;
        if (es_name_find_any_case(names, model->parameter_count, name) == ES_NAME_AMBIGUOUS)
            doubtful = name;
        if (es_name_find(names, model->parameter_count, name) >= 0)
            continue;
        changed = name;
        ES_TRY(es_model_warn(model, place, t->err,
                             "the column '%s' is taken for the parameter '%s'", name,
                             names[t->job->varied[t->columns[column]].parameter]));
    }
    if (changed && doubtful)
        return es_fail_at(t->err, place,
                          "'%s' is not in the model's letter case, so '%s' could be "
                          "either of two parameters; spell the header as the model does",
                          changed, doubtful);
    return ES_OK;
}

/* Notes and row labels may be passed over. Other numbers were surely meant to be read. */
static es_status check_ignored(const table *t, int column, const char *cell)
{
    const es_model *model = t->job->model;
    const char *name = t->header.cells[column];
    if (!is_number(cell) || is_label(name) || (!column && !name[0]))
        return ES_OK;
    if (!name[0])
        return es_fail_at(t->err, line_of(t, &t->row), "column %d holds '%s' but has no name",
                          column + 1, cell);
    int index;
    ES_TRY(es_check_code_page(name, t->guessed, line_of(t, &t->header), t->err));
    return es_find_declared(model->parameter_names, model->parameter_count, "parameter", name,
                            line_of(t, &t->header), &index, t->err);
}

/* Settles a number such as 1,234 by the notation of its column or, failing that, of the table. */
static es_status choose_reading(const table *t, int column, es_readings number, double *value)
{
    const char *cell = t->row.cells[column];
    bool point = isnan(number.with_comma) || number.with_point == number.with_comma;
    bool comma = isnan(number.with_point);
    if (!point && !comma) {
        unsigned marks = t->column_marks[column] ? t->column_marks[column] : t->marks;
        /* Semicolons hint at decimal commas, so there a point is trusted only on evidence. */
        bool semicolons = t->body.delimiter == ';';
        if (strchr(cell, ',')) {
            point = marks == POINT && !semicolons;
            comma = marks == COMMA;
        } else {
            point = marks == POINT || (!marks && !semicolons);
        }
    }
    if (!point && !comma)
        return es_fail_at(t->err, line_of(t, &t->row),
                          "'%s' in column '%s' could be %.15g or %.15g; "
                          "write it with no thousands separator, or with a fourth decimal",
                          cell, t->header.cells[column], number.with_point, number.with_comma);
    *value = (point ? number.with_point : number.with_comma) + 0.0;
    return ES_OK;
}

static void note_marks(table *t, int column, const char *cell)
{
    unsigned present = (strchr(cell, '.') ? POINT : 0) | (strchr(cell, ',') ? COMMA : 0);
    if (!(present & ~t->column_marks[column]))
        return;
    es_readings number = es_csv_number(cell);
    if (isnan(number.with_point) != isnan(number.with_comma))
        t->column_marks[column] |= isnan(number.with_comma) ? POINT : COMMA;
    t->marks |= t->column_marks[column];
}

static es_status read_cell(table *t, int column, uint64_t sample)
{
    const char *cell = column < t->row.count ? t->row.cells[column] : "";
    const char *name = t->header.cells[column];
    if (t->columns[column] == IGNORED)
        return check_ignored(t, column, cell);
    if (!cell[0])
        return es_fail_at(t->err, line_of(t, &t->row), "column '%s' has no value", name);
    if (!t->numbers) {
        note_marks(t, column, cell);
        return ES_OK;
    }
    es_readings number = es_csv_number(cell);
    if (isnan(number.with_point) && isnan(number.with_comma))
        return es_fail_at(t->err, line_of(t, &t->row), "'%s' in column '%s' is not a finite number",
                          cell, name);
    return choose_reading(t, column, number,
                          &t->numbers[(uint64_t)t->columns[column] * t->job->samples + sample]);
}

static bool repeats_header(const table *t)
{
    bool same = t->row.count == t->header.count;
    for (int i = 0; same && i < t->row.count; i++)
        same = strcmp(t->row.cells[i], t->header.cells[i]) == 0;
    return same;
}

static es_status read_rows(table *t, uint64_t *count)
{
    es_csv csv = t->body;
    for (*count = 0; next_row(t, &csv);) {
        es_place place = line_of(t, &t->row);
        if (t->row.unclosed)
            return es_fail_at(t->err, place, "a quote on this line is never closed");
        if (repeats_header(t))
            continue;
        if (t->row.count > t->header.count)
            return es_fail_at(t->err, place, "this row has %d cells, but the header has %d%s",
                              t->row.count, t->header.count,
                              csv.delimiter == ',' ? "; decimal commas need ';' between cells"
                                                   : "");
        for (int column = 0; column < t->header.count; column++)
            ES_TRY(read_cell(t, column, *count));
        if (++*count * (uint64_t)t->job->varied_count > MAX_NUMBERS)
            return es_fail_at(t->err, place, "the table is too large; the limit is %d numbers",
                              MAX_NUMBERS);
    }
    return ES_OK;
}

static es_status read_table(table *t, const char *text)
{
    es_job *job = t->job;
    uint64_t seen = 0, rows;
    ES_TRY(find_header(t, text));
    for (int column = 0; column < t->header.count; column++)
        ES_TRY(read_column_name(t, column, &seen));
    ES_TRY(check_letter_case(t));
    ES_TRY(read_rows(t, &rows));
    if (!rows)
        return es_fail_at(t->err, line_of(t, &t->header), "the table has no rows below its header");
    job->samples = job->base_samples = rows;
    t->numbers = es_arena_alloc(&job->arena, rows * (uint64_t)job->varied_count, sizeof(double));
    if (!t->numbers)
        return es_fail_memory(t->err);
    ES_TRY(read_rows(t, &rows));
    for (int i = 0; i < job->varied_count; i++) {
        es_varied *varied = &job->varied[i];
        const char *name = job->model->parameter_names[varied->parameter];
        es_varied_take_values(varied, t->numbers + (uint64_t)i * rows, rows);
        job->table_hash = es_hash_bytes(job->table_hash, name, strlen(name));
        job->table_hash = es_hash_bytes(job->table_hash, varied->values, rows * sizeof(double));
    }
    return ES_OK;
}

es_status es_read_table(es_job *job, const char *path, const es_decoded *file, es_error *err)
{
    table *t = calloc(1, sizeof *t);
    if (!t)
        return es_fail_memory(err);
    t->job = job;
    t->path = path;
    t->guessed = file->guessed;
    t->err = err;
    es_status status = read_table(t, file->text);
    free(t);
    return status;
}
