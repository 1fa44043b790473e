#include "sweep/team.h"

#include "episweep/sweep.h"

#include <limits.h>
#include <time.h>

es_status es_team_join(es_team *team, MPI_Comm comm, es_error *err)
{
    *team = (es_team){.comm = MPI_COMM_NULL, .ranks = 1, .thread_level = MPI_THREAD_MULTIPLE};
    if (comm == MPI_COMM_NULL)
        return ES_OK;
    int started = 0;
    if (MPI_Initialized(&started) != MPI_SUCCESS || !started)
        return es_fail(err, ES_ERR_INPUT, "call MPI_Init first, or pass MPI_COMM_NULL");
    if (MPI_Comm_size(comm, &team->ranks) != MPI_SUCCESS)
        return es_fail(err, ES_ERR_INPUT, "the MPI communicator is not valid");
    if (team->ranks == 1)
        return ES_OK;
    if (MPI_Comm_dup(comm, &team->comm) != MPI_SUCCESS)
        return es_fail(err, ES_ERR_FAILURE, "cannot copy the MPI communicator");
    /* After a lost message the other ranks could only hang, so later calls need no checks. */
    MPI_Comm_set_errhandler(team->comm, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(team->comm, &team->rank);
    MPI_Query_thread(&team->thread_level);
    return ES_OK;
}

void es_team_leave(es_team *team)
{
    if (team->comm != MPI_COMM_NULL)
        MPI_Comm_free(&team->comm);
}

void es_team_combine(const es_team *team, int64_t *values, int count, MPI_Op how)
{
    if (team->ranks > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, how, team->comm);
}

void es_nap(void)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
}

void es_await(MPI_Request *request)
{
    /* A transfer takes several steps, and each test makes only one. */
    for (int done = 0, tests = 1;
         MPI_Test(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done; tests++)
        if (tests % 16 == 0)
            es_nap();
}

es_status es_sweep_agree(MPI_Comm comm, es_status status, es_error *err)
{
    if (comm == MPI_COMM_NULL)
        return status;
    struct {
        es_status status;
        es_error error;
    } outcome = {.status = status};
    if (err && status != ES_OK)
        outcome.error = *err;
    int rank = 0;
    bool ok = MPI_Comm_rank(comm, &rank) == MPI_SUCCESS;
    int failed = status == ES_OK ? INT_MAX : rank;
    MPI_Request request = MPI_REQUEST_NULL;
    ok = ok &&
         MPI_Iallreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MIN, comm, &request) == MPI_SUCCESS;
    es_await(&request);
    if (ok && failed == INT_MAX)
        return ES_OK;
    if (!ok || MPI_Bcast(&outcome, sizeof outcome, MPI_BYTE, failed, comm) != MPI_SUCCESS)
        return es_fail(err, ES_ERR_FAILURE, "the MPI ranks cannot reach each other");
    if (err)
        *err = outcome.error;
    return outcome.status;
}
