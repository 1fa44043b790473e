#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    es_decoded file;
    if (!decode(data, size, &file))
        return 0;
    es_error err = {0};
    es_model *model;
    if (accepted(es_model_read("fuzz", file.text, file.guessed, &model, &err), &err))
        for (int i = 0; i < model->state_count; i++)
            insist(!(model->graph->nodes[model->equations[i]].uses & ES_USES_FACT));
    es_model_destroy(model);
    free(file.text);
    return 0;
}
