/* The fields of `export`: one for each cell of a row, and a condition over them. */
#ifndef ES_CLI_EXPORT_H
#define ES_CLI_EXPORT_H

#include "expr/tape.h"
#include "store/result.h"

typedef struct {
    const es_column *column;
    size_t cell;
    const char *name; /* unique */
    bool usual;       /* printed without --all */
} cli_field;

typedef struct {
    es_arena arena;
    cli_field *fields;
    int count;
    bool filtered;
    es_tape condition; /* its leaves are the fields, then constants */
    double *leaves, *work;
} cli_table;

/* `where` may be NULL. Free table->arena in any case. */
es_status cli_table_init(cli_table *table, const es_result *result, const char *where,
                         es_error *err);
bool cli_table_selects(const cli_table *table, const es_block *block, size_t row);

static inline double cli_field_value(const cli_field *field, const es_block *block, size_t row)
{
    return es_cell_number(field->column, es_block_cells(block, field->column, row), field->cell);
}

/* The fewest digits that read back as the same number. */
typedef struct {
    char text[32];
} cli_exact;
cli_exact cli_format_exact(double value);

#endif
