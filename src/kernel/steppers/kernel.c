/* The root of a model's kernel. It is compiled at run time beside a generated model.h. */
#include "compiled_model.h"

#include <stdlib.h>
#include <string.h>

#if HAS_LANES
#include "events.h"

static void refill(pool *p)
{
    while (p->waiting && p->count < LANES) {
        es_flight *flight = p->waiting;
        p->waiting = flight->next;
        board(p, flight);
    }
}

static void advance(pool *pools, int method, const es_tower *tower)
{
    pool *p = &pools[method];
    happenings seen;
    step(p, method, &seen);
    uint64_t lanes = seen.located | seen.out_of_bounds | seen.on_time | seen.leg | seen.stalled |
                     seen.stuck | seen.switching | seen.trapped[0] | seen.trapped[1] | p->detoured;
    for (lanes &= p->occupied; lanes; lanes &= lanes - 1)
        attend(p, &pools[!method], __builtin_ctzll(lanes), &seen, tower);
}

/* Orbits start in the explicit pool and move between the two as their stiffness changes. A pool
 * waits until it is full, unless the tower has run out. */
static bool fly(const es_tower *tower)
{
    pool *pools = aligned_alloc(_Alignof(pool), 2 * sizeof *pools);
    if (!pools)
        return false;
    memset(pools, 0, 2 * sizeof *pools);
    pools[1].stiff = true;
    for (;;) {
        refill(&pools[0]);
        refill(&pools[1]);
        es_flight *flight;
        while (pools[1].count < LANES && pools[0].count < LANES &&
               (flight = tower->next(tower->context))) {
            flight->leg_left = flight->leg;
            flight->reluctance = DOUBT_LIMIT;
            board(&pools[0], flight);
        }
        if (pools[0].count + pools[1].count == 0)
            break;
        advance(pools, pools[1].count == LANES || pools[1].count > pools[0].count, tower);
    }
    free(pools);
    return true;
}
#else

#define fly NULL
#endif

static void rates(const double *constants, double t, const double *y, double *f, double *x)
{
    double unwanted[WATCHED];
    s_rates(constants, &t, y, f, x ? x : unwanted);
    if (x && STATES_ARE_COORDINATES)
        memcpy(x, y, STATES * sizeof *x);
}

static void jacobian(const double *constants, double t, const double *y, double *matrix)
{
    s_jacobian(constants, &t, y, matrix, NULL);
}

const es_kernel_calls es_kernel_entry = {prepare, rates, jacobian, fly};
