#include "cli/export.h"

#include "expr/condition.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

cli_exact cli_format_exact(double value)
{
    cli_exact out = {"NaN"};
    for (int digits = 15; !isnan(value) && digits <= 17; digits++) {
        (void)snprintf(out.text, sizeof out.text, "%.*g", digits, value);
        if (digits == 17 || strtod(out.text, NULL) == value)
            break;
    }
    return out;
}

static bool is_usual(es_column_kind kind)
{
    return kind <= ES_COL_CLAIM || kind == ES_COL_STATUS || kind == ES_COL_EQUILIBRIUM_COUNT ||
           kind == ES_COL_PERIOD || kind == ES_COL_TRAJECTORY;
}

static bool is_taken(const cli_table *table, const char *name)
{
    for (int i = 0; i < table->count; i++)
        if (strcmp(table->fields[i].name, name) == 0)
            return true;
    return false;
}

/* Such as "R0", "equilibria.state.0.S" and "I@50". A name already in use gets its group's. */
static void name_field(const cli_table *table, const es_job *job, const es_column *column,
                       size_t cell, es_text *name)
{
    int group = (int)(strrchr(column->path, '/') - column->path) - 1;
    bool ours = column->kind >= ES_COL_EQUILIBRIUM_COUNT && column->kind < ES_COL_TRAJECTORY;
    if (group > 0 && (ours || (column->kind != ES_COL_TRAJECTORY && is_taken(table, column->name))))
        es_text_printf(name, "%.*s.", group, column->path + 1);
    es_text_printf(name, "%s", column->name);
    size_t states = column->axes & ES_AXIS_STATE ? (size_t)job->model->state_count : 1;
    if (column->axes & ES_AXIS_SLOT)
        es_text_printf(name, ".%zu", cell / states);
    if (column->axes & ES_AXIS_STATE)
        es_text_printf(name, ".%s", job->model->state_names[cell % states]);
    if (column->axes & ES_AXIS_TIME)
        es_text_printf(name, "@%s", cli_format_exact(job->times[cell]).text);
}

static bool add_fields(cli_table *table, const es_job *job, const es_column *column)
{
    for (size_t cell = 0; cell < column->width; cell++) {
        es_text name = {0};
        name_field(table, job, column, cell, &name);
        const char *copy =
            name.failed ? NULL : es_arena_copy(&table->arena, name.data, name.length);
        es_text_free(&name);
        if (!copy)
            return false;
        table->fields[table->count++] = (cli_field){column, cell, copy, is_usual(column->kind)};
    }
    return true;
}

static bool list_fields(cli_table *table, const es_layout *layout)
{
    table->fields = es_arena_alloc(&table->arena, layout->row_bytes, sizeof *table->fields);
    bool ok = table->fields != NULL;
    /* The root's datasets come first, and so keep their names. */
    for (int grouped = 0; grouped < 2; grouped++) {
        for (int c = 0; ok && c < layout->count; c++) {
            const es_column *column = &layout->columns[c];
            if (column->kind != ES_COL_CHECKSUM &&
                (strrchr(column->path, '/') != column->path) == grouped)
                ok = add_fields(table, layout->job, column);
        }
    }
    return ok;
}

typedef struct {
    const char **names;
    double *values;
    int count;
} vocabulary;

/* Returns the word's leaf, which is an earlier one if the name is in use. */
static int add_word(vocabulary *words, const char *name, double value)
{
    for (int i = 0; i < words->count; i++)
        if (strcmp(words->names[i], name) == 0)
            return i;
    words->names[words->count] = name;
    words->values[words->count] = value;
    return words->count++;
}

static void add_constants(vocabulary *words, const es_layout *layout)
{
    static const es_column_kind coded[] = {ES_COL_CLAIM, ES_COL_REGIME, ES_COL_STATUS,
                                           ES_COL_AUDIT};
    const es_job *job = layout->job;
    for (int i = 0; i < job->model->parameter_count; i++) {
        const es_node_info *value = &job->model->graph->nodes[job->parameters[i]];
        if (value->op == ES_OP_CONSTANT)
            add_word(words, job->model->parameter_names[i], value->value);
    }
    const char *name = NULL;
    for (size_t i = 0; i < sizeof coded / sizeof *coded; i++)
        for (int code = 0; (name = es_column_code_name(layout, coded[i], code)); code++)
            add_word(words, name, code);
}

/* `undecided` is a verdict, but beside `regime` it means the regime, which has another code. */
static void mend_undecided(es_graph *graph, es_node regime, es_node word, es_node code)
{
    for (es_node_info *node = graph->nodes; node < graph->nodes + graph->count; node++) {
        if (es_op_arity(node->op) == 2 && node->a == regime && node->b == word)
            node->b = code;
        if (es_op_arity(node->op) == 2 && node->a == word && node->b == regime)
            node->a = code;
    }
}

static es_status read_condition(cli_table *table, const es_layout *layout, es_graph *graph,
                                const char *where, es_error *err)
{
    enum { MOST_CONSTANTS = ES_MAX_PARAMETERS + 64 };
    size_t most = (size_t)table->count + MOST_CONSTANTS;
    vocabulary words = {es_arena_alloc(&table->arena, most, sizeof(char *)),
                        es_arena_alloc(&table->arena, most, sizeof(double)), table->count};
    if (!graph || table->arena.failed)
        return es_fail_memory(err);
    for (int i = 0; i < table->count; i++)
        words.names[i] = table->fields[i].name;
    add_constants(&words, layout);
    es_node code = es_constant(graph, ES_REGIME_UNDECIDED);
    es_node condition = ES_ZERO;
    ES_TRY(es_parse_condition(graph, where, "--where", words.names, words.count, &condition, err));
    if (layout->job->stability) {
        es_node regime = es_leaf(graph, ES_OP_PARAMETER, add_word(&words, "regime", NAN));
        es_node word = es_leaf(graph, ES_OP_PARAMETER, add_word(&words, "undecided", NAN));
        mend_undecided(graph, regime, word, code);
    }
    table->filtered = true;
    table->leaves = words.values;
    if (!graph->failed && es_tape_build(&table->condition, graph, &condition, 1, &table->arena))
        table->work =
            es_arena_alloc(&table->arena, (size_t)table->condition.length, sizeof(double));
    return table->work ? ES_OK : es_fail_memory(err);
}

es_status cli_table_init(cli_table *table, const es_result *result, const char *where,
                         es_error *err)
{
    *table = (cli_table){0};
    if (!list_fields(table, &result->layout))
        return es_fail_memory(err);
    if (!where)
        return ES_OK;
    es_graph *graph = es_graph_create();
    es_status status = read_condition(table, &result->layout, graph, where, err);
    es_graph_destroy(graph);
    return status;
}

bool cli_table_selects(const cli_table *table, const es_block *block, size_t row)
{
    if (!table->filtered)
        return true;
    for (int i = 0; i < table->condition.length; i++) {
        const es_step *step = &table->condition.steps[i];
        if (step->op == ES_OP_PARAMETER && step->a < table->count)
            table->leaves[step->a] = cli_field_value(&table->fields[step->a], block, row);
    }
    double truth = 0;
    es_tape_evaluate(&table->condition, &(es_inputs){.parameters = table->leaves}, table->work,
                     &truth);
    return truth == 1;
}
