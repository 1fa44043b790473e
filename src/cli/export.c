/* episweep export: rows as CSV. */
#include "cli/export.h"

#include "cli/cli.h"

#include <inttypes.h>
#include <string.h>

/* A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text. */
static void print_name(const char *name)
{
    bool formula = name[strspn(name, " ")] && strchr("=+-@\t\r\n", name[strspn(name, " ")]);
    bool quote = name[strcspn(name, ",;\"\t\r\n")];
    printf("%s%s", quote ? "\"" : "", formula ? "'" : "");
    for (const char *at = name; *at; at++) {
        /* Where ';' separates cells, the quotes do not begin one and so protect nothing. */
        if (at > name && strchr(";\t\r\n", at[-1]) && strchr("=+-@ \"", *at))
            putchar('\'');
        if (*at == '"')
            putchar('"');
        putchar(*at);
    }
    printf("%s", quote ? "\"" : "");
}

static void print_value(const cli_field *field, const es_block *block, size_t row)
{
    const es_column *column = field->column;
    double value = cli_field_value(field, block, row);
    const char *word = column->type == ES_U8 && column->kind != ES_COL_NOTES
                           ? es_column_code_name(block->layout, column->kind, (int)value)
                           : NULL;
    if (word || column->type == ES_F64)
        (void)fputs(word ? word : cli_format_exact(value).text, stdout);
    else
        printf("%" PRId64, (int64_t)value);
}

/* Without a block, prints the header. */
static void print_line(const cli_table *table, bool all, const es_block *block, size_t row)
{
    for (int i = 0; i < table->count; i++) {
        if (!all && !table->fields[i].usual)
            continue;
        if (i)
            putchar(',');
        if (block)
            print_value(&table->fields[i], block, row);
        else
            print_name(table->fields[i].name);
    }
    putchar('\n');
}

static es_status print_rows(const es_result *result, const cli_table *table, bool all,
                            es_block *block, es_error *err)
{
    uint64_t rows = result->origin.rows;
    uint64_t finished = 0;
    uint64_t damaged = 0;
    print_line(table, all, NULL, 0);
    for (uint64_t row = 0; row < rows; row += block->count) {
        ES_TRY(es_result_read_block(result, row, block, err));
        damaged += block->damaged;
        for (size_t at = 0; es_block_next_run(block, true, &at, 1); at++, finished++)
            if (cli_table_selects(table, block, at))
                print_line(table, all, block, at);
        if (ferror(stdout))
            return ES_OK; /* main reports it */
    }
    if (finished < rows)
        cli_warn("this export is partial: only %s of the %s sets in %s are finished%s; "
                 "'episweep run --resume' computes the rest",
                 cli_format_count(finished).text, cli_format_count(rows).text, result->path,
                 damaged ? ", for some rows are damaged" : "");
    return ES_OK;
}

static es_status export(const cli_arguments *arguments, es_error *err)
{
    es_result *result = NULL;
    ES_TRY(es_result_open(arguments->operands.items[0], &result, err));
    cli_table table;
    es_block block = {0};
    es_status status = cli_table_init(&table, result, cli_value(arguments, "where"), err);
    if (status == ES_OK)
        status = es_block_init(&block, &result->layout, 0, err);
    if (status == ES_OK)
        status = print_rows(result, &table, cli_flag(arguments, "all"), &block, err);
    es_block_free(&block);
    es_arena_free(&table.arena);
    es_result_close(result);
    return status;
}

static const cli_option options[] = {
    {.name = "where", .argument = "CONDITION", .help = "only the sets for which it is true"},
    {.name = "all", .help = "add the equilibria, the orbits' fates, the notes and the audit"},
    {0},
};

const cli_command cli_export_command = {
    .name = "export",
    .summary = "print the sets of a result file as CSV",
    .operands = "FILE.h5",
    .min_operands = 1,
    .max_operands = 1,
    .options = options,
    .details =
        "A condition may use any column's name, the fixed parameters, and the names of verdicts,\n"
        "regimes and statuses.",
    .example = "episweep export result.h5 --where 'R0 < 1 and regime != disease_free' > odd.csv",
    .run = export,
};
