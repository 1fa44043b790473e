/* Refuses a region that cannot work, before any set is evaluated. */
#include "engine/internal.h"

static es_status explain(const es_setting *setting, es_region_fault fault, int equality,
                         es_error *err)
{
    const es_system *system = setting->system;
    const es_model *model = system->model;
    if (fault == ES_REGION_UNBOUNDED) {
        const char *state = model->state_names[system->model_state[setting->unbounded_state]];
        return es_fail_at(err, model->region_place,
                          "the region does not bound the state %s; give it a lower and an upper "
                          "bound, such as 0 <= %s <= 1, or put it in a bounded sum",
                          state, state);
    }
    if (fault == ES_REGION_EMPTY)
        return es_fail_at(err, model->region_place,
                          "the region has no interior for these parameters; check the direction "
                          "of each inequality, and write a fixed total with ==");
    if (fault == ES_REGION_TOO_INTRICATE)
        return es_fail_at(err, model->region_place,
                          "the region has more than %d corners; drop bounds that others imply",
                          ES_MAX_VERTICES);
    return es_fail_at(err, system->equalities[equality]->place,
                      "the equations do not keep '%s': its two sides drift apart; correct the "
                      "equations, or use <= if the total can change",
                      system->equalities[equality]->text);
}

es_status es_check_region(const es_system *system, const double *sets, size_t count, es_error *err)
{
    es_arena arena = {0};
    es_scratch scratch;
    es_setting setting;
    es_scratch_init(&scratch, system, &arena);
    es_setting_init(&setting, system, &scratch, &arena);
    es_status status = arena.failed ? es_fail_memory(err) : ES_OK;
    for (size_t k = 0; k < count && !arena.failed; k++) {
        es_region_fault fault =
            es_setting_load(&setting, &sets[k * system->model->parameter_count]);
        int equality = fault == ES_REGION_OK ? es_region_broken_equality(&setting) : -1;
        if (fault == ES_REGION_OK && equality < 0) {
            status = ES_OK;
            break;
        }
        if (fault != ES_REGION_NOT_FINITE)
            status = explain(&setting, fault, equality, err);
    }
    es_arena_free(&arena);
    return status;
}
