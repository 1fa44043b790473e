/* One formula, as a number, as a filter on results and in a model's names. */
#include "expr/condition.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"beta", "R0", "thm3.2'", "concl-a", "Estar.I", "1"};
    char *text = strndup((const char *)data, size); /* an option's text is not decoded */
    es_error err = {0};
    es_model *model;
    if (!text || es_model_parse("model", fuzz_model, &model, &err) != ES_OK)
        abort();
    double number;
    if (accepted(es_parse_number(text, &number, &err), &err))
        insist(isfinite(number));
    es_node node;
    es_item item = es_item_from_text("formula", text);
    es_usage usage = {"a formula", ES_EITHER, ES_ALLOW_ALL};
    if (accepted(es_read_formula(model, &item, usage, &node, &err), &err))
        insist(node >= 0 && node < model->graph->count);
    accepted(es_parse_condition(model->graph, text, "--where", names, 6, &node, &err), &err);
    es_model_destroy(model);
    free(text);
    return 0;
}
