#include "input_support.h"

static es_status read_csv(const char *bytes, es_job **job, es_error *err)
{
    static const char model[] =
        "parameters: {beta: 1, µ: 1, n: 1, N: 1}\nequations: {x: 0}\nregion: x > 0";
    ES_TRY(try_job(model, "table: sets.csv", NULL, job, err));
    es_decoded file;
    ES_TRY(es_decode("sets.csv", strdup(bytes), strlen(bytes), &file, err));
    es_status status = es_read_table(*job, "sets.csv", &file, err);
    free(file.text);
    return status;
}

static void every_form_gives_the_same_numbers(void **state)
{
    (void)state;
    static const char *const forms[] = {
        "beta,mu\n0.5,1500\n1.125,-0.02\n",
        "\xef\xbb\xbf\"beta\",\"mu\"\r\n\"0.5\",\"1,500\"\r\n1.125,-2E-02",
        "beta;\xb5\r0,5;1.500,0\r1,125;\x96"
        "0,02\r",
        "sep=;\nRuns of beta\n\n;;\n BETA ; Mu ;;\n 0,5 ; 1\u00a0500 ;;\n;;\n1,125;−2 %\n\n",
        "beta, the contact rate\nβ\tμ\tRemarks\n.5\t1.5e3\t\"a\n\"\"b\"\"\"\n# left "
        "out\n1.125\t-0.02\n",
        ",beta,mu\n0,0.5,1500\n,beta,mu\n1,+1.125,-.02\n",
        "id|beta|mu\n7|0.5|1'500\n8|1.125|-0.02\n",
        "# beta mu\n  0.5   1500\n1.125\t-0.02 \n"};
    uint64_t hash = 0;
    for (int i = 0; i < ES_COUNT_OF(forms); i++) {
        es_job *job;
        es_error err = {0};
        expect_success(read_csv(forms[i], &job, &err), &err, forms[i]);
        assert_true(job->samples == 2 && job->varied_count == 2 && job->varied[1].parameter == 1);
        static const double expected[2][2] = {{0.5, 1.125}, {1500, -0.02}};
        for (int k = 0; k < 4; k++)
            expect_near(job->varied[k / 2].values[k % 2], expected[k / 2][k % 2], 0, forms[i]);
        assert_true(i == 0 || job->table_hash == hash);
        hash = job->table_hash;
        es_job_destroy(job);
    }
}

static void one_column_may_have_decimal_commas(void **state)
{
    (void)state;
    es_job *job;
    es_error err = {0};
    expect_success(read_csv("N\n0,5\n2\n", &job, &err), &err, "");
    assert_true(job->varied[0].parameter == 3 && job->varied[0].values[0] == 0.5);
    es_job_destroy(job);
}

static void doubtful_tables_are_refused(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int line;
        const char *cause;
    } cases[] = {{"", 1, "empty"},
                 {"1,2\n3,4\n", 1, "no header"},
                 {"bta\n1\n", 1, "did you mean 'beta'?"},
                 {"beta,mu\n", 1, "no rows"},
                 {"mu,betta\n1,2\n", 1, "did you mean 'beta'?"},
                 {"beta,β\n1,2\n", 1, "twice"},
                 {"BETA,N\n1,2\n", 1, "either of two"},
                 {"mu;\xe2\n1;2\n", 1, "code page"},
                 {"beta,mu\n1,2\n\n3\n", 4, "'mu' has no value"},
                 {"beta,mu\n0,5,0,25\n", 2, "decimal commas need ';'"},
                 {"beta,,mu\n1,2,3\n", 2, "no name"},
                 {"beta,mu\n1,nan\n", 2, "not a finite number"},
                 {"beta,mu\n1,1e999\n", 2, "not a finite number"},
                 {"beta,mu\n1,2\n#N/A,#N/A\n", 3, "not a finite number"},
                 {"beta,mu\n1,2 3\n", 2, "not a finite number"},
                 {"beta,mu\n1,\"2\n3,4\n", 2, "never closed"},
                 {"beta;mu\n1;1,500\n", 2, "could be 1500 or 1.5"},
                 {"beta;mu\n0,5;1.500\n", 2, "could be 1.5 or 1500"},
                 {"PK\3\4", 0, "workbook"},
                 {"beta\n1\x1b[0m\n", 2, "control character"}};
    for (int i = 0; i < ES_COUNT_OF(cases); i++) {
        es_job *job;
        es_error err = {0};
        expect_refusal(read_csv(cases[i].text, &job, &err), &err, cases[i].text, cases[i].line,
                       cases[i].cause);
        es_job_destroy(job);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_form_gives_the_same_numbers),
                                       cmocka_unit_test(one_column_may_have_decimal_commas),
                                       cmocka_unit_test(doubtful_tables_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
