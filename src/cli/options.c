/* Reading a subcommand's arguments, and its --help. */
#include "cli/cli.h"

#include "input/fields.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static int option_count(const cli_command *command)
{
    int count = 0;
    while (command->options && command->options[count].name)
        count++;
    return count;
}

static int find_option(const cli_command *command, const char *name, size_t length)
{
    for (int i = 0; i < option_count(command); i++) {
        const char *known = command->options[i].name;
        if (strlen(known) == length && strncmp(known, name, length) == 0)
            return i;
    }
    return -1;
}

/* Returns the option that `word` names, or -1; *attached is the value in --name=value or -ovalue.
 */
static int match_option(const cli_command *command, const char *word, const char **attached)
{
    if (word[1] == '-') {
        size_t length = strcspn(word + 2, "=");
        *attached = word[2 + length] ? word + 3 + length : NULL;
        return find_option(command, word + 2, length);
    }
    *attached = word[2] ? word + 2 : NULL;
    for (int i = 0; i < option_count(command); i++)
        if (command->options[i].letter == word[1])
            return i;
    return -1;
}

static es_status push(cli_list *list, const char *item, es_error *err)
{
    const char **items = realloc(list->items, (size_t)(list->count + 1) * sizeof *items);
    if (!items)
        return es_fail_memory(err);
    items[list->count++] = item;
    list->items = items;
    return ES_OK;
}

/* Reads the option at argv[*at], and moves on if the next word is its value. */
static es_status read_option(cli_arguments *arguments, int argc, char **argv, int *at,
                             es_error *err)
{
    const cli_command *command = arguments->command;
    const char *value = NULL;
    int index = match_option(command, argv[*at], &value);
    if (index < 0)
        return es_fail(err, ES_ERR_INPUT, "unknown option '%s'; see 'episweep %s --help'",
                       argv[*at], command->name);
    const cli_option *option = &command->options[index];
    if (!option->argument && value)
        return es_fail(err, ES_ERR_INPUT, "--%s takes no value", option->name);
    if (option->argument && !value && *at + 1 < argc && strncmp(argv[*at + 1], "--", 2) != 0)
        value = argv[++*at];
    if (option->argument && (!value || !*value))
        return es_fail(err, ES_ERR_INPUT, "--%s needs a value: --%s %s", option->name, option->name,
                       option->argument);
    if (option->argument && !option->repeats && arguments->given[index].count)
        return es_fail(err, ES_ERR_INPUT, "--%s is given twice", option->name);
    return push(&arguments->given[index], value, err);
}

static es_status check_operands(const cli_arguments *arguments, es_error *err)
{
    const cli_command *command = arguments->command;
    if (arguments->operands.count < command->min_operands)
        return es_fail(err, ES_ERR_INPUT, "%s needs %s, as in\n  %.*s", command->name,
                       command->operands, (int)strcspn(command->example, "\n"), command->example);
    if (arguments->operands.count > command->max_operands)
        return es_fail(err, ES_ERR_INPUT, "unexpected argument '%s'; see 'episweep %s --help'",
                       arguments->operands.items[command->max_operands], command->name);
    return ES_OK;
}

es_status cli_parse(const cli_command *command, int argc, char **argv, cli_arguments *arguments,
                    es_error *err)
{
    *arguments = (cli_arguments){.command = command};
    arguments->given = calloc((size_t)option_count(command) + 1, sizeof *arguments->given);
    if (!arguments->given)
        return es_fail_memory(err);
    bool ended = false;
    for (int at = 0; at < argc; at++) {
        const char *word = argv[at];
        if (ended)
            ES_TRY(push(command->passes ? &arguments->passed : &arguments->operands, word, err));
        else if (word[0] != '-' || !word[1])
            ES_TRY(push(&arguments->operands, word, err));
        else if (strcmp(word, "--") == 0)
            ended = true;
        else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
            arguments->help = true;
        else
            ES_TRY(read_option(arguments, argc, argv, &at, err));
    }
    return arguments->help ? ES_OK : check_operands(arguments, err);
}

void cli_arguments_free(cli_arguments *arguments)
{
    for (int i = 0; arguments->given && i < option_count(arguments->command); i++)
        free(arguments->given[i].items);
    free(arguments->given);
    free(arguments->operands.items);
    free(arguments->passed.items);
}

cli_list cli_values(const cli_arguments *arguments, const char *name)
{
    int index = find_option(arguments->command, name, strlen(name));
    return index < 0 ? (cli_list){0} : arguments->given[index];
}

bool cli_flag(const cli_arguments *arguments, const char *name)
{
    return cli_values(arguments, name).count > 0;
}

const char *cli_value(const cli_arguments *arguments, const char *name)
{
    cli_list list = cli_values(arguments, name);
    return list.count ? list.items[list.count - 1] : NULL;
}

es_status cli_count(const cli_arguments *arguments, const char *name, uint64_t low, uint64_t high,
                    uint64_t *value, es_error *err)
{
    const char *text = cli_value(arguments, name);
    char label[64];
    (void)snprintf(label, sizeof label, "--%s", name);
    es_item item = es_item_from_text(label, text ? text : "");
    return text ? es_read_whole(&item, low, high, value, err) : ES_OK;
}

static void print_option(const cli_option *option)
{
    char letter[8] = "";
    char form[96];
    if (option->letter)
        (void)snprintf(letter, sizeof letter, "-%c,", option->letter);
    (void)snprintf(form, sizeof form, "%-4s--%s %s", letter, option->name,
                   option->argument ? option->argument : "");
    printf("  %-25s %s%s\n", form, option->help, option->repeats ? " (may be repeated)" : "");
}

void cli_print_help(const cli_command *command)
{
    printf("Usage: episweep %s %s [options]", command->name, command->operands);
    if (command->passes)
        printf(" [-- %s]", command->passes);
    printf("\n\n%c%s.\n", toupper((unsigned char)command->summary[0]), command->summary + 1);
    if (command->details)
        printf("\n%s\n", command->details);
    printf("\nOptions:\n");
    for (int i = 0; i < option_count(command); i++)
        print_option(&command->options[i]);
    print_option(&(cli_option){.name = "help", .letter = 'h', .help = "show this help"});
    printf("\nExample:\n");
    for (const char *line = command->example; *line;) {
        size_t length = strcspn(line, "\n");
        printf("  %.*s\n", (int)length, line);
        line += length + (line[length] != '\0');
    }
}
