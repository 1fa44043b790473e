/* The ranks of one run. A lone process is a team of one, which makes no MPI call. */
#ifndef ES_SWEEP_TEAM_H
#define ES_SWEEP_TEAM_H

#include "base/error.h"

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    MPI_Comm comm; /* our own copy, on which an MPI error ends the job; MPI_COMM_NULL for one */
    int rank, ranks;
    int thread_level;
} es_team;

/* Every rank calls each of these. */
es_status es_team_join(es_team *team, MPI_Comm comm, es_error *err);
void es_team_leave(es_team *team);
/* Combines each of `count` numbers over all ranks, in place. */
void es_team_combine(const es_team *team, int64_t *values, int count, MPI_Op how);

/* Sleeps for a moment. MPI's own waits spin, which takes a core from whoever is still at work. */
void es_nap(void);
/* MPI_Wait, napping. */
void es_await(MPI_Request *request);

#endif
