#include "sweep/conclude.h"

#include "stats/witness.h"
#include "store/result.h"

#include <omp.h>

enum { MOST_CANDIDATES = 12 };

static es_status confirm_claim(const es_job *job, es_worker *worker, const es_cube *cube, int claim,
                               es_summary *summary, es_error *err)
{
    const es_pooled *ranked[ES_FAILURE_POOL];
    if (!es_rank_witnesses(cube, claim, ranked))
        return es_fail_memory(err);
    size_t count = es_tally_pool_size(cube->tally, claim);
    for (size_t i = 0, found = 0; i < count && i < MOST_CANDIDATES && found < ES_WITNESSES; i++) {
        double parameters[ES_MAX_PARAMETERS];
        uint8_t verdicts[ES_MAX_CLAIMS];
        ES_TRY(es_job_complete_parameters(job, ranked[i]->varied, parameters, err));
        ES_TRY(es_worker_confirm(worker, parameters, verdicts, err));
        if (verdicts[claim] == ES_COUNTEREXAMPLE)
            summary->witnesses[claim][found++] = (int64_t)ranked[i]->sample;
        else
            summary->unconfirmed[claim]++;
    }
    return ES_OK;
}

/* Lists the failed claims that fall to this rank, and returns how many. */
static int claims_of_rank(const es_layout *layout, const es_team *team, const es_summary *summary,
                          int *claims)
{
    int count = 0;
    for (int claim = 0, failed = 0; claim < layout->claim_count; claim++)
        if (summary->verdicts[claim][ES_COUNTEREXAMPLE] && failed++ % team->ranks == team->rank)
            claims[count++] = claim;
    return count;
}

static es_status find_witnesses(const es_job *job, const es_engine *engine, const es_tally *tally,
                                const int *claims, int count, int threads, es_summary *summary,
                                es_error *err)
{
    es_cube cube;
    if (!es_cube_init(&cube, tally, job->varied_count)) {
        es_cube_free(&cube);
        return es_fail_memory(err);
    }
    es_status status = ES_OK;
#pragma omp parallel num_threads(threads)
    {
        es_error own;
        es_worker *worker = NULL;
        es_status outcome = ES_OK;
#pragma omp for schedule(dynamic) nowait
        for (int i = 0; i < count; i++) {
            if (outcome == ES_OK && !worker)
                outcome = es_worker_create(engine, &worker, &own);
            if (outcome == ES_OK)
                outcome = confirm_claim(job, worker, &cube, claims[i], summary, &own);
        }
        if (worker)
            es_worker_destroy(worker);
#pragma omp critical(es_witness_failure)
        if (outcome != ES_OK)
            status = es_fail(err, outcome, "%s", own.message);
    }
    es_cube_free(&cube);
    return status;
}

/* The signature is MPI's. */
static void merge_tallies(void *from, void *into, int *count, MPI_Datatype *type)
{
    (void)count;
    (void)type;
    es_tally_merge(into, from);
}

static void share_tally(const es_team *team, es_tally *tally)
{
    MPI_Datatype whole;
    MPI_Op merge;
    MPI_Type_contiguous((int)(es_tally_bytes(tally) / sizeof(uint64_t)), MPI_UINT64_T, &whole);
    MPI_Type_commit(&whole);
    MPI_Op_create(merge_tallies, true, &merge);
    MPI_Allreduce(MPI_IN_PLACE, tally, 1, whole, merge, team->comm);
    MPI_Op_free(&merge);
    MPI_Type_free(&whole);
}

es_status es_conclude_run(const es_sweep *sweep, const es_team *team, int threads, es_tally *tally,
                          es_summary *summary, es_error *err)
{
    if (team->ranks > 1)
        share_tally(team, tally);
    es_tally_finish(tally, sweep->job, summary);
    int claims[ES_MAX_CLAIMS];
    int count = claims_of_rank(&sweep->layout, team, summary, claims);
    es_status status = count ? find_witnesses(sweep->job, sweep->engine, tally, claims, count,
                                              threads, summary, err)
                             : ES_OK;
    ES_TRY(es_sweep_agree(team->comm, status, err));
    es_team_combine(team, (int64_t *)summary->witnesses, ES_MAX_CLAIMS * ES_WITNESSES, MPI_MAX);
    es_team_combine(team, summary->unconfirmed, ES_MAX_CLAIMS, MPI_MAX);
    return ES_OK;
}

void es_conclude_stored(const es_layout *layout, es_tally *tally, es_summary *summary,
                        es_error *why_none)
{
    es_tally_finish(tally, layout->job, summary);
    int claims[ES_MAX_CLAIMS];
    int count = claims_of_rank(layout, &(es_team){.ranks = 1}, summary, claims);
    es_engine *engine = NULL;
    es_status status = count ? es_engine_create(layout->job, &engine, why_none) : ES_OK;
    if (engine) {
        status = find_witnesses(layout->job, engine, tally, claims, count, omp_get_max_threads(),
                                summary, why_none);
        es_engine_destroy(engine);
    }
    if (status == ES_OK)
        why_none->message[0] = '\0';
}
