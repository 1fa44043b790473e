#include "input_support.h"

#include "expr/condition.h"

static const char names[] =
    "parameters: {beta: 2, γ: 3, mu_1: 5, e1: 7, lambda: 11, n: 13, cos: 17, y: 19}\n"
    "equations: {S: 0, I: 0}\n";
static const double states[] = {0.5, 4};

static es_status evaluate(const char *text, double *value, es_error *err)
{
    es_model *model = model_from(names);
    es_item item = es_item_from_text("formula", text);
    item.place = (es_place){"formula", 1, 1};
    es_node node;
    es_status status =
        es_read_formula(model, &item, (es_usage){"it", ES_EITHER, ES_ALLOW_ALL}, &node, err);
    if (status == ES_OK)
        *value = value_of(model, node, (es_inputs){model->defaults, states, .time = 10});
    es_model_destroy(model);
    return status;
}

static void formulas_have_their_values(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double value;
    } cases[] = {{"1 + 2*3", 7},
                 {"I - beta - 1", 1},
                 {"I/beta/2", 1},
                 {"-beta^2", -4},
                 {"beta^3^2", 512},
                 {"beta**-1*I", 2},
                 {"beta*-I", -8},
                 {"- -I", 4},
                 {"[I + {1}]*2", 10},
                 {"1_000 + .5", 1000.5},
                 {"2.5E+2 + 1.", 251},
                 {"exp(1)", M_E},
                 {"log(I)/ln(2)", 2},
                 {"sqrt(I) + abs(-S)", 2.5},
                 {"sin(pi/2) + tanh(log(3))", 1.8},
                 {"min(I, 3, n) + max(0,5)", 8},
                 {"t*y", 190},
                 {"lambda*n*cos*e1", 17017},
                 {"0 <= S <= 1", 1},
                 {"0 < I < 1", 0},
                 {"I > S > 1", 0},
                 {"I == 4 and S != 4", 1},
                 {"true or false and false", 1},
                 {"not I < 1 and S > 1", 0},
                 {"I = 4 AND S < 1", 1},
                 {"(I > 1) == (S > 1)", 0},
                 {"close(I, 4 + 1e-9)", 1},
                 {"close(I, 4.000001)", 0},
                 /* as pasted */
                 {"β·S×I − gamma", 1},
                 {"I² + I⁻¹ + 2¹⁰", 1040.25},
                 {"μ₁ + µ_1 + mu_{1} + mu1", 20},
                 {"𝛽⋅𝑆∗𝐼 – 1", 3},
                 {"S\u00a0≤\u2009I ∧ I ≥ 4 ∧ I ≠ 5", 1},
                 {"√I ÷ π", 2 / M_PI},
                 {"1e−3", 0.001},
                 {"2×10⁻³", 0.002},
                 {"0,25*I", 1},
                 {"exp(0,5) + max(1, 2)*0,5", 1 + sqrt(M_E)},
                 {"S(t)*I(t)", 2}};
    for (int i = 0; i < ES_COUNT_OF(cases); i++) {
        double value = NAN;
        es_error err = {0};
        expect_success(evaluate(cases[i].text, &value, &err), &err, cases[i].text);
        expect_near(value, cases[i].value, 1e-15, cases[i].text);
    }
}

static void mistakes_are_explained_where_they_stand(void **state)
{
    (void)state;
    const struct {
        const char *text, *cause;
        int column;
    } cases[] = {{"beta S I", "write beta*S*I", 6},
                 {"1 + 2S", "write 1 + 2*S", 6},
                 {"n(S + I)", "write n*(S + I)", 2},
                 {"(S)(I) - exp(I)", "write (S)*(I) - exp(I)", 4},
                 {"I > 2 S", "write I > 2*S", 7},
                 {"βSI", "β*S*I", 1},
                 {"β*gama", "did you mean 'γ'?", 3},
                 {"Beta", "did you mean 'beta'?", 1},
                 {"sqr(I)", "did you mean 'sqrt'?", 1},
                 {"dies_otu", "did you mean 'dies_out'?", 1},
                 {"e^I", "exp(x)", 1},
                 {"cos(I)", "write cos*(I)", 4},
                 {"(S + I", "expected ')'", 7},
                 {"(S + I]", "expected ')'", 7},
                 {"S +", "the formula ends", 4},
                 {"S)", "found ')'", 2},
                 {"S $ I", "U+0024", 3},
                 {"exp", "is a function", 1},
                 {"min(S)", "second argument", 6},
                 {"exp(S, I)", "expected ')'", 6},
                 {"1 + (S > 0)", "expected a number", 5},
                 {"S and I > 0", "expected a condition", 1},
                 {"1,000*S", "decimals or thousands", 1},
                 {"max(0,5, S)", "decimals or separate", 6},
                 {"1.2.3", "one decimal mark", 1},
                 {"1 000", "two numbers", 3},
                 {"1e999", "beyond the range", 1},
                 {"1e-999", "beyond the range", 1},
                 {"\\beta", "LaTeX", 1},
                 {"R0", "'infections'", 1}};
    for (int i = 0; i < ES_COUNT_OF(cases); i++) {
        double value;
        es_error err = {0};
        expect_refusal(evaluate(cases[i].text, &value, &err), &err, cases[i].text, 1,
                       cases[i].cause);
        if (err.column != cases[i].column)
            fail_msg("%s: column %d, not %d", cases[i].text, err.column, cases[i].column);
    }
}

static void the_caret_counts_characters(void **state)
{
    (void)state;
    double value;
    es_error err = {0};
    expect_refusal(evaluate("β·γ S", &value, &err), &err, "", 1, "\n    β·γ S\n        ^");
}

static void nesting_is_bounded_and_length_is_not(void **state)
{
    (void)state;
    const char *const openers[] = {"(", "-", "not ", "2^", "√", "exp(", "I + "};
    for (int k = 0; k < ES_COUNT_OF(openers); k++) {
        es_text text = {0};
        for (int i = 0; i < 100000; i++)
            es_text_printf(&text, "%s", openers[k]);
        es_text_printf(&text, "I");
        double value = NAN;
        es_error err = {0};
        es_status status = evaluate(text.data, &value, &err);
        if (k + 1 < ES_COUNT_OF(openers))
            expect_refusal(status, &err, openers[k], 1, "200 deep");
        else
            expect_near(value, 400004, 0, "a long sum");
        es_text_free(&text);
    }
}

static void filters_take_odd_names(void **state)
{
    (void)state;
    static const char *const columns[] = {"thm3.2", "thm3.2'", "concl",  "concl-a",
                                          "a",      "1",       "Estar.I"};
    static const double row[] = {1, 2, 3, 4, 5, 6, 7};
    static const char *const truths[] = {"thm3.2 == 1 and thm3.2' == 2", "concl-a == 4",
                                         "concl - a == -2", "\"thm3.2'\" + `1` + 1 == 9",
                                         "0 < Estar.I < 'concl'*3"};
    es_model *holder = model_from(names);
    es_node node;
    es_error err = {0};
    for (int i = 0; i < ES_COUNT_OF(truths); i++) {
        expect_success(
            es_parse_condition(holder->graph, truths[i], "--where", columns, 7, &node, &err), &err,
            truths[i]);
        expect_near(value_of(holder, node, (es_inputs){.parameters = row}), 1, 0, truths[i]);
    }
    expect_refusal(
        es_parse_condition(holder->graph, "cocnl > 1", "--where", columns, 7, &node, &err), &err,
        "", 0, "did you mean 'concl'?");
    es_model_destroy(holder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(formulas_have_their_values),
                                       cmocka_unit_test(mistakes_are_explained_where_they_stand),
                                       cmocka_unit_test(the_caret_counts_characters),
                                       cmocka_unit_test(nesting_is_bounded_and_length_is_not),
                                       cmocka_unit_test(filters_take_odd_names)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
