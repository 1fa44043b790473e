#include "input_support.h"

/* At (S, I) = (4, 2), SIRS has S' = 1 - 2 and I' = 2 - 1.5. */
static void other_spellings_give_the_same_model(void **state)
{
    (void)state;
    static const char *const texts[] = {
        SIRS,
        "Parameters :\n  β: 2\n  γ: 0,5\n  µ: 1/4\n  N: 8e0\nEQUATIONS:\n"
        "  dS/dt: - β·S·I/N + mu×(N − S)\n  I':\u00a0β*S(t)*I(t)/N − (γ + μ)*I\n",
        "parameters: {beta: 2, gamma: 0,5, mu: 0,25, N: max(1, 8)}\n"
        "define: {new: force*S, force: beta*min(I, N, 9)/N}\n"
        "equations: {d S(t) / dt: mu*(N - S) - new, I′(t): new - (gamma + mu)*I}\n",
        "---\nparameters:\n\ty: 2\n\tn: &rate 0.25\n\tno: *rate\n\te: 8\n"
        "equations:\n\tS: n*(e - S) - y*S*I/e # births\n\tI: >-\n\t\ty*S*I/e\n\t\t- 3*no*I\n...\n"};
    static const double at[] = {4, 2};
    for (int i = 0; i < ES_COUNT_OF(texts); i++) {
        es_model *model = model_from(texts[i]);
        es_inputs inputs = {model->defaults, .states = at};
        assert_string_equal(es_model_state_name(model, 0), "S");
        assert_string_equal(es_model_state_name(model, 1), "I");
        assert_null(es_model_state_name(model, 2));
        expect_near(value_of(model, model->equations[0], inputs), -1, 0, texts[i]);
        expect_near(value_of(model, model->equations[1], inputs), 0.5, 0, texts[i]);
        assert_int_equal(model->warning_count, 0);
        es_model_destroy(model);
    }
}

static void a_region_is_split_into_slacks(void **state)
{
    (void)state;
    es_model *model = model_from(SIRS_DYNAMICS "region: [0 ≤ S ≤ min(N, 7), I > 1 and S + I = N]");
    static const double at[] = {4, 2}, slacks[] = {4, 3, 1, -2};
    assert_int_equal(model->constraint_count, 4);
    for (int i = 0; i < 4; i++) {
        es_inputs inputs = {model->defaults, .states = at};
        expect_near(value_of(model, model->constraints[i].slack, inputs), slacks[i], 0, "slack");
        assert_int_equal(model->constraints[i].equality, i == 3);
    }
    es_model_destroy(model);
}

static void claims_become_shared_facts(void **state)
{
    (void)state;
    es_model *model = model_from(
        SIRS "define: {total: S + 2*I, idle: has_cycle, large: R₀ > 1}\nclaims:\n"
             "  thm3.2': {says: One, two, if: large, then: Estar.total == 7 and stable(Estar)}\n"
             "  2: {If: R0 > 2, then: lyapunov((I - Estar.I)^2, Estar), from: I > 0}\n");
    static const es_fact_kind kinds[] = {ES_FACT_R0, ES_FACT_COORDINATE, ES_FACT_COORDINATE,
                                         ES_FACT_STABLE, ES_FACT_LYAPUNOV};
    assert_int_equal(model->fact_count, ES_COUNT_OF(kinds));
    for (int i = 0; i < ES_COUNT_OF(kinds); i++)
        assert_int_equal(model->facts[i].kind, kinds[i]);
    assert_string_equal(es_model_claim_id(model, 0), "thm3.2'");
    assert_string_equal(model->claims[0].says, "One, two");
    assert_string_equal(model->facts[1].text, "Estar.S");
    assert_string_equal(model->facts[3].text, "stable(Estar)");
    assert_int_equal(model->facts[4].equilibrium, 1);
    es_inputs inputs = {model->defaults, (double[]){0, 5}, .facts = (double[]){1.5, 3, 2, 1, 0}};
    expect_near(value_of(model, model->claims[0].hypothesis, inputs), 1, 0, "if");
    expect_near(value_of(model, model->claims[0].conclusion, inputs), 1, 0, "then");
    expect_near(value_of(model, model->claims[1].hypothesis, inputs), 0, 0, "if");
    expect_near(value_of(model, model->facts[4].argument, inputs), 9, 0, "V");
    es_model_destroy(model);
}

static void a_declared_name_wins_only_in_its_own_spelling(void **state)
{
    (void)state;
    es_model *model =
        model_from(SIRS "define: {R0: 3, pi: 4, t: 5}\nclaims: {a: {then: R0*pi*t == 60}}");
    assert_int_equal(model->claims[0].conclusion, ES_ONE);
    es_model_destroy(model);
    model = model_from(SIRS "define: {R_0: 3}\nclaims: {a: {then: close(R0, R_0)}}");
    assert_int_equal(model->fact_count, 1);
    es_model_destroy(model);
}

static void an_unused_parameter_is_a_warning(void **state)
{
    (void)state;
    es_model *model =
        model_from("parameters:\n  a: 1\n  b: 2\ndefine: {c: b}\nequations: {x: -a*x}");
    assert_int_equal(model->warning_count, 1);
    assert_string_equal(model->warnings[0], "m.yaml:3: the parameter 'b' is unused");
    es_model_destroy(model);
}

static void bad_models_are_refused_with_line_and_cause(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int line;
        const char *cause;
    } cases[] = {
        {"# nothing\n", 1, "empty"},
        {"name: x\n", 1, "no 'equations'"},
        {"model: m.yaml\n", 1, "job file"},
        {"equations:\n  dS/dt = -S\n", 2, "'name: value'"},
        {"equations:\n  S'': -S\n", 2, "first order"},
        {"equations:\n  S: 1\n  dS/dt: 2\n", 3, "already a state"},
        {"equations:\n  S: 1\n  S: 2\n", 3, "duplicate key 'S'; it is also on line 2"},
        {"equations:\n  S:\n", 2, "no value"},
        {"equations: {S: 1\nname: x\n", 1, "close the bracket"},
        {"parameters: {a:1}\nequations: {S: 1}", 1, "space after the colon"},
        {"parameters: {a: 1,000}\nequations: {S: 1}", 1, "thousands"},
        {"parameters: {a: 1/0}\nequations: {S: 1}", 1, "not a finite number"},
        {"parameters: {a: 1, b: 2*a}\nequations: {S: 1}", 1, "'define'"},
        {"parameters: {a_1: 1, a1: 2}\nequations: {S: a₁}", 2, "more than one"},
        {"equations: {I: -R0*I}\ninfections: {I: 0}", 1, "an equation cannot use R0"},
        {SIRS "claim: {}", 8, "did you mean 'claims'?"},
        {SIRS "Region: []", 8, "duplicate key"},
        {SIRS "---\nname: x", 9, "second YAML document"},
        {SIRS "define:\n  a: b\n  b: 2*c\n  c: b + 1", 11, "circular definition: b -> c -> b"},
        {SIRS "define: {idle: gama}", 8, "did you mean 'gamma'?"},
        {SIRS "define: {beta: 1}", 8, "already a parameter"},
        {SIRS "define: {and: 1}", 8, "cannot be a name"},
        {SIRS "disease_free: {S: N, I: 1}", 8, "must be 0"},
        {SIRS "disease_free: {S: N - I}", 8, "cannot use the state 'I'"},
        {SIRS "claims: {a: {if: R0 > 1}}", 8, "no 'then'"},
        {SIRS "claims: {a/b: {then: dies_out}}", 8, "dataset"},
        {SIRS "claims: {.: {then: dies_out}}", 8, "dataset"},
        {SIRS "claims: {\"a\\tb\": {then: dies_out}}", 8, "control character"},
        {SIRS "claims: {a: {then: I > 0}}", 8, "everywhere("},
        {SIRS "claims: {a: {then: R0}}", 8, "expected a condition"},
        {SIRS "claims: {a: {then: t > 0}}", 8, "the time 't'"},
        {SIRS "claims: {a: {then: peak(I) > 0}}", 8, "'trajectory'"},
        {SIRS "claims: {a: {then: everywhere(dies_out)}}", 8, "cannot use dies_out"},
        {SIRS "claims: {a: {then: stable(Estra)}}", 8, "did you mean 'Estar'?"},
        {SIRS "claims: {a: {then: Estar.X > 0}}", 8, "not a state"},
        {SIRS "claims: {a: {then: Estar > 0}}", 8, "is an equilibrium"},
        {SIRS "claims:\n  a:\n    then: ! dies_out", 10, "'not'"},
        {SIRS "claims:\n  a:\n    says: Theorem 1: it dies out", 10, "quotes"},
        {SIRS_DYNAMICS "infections: {J: 0}", 5, "unknown state 'J'"},
        {SIRS_DYNAMICS "region: [S, I >= 0]", 5, "its own comparison"},
        {SIRS_DYNAMICS "region: [S > 0 or I > 0]", 5, "all of which hold"},
        {SIRS_DYNAMICS "region: [0 <= S <= 0,5]", 5, "decimal point"},
        {SIRS_DYNAMICS "region: [beta > 0]", 5, "no state"}};
    for (int i = 0; i < ES_COUNT_OF(cases); i++) {
        es_model *model;
        es_error err = {0};
        es_status status = es_model_parse("m.yaml", cases[i].text, &model, &err);
        expect_refusal(status, &err, cases[i].text, cases[i].line, cases[i].cause);
        assert_string_equal(err.file, "m.yaml");
        assert_null(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_spellings_give_the_same_model),
        cmocka_unit_test(a_region_is_split_into_slacks),
        cmocka_unit_test(claims_become_shared_facts),
        cmocka_unit_test(a_declared_name_wins_only_in_its_own_spelling),
        cmocka_unit_test(an_unused_parameter_is_a_warning),
        cmocka_unit_test(bad_models_are_refused_with_line_and_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
