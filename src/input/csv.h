/* Rows, cells and numbers as spreadsheets write them. */
#ifndef ES_INPUT_CSV_H
#define ES_INPUT_CSV_H

#include <stdbool.h>
#include <stddef.h>

enum { ES_MAX_CELLS = 256, ES_CELL_SIZE = 128 };

typedef struct {
    const char *at;
    int line;       /* of `at`, from 1 */
    char delimiter; /* a space stands for any run of blanks */
} es_csv;

typedef struct {
    int line;
    int count;     /* up to the last cell that is not empty; may exceed ES_MAX_CELLS */
    bool unclosed; /* a quote runs to the end of the text */
    char cells[ES_MAX_CELLS][ES_CELL_SIZE]; /* unquoted and trimmed; a long one ends in "..." */
} es_csv_row;

/* Reads the next row that has something in it; returns false at the end. */
bool es_csv_next(es_csv *csv, es_csv_row *row);

/* A cell read both ways. NaN marks a reading that is impossible, so 1,5 has only `with_comma`,
 * 15 has two that are equal, and 1,500 has two that differ. */
typedef struct {
    double with_point, with_comma;
} es_readings;

es_readings es_csv_number(const char *cell);

#endif
