/* What subcommands share. A subcommand is one file that defines a cli_command; main.c lists them.
 */
#ifndef ES_CLI_CLI_H
#define ES_CLI_CLI_H

#include "base/text.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    const char *name;     /* without the dashes; NULL ends a list */
    const char *argument; /* such as "FILE"; NULL for a flag */
    const char *help;
    char letter;  /* the short form, or 0 */
    bool repeats; /* otherwise giving it twice is an error */
} cli_option;

typedef struct {
    const char **items;
    int count;
} cli_list;

typedef struct cli_command cli_command;

/* Texts point into argv. */
typedef struct {
    const cli_command *command;
    cli_list operands;
    cli_list passed; /* what follows "--", where the command takes it */
    cli_list *given; /* for each option */
    bool help;
} cli_arguments;

struct cli_command {
    const char *name;
    const char *summary;  /* one line */
    const char *operands; /* as in the usage line, such as "FILE.h5" */
    int min_operands, max_operands;
    const char *passes;        /* names what may follow "--", or NULL */
    const cli_option *options; /* may be NULL */
    const char *details;       /* a paragraph for --help, or NULL */
    const char *example;       /* one command a line */
    /* Returns the exit status; main prints `err` unless its message is empty. */
    es_status (*run)(const cli_arguments *arguments, es_error *err);
};

/* options.c. Free the arguments whether or not parsing succeeded. */
es_status cli_parse(const cli_command *command, int argc, char **argv, cli_arguments *arguments,
                    es_error *err);
void cli_arguments_free(cli_arguments *arguments);
void cli_print_help(const cli_command *command);

bool cli_flag(const cli_arguments *arguments, const char *name);
/* Returns NULL when the option was not given. */
const char *cli_value(const cli_arguments *arguments, const char *name);
cli_list cli_values(const cli_arguments *arguments, const char *name);
/* Reads a whole number (1e6 and 1_000 too). Leaves *value alone when the option was not given. */
es_status cli_count(const cli_arguments *arguments, const char *name, uint64_t low, uint64_t high,
                    uint64_t *value, es_error *err);

/* print.c */
void cli_print_error(const es_error *err);
/* Prints "warning: ..." and a newline to stderr. */
void cli_warn(const char *format, ...) ES_PRINTF(1);
/* NaN and infinities become null. */
json_t *cli_json_number(double value);
/* Prints `value` to stdout and releases it. NULL, as left by a failed builder, is an error. */
es_status cli_print_json(json_t *value, es_error *err);
/* Prints `word` so that a POSIX shell reads it back as one word. */
void cli_print_quoted(FILE *stream, const char *word);
void cli_append_quoted(es_text *text, const char *word);
/* The columns that UTF-8 text takes up on a terminal. */
int cli_text_width(const char *text);
/* Prints text to stdout on one line, padded or cut to exactly `width` columns. */
void cli_print_padded(const char *text, int width);
void cli_append_padded(es_text *line, const char *text, int width);

/* Short texts returned by value, for use as printf arguments: cli_format_count(n).text. */
typedef struct {
    char text[32];
} cli_short;
cli_short cli_format_count(uint64_t count);    /* 1,000,000 */
cli_short cli_format_percent(double share);    /* 1.93%; never rounds to 0% or 100% */
cli_short cli_format_duration(double seconds); /* 3 min 20 s */

/* launcher.c. This process's rank under mpirun, srun and the like, or -1 when it runs alone. */
int cli_launcher_rank(void);

#endif
