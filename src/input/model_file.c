/* Reads a model file: first every name, then every formula. */
#include "input/sections.h"

#include <stdlib.h>
#include <string.h>

enum {
    NAME,
    SOURCE,
    PARAMETERS,
    DEFINE,
    EQUATIONS,
    REGION,
    INFECTIONS,
    DISEASE_FREE,
    EQUILIBRIA,
    CLAIMS,
    SECTIONS
};

typedef struct {
    es_model *model;
    const es_item *sections[SECTIONS];
    bool guessed;
    es_error *err;
} reader;

static const es_item *entries(const es_item *map)
{
    return map ? map->first : NULL;
}

static es_status check_name(const reader *r, const char *name, es_place place)
{
    ES_TRY(es_check_code_page(name, r->guessed, place, r->err));
    es_token token = es_token_scan(name, false);
    if (token.kind == ES_TOKEN_NAME && token.start == name && !*token.end)
        return ES_OK;
    const char *remedy = "a name is a letter followed by letters, digits and '_'";
    if (strpbrk(name, ":="))
        remedy = "write 'name: value', with a space after the colon";
    else if (strchr(name, ';'))
        remedy = "part entries with commas, and write decimal points";
    else if (strchr(name, '*'))
        remedy = "'*' means a product, so write Estar for E*";
    else if (!*token.end && token.kind >= ES_TOKEN_AND)
        remedy = "it is an operator";
    else if (token.problem && es_name_length(name))
        remedy = token.problem;
    return es_fail_at(r->err, place, "'%.200s' cannot be a name; %s", name, remedy);
}

/* Parameters, states and definitions share their names. */
static es_status check_new_name(const reader *r, const char *name, es_place place)
{
    const es_model *model = r->model;
    const char *taken = NULL;
    if (es_name_exact(model->parameter_names, model->parameter_count, name) >= 0)
        taken = "parameter";
    else if (es_name_exact(model->state_names, model->state_count, name) >= 0)
        taken = "state";
    else if (es_name_exact(model->definitions->names, model->definitions->count, name) >= 0)
        taken = "definition";
    if (taken)
        return es_fail_at(r->err, place, "duplicate name: '%s' is already a %s", name, taken);
    return check_name(r, name, place);
}

static bool drop_ending(char *text, const char *ending)
{
    size_t length = strlen(text), size = strlen(ending);
    if (length <= size || strcmp(text + length - size, ending) != 0)
        return false;
    text[length - size] = '\0';
    return true;
}

/* Returns the S of a key such as S, S(t), S', S'(t), dS/dt or d S(t) / dt; NULL without memory. */
static const char *name_in_key(es_model *model, const char *key, bool derivative)
{
    char *name = es_arena_copy(&model->arena, key, strlen(key));
    if (!name)
        return NULL;
    if (derivative && name[0] == 'd' && strchr(name, '/')) {
        char *out = name;
        for (const char *at = key; *at; at++)
            if (*at != ' ')
                *out++ = *at;
        *out = '\0';
        if (name[1] != '/' && drop_ending(name, "/dt"))
            name++;
    }
    drop_ending(name, "(t)");
    static const char *const marks[] = {"'", "′", "’", "\u0307"}; /* the last is a dot above */
    for (int i = 0; derivative && i < ES_COUNT_OF(marks); i++)
        if (drop_ending(name, marks[i]))
            break;
    return name;
}

static es_status declare_values(const reader *r)
{
    es_model *model = r->model;
    for (const es_item *item = entries(r->sections[PARAMETERS]); item; item = item->next) {
        ES_TRY(check_new_name(r, item->key, item->key_place));
        ES_TRY(es_read_number(item, &model->defaults[model->parameter_count], r->err));
        model->parameter_places[model->parameter_count] = item->key_place;
        model->parameter_names[model->parameter_count++] = item->key;
    }
    for (const es_item *item = entries(r->sections[EQUATIONS]); item; item = item->next) {
        const char *name = name_in_key(model, item->key, true);
        if (!name)
            return es_fail_memory(r->err);
        ES_TRY(check_new_name(r, name, item->key_place));
        if (name[strlen(name) - 1] == '\'')
            return es_fail_at(r->err, item->key_place,
                              "equations are of first order; give the "
                              "first derivative a state of its own");
        model->equation_places[model->state_count] = item->place;
        model->state_names[model->state_count++] = name;
    }
    es_definitions *definitions = model->definitions;
    for (const es_item *item = entries(r->sections[DEFINE]); item; item = item->next) {
        const char *name = name_in_key(model, item->key, false);
        if (!name)
            return es_fail_memory(r->err);
        ES_TRY(check_new_name(r, name, item->key_place));
        ES_TRY(es_expect_text(item, r->err));
        definitions->entries[definitions->count].item = item;
        definitions->names[definitions->count++] = name;
    }
    return ES_OK;
}

static es_status declare_equilibria(const reader *r)
{
    es_model *model = r->model;
    for (const es_item *item = entries(r->sections[EQUILIBRIA]); item; item = item->next) {
        ES_TRY(check_name(r, item->key, item->key_place));
        model->definitions->equilibrium_names[model->equilibrium_count] = item->key;
        model->equilibria[model->equilibrium_count++].name = item->key;
    }
    return ES_OK;
}

es_status es_read_state_formulas(es_model *model, const es_item *map, es_usage usage,
                                 es_node *nodes, uint32_t *given, es_error *err)
{
    uint32_t seen = 0;
    ES_TRY(map ? es_expect_map(map, ES_MAX_KEYS, err) : ES_OK);
    for (const es_item *item = entries(map); item; item = item->next) {
        int state;
        ES_TRY(es_find_declared(model->state_names, model->state_count, "state", item->key,
                                item->key_place, &state, err));
        if (seen >> state & 1)
            return es_fail_at(err, item->key_place, "duplicate key: '%s' is given twice",
                              model->state_names[state]);
        seen |= 1U << state;
        *given = seen;
        ES_TRY(es_read_formula(model, item, usage, &nodes[state], err));
    }
    return ES_OK;
}

static es_status read_dynamics(const reader *r)
{
    es_model *model = r->model;
    es_usage rate = {"a rate of infection", ES_NUMBER, ES_ALLOW_STATES | ES_ALLOW_TIME};
    ES_TRY(es_read_state_formulas(model, r->sections[INFECTIONS], rate, model->infections,
                                  &model->infected, r->err));
    rate.where = "an equation";
    es_node *equation = model->equations;
    for (const es_item *item = entries(r->sections[EQUATIONS]); item; item = item->next)
        ES_TRY(es_read_formula(model, item, rate, equation++, r->err));

    uint32_t given = 0;
    const es_item *disease_free = r->sections[DISEASE_FREE];
    ES_TRY(es_read_state_formulas(model, disease_free, (es_usage){"'disease_free'", ES_NUMBER, 0},
                                  model->disease_free, &given, r->err));
    model->has_disease_free = given != 0;
    if (given && !model->infected)
        return es_fail_at(r->err, disease_free->key_place, "'disease_free' needs 'infections'");
    for (int i = 0; i < model->state_count; i++)
        if ((given & model->infected) >> i & 1 && model->disease_free[i] != ES_ZERO)
            return es_fail_at(r->err, disease_free->key_place,
                              "'%s' is infected, so it must be 0 in "
                              "the disease-free state",
                              model->state_names[i]);
    return ES_OK;
}

static es_status read_prose(const reader *r, const es_item *item, const char **text)
{
    if (item && item->kind != ES_SCALAR)
        return es_fail_at(r->err, item->place, "'%s' takes text; put quotes around it", item->key);
    if (!item || !item->text[0])
        return ES_OK;
    *text = item->text;
    if (!es_maybe_misread(item->text, r->guessed))
        return ES_OK;
    return es_model_warn(r->model, item->place, r->err,
                         "the file is not in UTF-8, so letters in this "
                         "text may be shown wrongly");
}

static es_status read_claim(const reader *r, const es_item *item, es_claim *claim)
{
    enum { IF, THEN, SAYS, FROM, PARTS };
    static const char *const keys[] = {"if", "then", "says", "from"};
    const es_item *parts[PARTS];
    ES_TRY(es_check_code_page(item->key, r->guessed, item->key_place, r->err));
    ES_TRY(es_check_label(item->key, item->key_place, r->err));
    if (item->text[0])
        return es_fail_at(r->err, item->place, "a claim has parts; write {then: %.200s}",
                          item->text);
    ES_TRY(es_read_keys(item, keys, PARTS, parts, r->err));
    if (!parts[THEN])
        return es_fail_at(r->err, item->key_place, "the claim '%s' has no 'then'", item->key);
    *claim = (es_claim){item->key, .then_text = parts[THEN]->text, .hypothesis = ES_ONE,
                        .from = ES_NO_NODE, .place = item->key_place};
    es_usage usage = {"a claim", ES_CONDITION, ES_ALLOW_EQUILIBRIA | ES_ALLOW_PREDICATES};
    if (parts[IF]) {
        claim->if_text = parts[IF]->text;
        ES_TRY(es_read_formula(r->model, parts[IF], usage, &claim->hypothesis, r->err));
    }
    ES_TRY(es_read_formula(r->model, parts[THEN], usage, &claim->conclusion, r->err));
    if (parts[FROM]) {
        usage = (es_usage){"'from'", ES_CONDITION, ES_ALLOW_STATES | ES_ALLOW_EQUILIBRIA};
        claim->from_text = parts[FROM]->text;
        ES_TRY(es_read_formula(r->model, parts[FROM], usage, &claim->from, r->err));
    }
    return read_prose(r, parts[SAYS], &claim->says);
}

static es_status read_statements(const reader *r)
{
    es_model *model = r->model;
    es_usage usage = {"the condition that names an equilibrium", ES_CONDITION, ES_ALLOW_STATES};
    es_named_equilibrium *named = model->equilibria;
    for (const es_item *item = entries(r->sections[EQUILIBRIA]); item; item = item->next)
        ES_TRY(es_read_formula(model, item, usage, &named++->condition, r->err));
    for (const es_item *item = entries(r->sections[CLAIMS]); item; item = item->next)
        ES_TRY(read_claim(r, item, &model->claims[model->claim_count++]));
    return ES_OK;
}

static es_status find_sections(reader *r, const es_item *root)
{
    static const char *const keys[] = {"name",       "source", "parameters", "define",
                                       "equations",  "region", "infections", "disease_free",
                                       "equilibria", "claims"};
    static const int most[SECTIONS] = {[PARAMETERS] = ES_MAX_PARAMETERS,
                                       [DEFINE] = ES_MAX_KEYS,
                                       [EQUATIONS] = ES_MAX_STATES,
                                       [EQUILIBRIA] = ES_MAX_NAMED_EQUILIBRIA,
                                       [CLAIMS] = ES_MAX_CLAIMS};
    for (const es_item *item = root->first; item; item = item->next)
        if (es_same_key(item->key, "model"))
            return es_fail_at(r->err, item->key_place,
                              "the key 'model' belongs in a job file, but a "
                              "model file is needed here");
    ES_TRY(es_read_keys(root, keys, SECTIONS, r->sections, r->err));
    for (int i = 0; i < SECTIONS; i++)
        if (most[i] && r->sections[i])
            ES_TRY(es_expect_map(r->sections[i], most[i], r->err));
    if (!entries(r->sections[EQUATIONS]))
        return es_fail_at(r->err, root->place, "the model has no 'equations'");
    return ES_OK;
}

/* A model without a name takes its file's. */
static const char *file_stem(es_model *model)
{
    const char *slash = strrchr(model->path, '/'), *name = slash ? slash + 1 : model->path;
    const char *dot = strrchr(name, '.');
    return es_arena_copy(&model->arena, name, dot ? (size_t)(dot - name) : strlen(name));
}

static es_status read_model(reader *r, const char *path, const char *text)
{
    es_model *model = r->model;
    model->graph = es_graph_create();
    model->path = es_arena_copy(&model->arena, path, strlen(path));
    model->text = es_arena_copy(&model->arena, text, strlen(text));
    model->definitions = es_arena_alloc(&model->arena, 1, sizeof *model->definitions);
    model->facts = es_arena_alloc(&model->arena, ES_MAX_FACTS, sizeof *model->facts);
    model->name = model->path ? file_stem(model) : NULL;
    model->source = "";
    if (!model->graph || model->arena.failed)
        return es_fail_memory(r->err);
    const es_item *root;
    ES_TRY(es_document_parse(model->path, text, &model->arena, &root, r->err));
    ES_TRY(find_sections(r, root));
    ES_TRY(read_prose(r, r->sections[NAME], &model->name));
    ES_TRY(read_prose(r, r->sections[SOURCE], &model->source));
    ES_TRY(declare_values(r));
    ES_TRY(declare_equilibria(r));
    ES_TRY(read_dynamics(r));
    model->region_place = root->place;
    ES_TRY(r->sections[REGION] ? es_read_region(model, r->sections[REGION], r->err) : ES_OK);
    ES_TRY(read_statements(r));
    return es_check_definitions(model, r->err);
}

es_status es_model_read(const char *path, const char *text, bool guessed, es_model **out,
                        es_error *err)
{
    reader r = {calloc(1, sizeof *r.model), .guessed = guessed, .err = err};
    es_status status = r.model ? read_model(&r, path ? path : "model", text) : es_fail_memory(err);
    *out = status == ES_OK ? r.model : NULL;
    if (status != ES_OK)
        es_model_destroy(r.model);
    return status;
}
