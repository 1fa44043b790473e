#include "cli/sweeping.h"

#include "engine/engine.h"

#include <inttypes.h>
#include <string.h>

es_overrides cli_overrides(const cli_arguments *arguments)
{
    cli_list sets = cli_values(arguments, "set");
    return (es_overrides){cli_value(arguments, "samples"), cli_value(arguments, "seed"),
                          cli_value(arguments, "solver"), sets.items, sets.count};
}

void cli_print_warnings(const es_model *model)
{
    for (int i = 0; i < model->warning_count; i++)
        cli_warn("%s", model->warnings[i]);
}

void cli_result_name(const cli_arguments *arguments, es_text *name)
{
    if (cli_value(arguments, "output")) {
        es_text_printf(name, "%s", cli_value(arguments, "output"));
        return;
    }
    const char *path = arguments->operands.items[0];
    const char *stem = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(stem, '.');
    es_text_append(name, stem, dot && dot != stem ? (size_t)(dot - stem) : strlen(stem));
    es_text_printf(name, ".h5");
}

void cli_shard_name(es_text *name, uint64_t shard, uint64_t shards)
{
    if (name->length >= 3 && strcmp(name->data + name->length - 3, ".h5") == 0)
        name->length -= 3;
    es_text_printf(name, ".shard-%" PRIu64 "-of-%" PRIu64 ".h5", shard, shards);
}

const char *cli_note_text(int bit)
{
    switch (1 << bit) {
    case ES_NOTE_CONTINUUM:
        return "the equilibria form a continuum; only isolated ones are counted";
    case ES_NOTE_CONSERVED:
        return "a total is conserved that the region does not fix; an equality in 'region' fixes "
               "it";
    case ES_NOTE_R0_AMBIGUOUS:
        return "there is no single disease-free state, so R0 is NaN; give one with the model's "
               "'disease_free' key";
    case ES_NOTE_SEARCHED: return "equilibria come from a search, which may miss some";
    default: return NULL;
    }
}
