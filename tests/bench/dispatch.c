/* How many requests a second rank 0's dispatcher answers when it does nothing else.
 * Run it on two or more ranks. Each of the others asks for single rows as fast as it can. */
#include "sweep/dispatch.h"
#include "sweep/sweep.h"

#include <stdio.h>

static const double seconds = 2;

/* Returns, on rank 0, how many requests it has granted. */
static uint64_t play_part(const es_team *team, double began)
{
    es_dispatch dispatch = es_dispatch_start(team, UINT64_MAX);
    es_range range;
    if (team->rank == 0) {
        while (!es_dispatch_leave(&dispatch))
            es_dispatch_serve(&dispatch, &range, &(int){0});
        return dispatch.next;
    }
    while (!dispatch.dry) {
        dispatch.stopping |= es_clock() - began > seconds;
        es_dispatch_take(&dispatch, 1, 1, &range);
    }
    es_dispatch_leave(&dispatch);
    return 0;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    es_team team;
    bool ok = es_team_join(&team, MPI_COMM_WORLD, NULL) == ES_OK && team.ranks > 1;
    if (ok) {
        MPI_Barrier(team.comm);
        double began = es_clock();
        double granted = (double)play_part(&team, began);
        if (team.rank == 0)
            printf("%.0f requests answered a second, on %d ranks\n", granted / (es_clock() - began),
                   team.ranks);
    } else {
        fputs("run this under mpirun, on two or more ranks\n", stderr);
    }
    es_team_leave(&team);
    MPI_Finalize();
    return !ok;
}
