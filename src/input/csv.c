#include "input/csv.h"

#include "base/utf8.h"
#include "expr/number.h"

#include <math.h>
#include <string.h>

typedef struct {
    char *text;
    size_t length;
    bool cut;
} cell_writer;

/* Stores one character, with typeset blanks and minus signs made plain. */
static void put(cell_writer *cell, es_csv *csv)
{
    const char *start = csv->at;
    if (*start > ' ' && *start < 0x7f && cell->length + sizeof "..." < ES_CELL_SIZE && !cell->cut) {
        cell->text[cell->length++] = *csv->at++; /* nearly every character, so it goes first */
        return;
    }
    uint32_t c = es_utf8_next(&csv->at);
    size_t size = (size_t)(csv->at - start);
    csv->line += c == '\n';
    bool space = es_is_space(c);
    if (space || es_is_minus(c)) {
        start = space ? " " : "-";
        size = 1;
    }
    if (es_is_invisible(c) || (space && (!cell->length || cell->text[cell->length - 1] == ' ')))
        return;
    cell->cut |= cell->length + size + sizeof "..." > ES_CELL_SIZE;
    if (!cell->cut) {
        memcpy(cell->text + cell->length, start, size);
        cell->length += size;
    }
}

static bool ends_cell(const es_csv *csv)
{
    char c = *csv->at;
    return !c || c == '\n' || c == csv->delimiter || (c == '\t' && csv->delimiter == ' ');
}

/* Returns false if the quote is never closed. */
static bool read_quoted(es_csv *csv, cell_writer *cell)
{
    for (csv->at++; *csv->at; put(cell, csv))
        if (*csv->at == '"' && *++csv->at != '"')
            return true;
    return false;
}

static bool read_cell(es_csv *csv, char *text)
{
    cell_writer cell = {text, 0, false};
    bool closed = true;
    csv->at += strspn(csv->at, csv->delimiter == '\t' ? " " : " \t");
    if (csv->delimiter == ' ' && *csv->at == '#') /* the mark of a comment is no cell of its own */
        while (*csv->at == '#' || *csv->at == ' ')
            put(&cell, csv);
    if (*csv->at == '"')
        closed = read_quoted(csv, &cell);
    while (!ends_cell(csv))
        put(&cell, csv);
    if (cell.length && text[cell.length - 1] == ' ')
        cell.length--;
    text[cell.length] = '\0';
    if (cell.cut)
        memcpy(text + cell.length, "...", sizeof "...");
    return closed;
}

bool es_csv_next(es_csv *csv, es_csv_row *row)
{
    row->count = 0;
    row->unclosed = false;
    while (*csv->at && !row->count && !row->unclosed) {
        row->line = csv->line;
        char spare[ES_CELL_SIZE];
        for (int i = 0;; i++, csv->at++) {
            char *cell = i < ES_MAX_CELLS ? row->cells[i] : spare;
            row->unclosed |= !read_cell(csv, cell);
            if (cell[0])
                row->count = i + 1;
            if (!*csv->at || *csv->at == '\n')
                break;
        }
        csv->line++;
        csv->at += *csv->at == '\n';
    }
    return row->count || row->unclosed;
}

static double read_with(const char *cell, char mark)
{
    char plain[ES_CELL_SIZE + 4];
    size_t grouped = 0, length = 0;
    for (const char *separator = mark == '.' ? ", '" : ". '"; *separator && !grouped; separator++)
        grouped = es_scan_thousands(cell, *separator);
    if (grouped && (es_is_digit(cell[grouped]) || strpbrk(cell, "eE")))
        return NAN;
    for (size_t i = 0; cell[i]; i++)
        if (i >= grouped || es_is_digit(cell[i]))
            plain[length++] = cell[i];
    plain[length] = '\0';
    if (length && plain[length - 1] == '%' && !strpbrk(plain, "eE")) {
        length -= 1 + (length > 1 && plain[length - 2] == ' ');
        memcpy(plain + length, "e-2", sizeof "e-2"); /* exact, as dividing by 100 is not */
    }
    double value = NAN;
    return plain[es_scan_number(plain, mark, &value)] ? NAN : value;
}

es_readings es_csv_number(const char *cell)
{
    double sign = *cell == '-' ? -1 : 1;
    cell += *cell == '-' || *cell == '+';
    double with_point = sign * read_with(cell, '.');
    if (!strchr(cell, ',') && !es_scan_thousands(cell, '.')) /* the usual case needs one reading */
        return (es_readings){with_point, strchr(cell, '.') ? NAN : with_point};
    return (es_readings){with_point, sign * read_with(cell, ',')};
}
