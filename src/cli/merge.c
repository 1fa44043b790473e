/* episweep merge */
#include "cli/sweeping.h"

static es_status merge(const cli_arguments *arguments, es_error *err)
{
    bool mixed = false;
    es_merge_request request = {.mixed = &mixed,
                                .shards = arguments->operands.items,
                                .count = arguments->operands.count,
                                .output = cli_value(arguments, "output"),
                                .force = cli_flag(arguments, "force"),
                                .compress = cli_flag(arguments, "compress")};
    if (!request.output)
        return es_fail(err, ES_ERR_INPUT, "merge needs -o FILE.h5, the file to write");
    es_error why_none;
    ES_TRY(es_merge(&request, &why_none, err));
    if (mixed)
        cli_warn("the shards were made by different versions or instruction sets; the last digits "
                 "may differ from those of a single run");
    cli_warn_no_witnesses(&why_none);
    return cli_show_summary(request.output, false, err);
}

static const cli_option options[] = {
    {.name = "output", .letter = 'o', .argument = "FILE.h5", .help = "the file to write"},
    {.name = "compress", .help = "compress its datasets"},
    {.name = "force", .help = "replace it if it exists"},
    {0},
};

const cli_command cli_merge_command = {
    .name = "merge",
    .summary = "join the shards of a sweep into one result file",
    .operands = "SHARD.h5...",
    .min_operands = 1,
    .max_operands = INT32_MAX,
    .options = options,
    .details =
        "The shards may come in any order, and are left as they are. A whole sweep counts as its\n"
        "own only shard, so merge also compresses a finished file.",
    .example = "episweep merge result.shard-*.h5 -o result.h5 --compress",
    .run = merge,
};
