/* Classifies a model at its defaults, then runs a job on all ranks.
 *
 *     mpirun -np 2 classify_and_sweep model.yaml job.yaml result.h5
 */
#include <episweep/episweep.h>

#include <inttypes.h>
#include <stdio.h>

static es_status print_defaults(const es_model *model, es_classifier *classifier, es_error *err)
{
    const es_classification *result;
    es_status status = es_classify(classifier, NULL, NULL, 0, &result, err);
    if (status != ES_OK)
        return status;
    printf("R0 = %g, %s\n", result->r0, es_regime_name(result->regime, 1));
    for (int i = 0; i < es_model_claim_count(model); i++)
        printf("%s: %s\n", es_model_claim_id(model, i),
               es_verdict_name(result->claims[i]->verdict));
    return ES_OK;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: %s MODEL JOB RESULT.h5\n", argv[0]);
        return ES_ERR_INPUT;
    }

    /* Creating these may start a compiler, which is safest before MPI is up. */
    es_error err;
    es_model *model = NULL;
    es_classifier *classifier = NULL;
    es_sweep *sweep = NULL;
    es_status status = es_model_load(argv[1], &model, &err);
    if (status == ES_OK)
        status = es_classifier_create(model, ES_SOLVER_AUTO, &classifier, &err);
    if (status == ES_OK)
        status = es_sweep_create(argv[2], NULL, &sweep, &err);

    int provided, rank;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (status == ES_OK && rank == 0)
        status = print_defaults(model, classifier, &err);

    /* If one rank has failed, none may go on to wait for it. */
    status = es_sweep_agree(MPI_COMM_WORLD, status, &err);
    es_sweep_options options = {.output = argv[3]};
    es_sweep_progress outcome = {0};
    if (status == ES_OK)
        status = es_sweep_run(sweep, MPI_COMM_WORLD, &options, &outcome, &err);

    if (rank == 0 && status == ES_OK)
        printf("%" PRIu64 " sets on %d ranks\n", outcome.computed, outcome.ranks);
    else if (rank == 0 && err.file[0])
        fprintf(stderr, "%s:%d: %s\n", err.file, err.line, err.message);
    else if (rank == 0)
        fprintf(stderr, "%s\n", err.message);

    es_sweep_destroy(sweep);
    es_classifier_destroy(classifier);
    es_model_destroy(model);
    MPI_Finalize();
    return (int)status;
}
