/* A model's life and accessors; model_file.c reads it. */
#include "base/text.h"
#include "input/sections.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static es_status finish(es_status status, es_model **model, es_error *err)
{
    if (status == ES_OK)
        status = es_model_warn_unused(*model, err);
    if (status != ES_OK) {
        es_model_destroy(*model);
        *model = NULL;
    }
    return status;
}

es_status es_model_parse(const char *path, const char *text, es_model **out, es_error *err)
{
    return finish(es_model_read(path, text, false, out, err), out, err);
}

es_status es_model_load(const char *path, es_model **out, es_error *err)
{
    *out = NULL;
    es_decoded file;
    ES_TRY(es_read_text(path, ES_MAX_YAML_BYTES, (es_place){0}, &file, err));
    es_status status = es_model_read(path, file.text, file.guessed, out, err);
    free(file.text);
    return finish(status, out, err);
}

void es_model_destroy(es_model *model)
{
    if (!model)
        return;
    es_graph_destroy(model->graph);
    es_arena_free(&model->arena);
    free(model);
}

es_status es_model_warn(es_model *model, es_place place, es_error *err, const char *format, ...)
{
    if (model->warning_count == ES_MAX_WARNINGS)
        return ES_OK;
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    es_text text = {0};
    es_text_printf(&text, "%s:%d: %s", place.file, place.line, message);
    const char *warning = text.failed ? NULL : es_arena_copy(&model->arena, text.data, text.length);
    es_text_free(&text);
    if (!warning)
        return es_fail_memory(err);
    model->warnings[model->warning_count++] = warning;
    return ES_OK;
}

es_status es_model_warn_unused(es_model *model, es_error *err)
{
    for (int i = 0; i < model->parameter_count; i++)
        if (!(model->used_parameters >> i & 1))
            ES_TRY(es_model_warn(model, model->parameter_places[i], err,
                                 "the parameter '%s' is unused", model->parameter_names[i]));
    return ES_OK;
}

bool es_model_uses_time(const es_model *model)
{
    const es_node_info *nodes = model->graph->nodes;
    for (int i = 0; i < model->state_count; i++)
        if ((nodes[model->equations[i]].uses | nodes[model->infections[i]].uses) & ES_USES_TIME)
            return true;
    return false;
}

es_status es_model_find_parameter(const es_model *model, const char *name, int *index,
                                  es_error *err)
{
    return es_find_declared(model->parameter_names, model->parameter_count, "parameter", name,
                            (es_place){0}, index, err);
}

es_status es_model_find_state(const es_model *model, const char *name, int *index, es_error *err)
{
    return es_find_declared(model->state_names, model->state_count, "state", name, (es_place){0},
                            index, err);
}

int es_model_state_count(const es_model *model)
{
    return model->state_count;
}

const char *es_model_state_name(const es_model *model, int index)
{
    return index >= 0 && index < model->state_count ? model->state_names[index] : NULL;
}

int es_model_parameter_count(const es_model *model)
{
    return model->parameter_count;
}

const char *es_model_parameter_name(const es_model *model, int index)
{
    return index >= 0 && index < model->parameter_count ? model->parameter_names[index] : NULL;
}

double es_model_parameter_default(const es_model *model, int index)
{
    return index >= 0 && index < model->parameter_count ? model->defaults[index] : NAN;
}

int es_model_claim_count(const es_model *model)
{
    return model->claim_count;
}

const char *es_model_claim_id(const es_model *model, int index)
{
    return index >= 0 && index < model->claim_count ? model->claims[index].id : NULL;
}
