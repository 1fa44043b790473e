/* Moving flights into and out of lanes. */
#ifndef ES_KERNEL_STEPPERS_BOARDING_H
#define ES_KERNEL_STEPPERS_BOARDING_H

#include "pool.h"

INLINE void scatter(vec *to, int lane, const double *from, int count)
{
    for (int i = 0; i < count; i++)
        LANE(to[i], lane) = from[i];
}

INLINE void gather(double *to, const vec *from, int lane, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = LANE(from[i], lane);
}

/* All that the owner may change at any event. */
static void load_watch(pool *p, int lane, const es_flight *flight)
{
    LANE(p->t_stop, lane) = flight->t_stop;
    scatter(p->lower, lane, flight->lower, WATCHED);
    for (int i = 0; i < STATES && WATCHES_TURNS; i++) {
        LANE(p->low[i], lane) = flight->low[i];
        LANE(p->high[i], lane) = flight->high[i];
        LANE(p->turning[i], lane) = flight->turning >> i & 1;
        LANE(p->section[i], lane) = i == flight->section;
    }
    LANE(p->level, lane) = flight->section < 0 ? INFINITY : flight->level;
}

static void load_position(pool *p, int lane, es_flight *flight)
{
    double computed[STATES], states[WATCHED];
    const double *rates = flight->first_rates ? flight->first_rates : computed;
    if (!flight->first_rates)
        s_rates(flight->constants, &flight->t, flight->y, computed, states);
    flight->first_rates = NULL;
    scatter(p->y, lane, flight->y, STATES);
    scatter(p->floor, lane, flight->floor, STATES);
    scatter(p->stages[0], lane, rates, STATES);
    LANE(p->rtol, lane) = flight->rtol;
    LANE(p->t, lane) = flight->t;
    LANE(p->h, lane) = flight->h;

    for (int s = 0; s < RADAU_STAGES && p->stiff; s++)
        for (int i = 0; i < STATES; i++)
            LANE(p->powers[s][i], lane) = s == 0 ? flight->h * rates[i] : 0;
    LANE(p->span, lane) = flight->h;
    LANE(p->misses, lane) = LANE(p->doubt, lane) = LANE(p->memory, lane) = 0;
    LANE(p->straying, lane) = 0;
    p->detoured &= ~((uint64_t)1 << lane);
}

static void load_lane(pool *p, int lane, es_flight *flight)
{
    scatter(p->constants, lane, flight->constants, CONSTANTS);
    scatter(p->upper, lane, flight->upper, STATES);
    LANE(p->h_max, lane) = flight->h_max;
    LANE(p->leg, lane) = flight->leg_left;
    LANE(p->reluctance, lane) = flight->reluctance;
    LANE(p->stay, lane) = LANE(p->bar, lane) = 0;
    for (int k = 0; k < ES_FLIGHT_TRAPS && WATCHES_FATE; k++) {
        p->trapping[k] &= ~((uint64_t)1 << lane);
        p->trapping[k] |= (uint64_t)(k < flight->trap_count) << lane;
        if (k < flight->trap_count)
            scatter(p->traps[k], lane, flight->traps[k], TRAP_SIZE);
        else
            LANE(p->traps[k][0], lane) = NAN;
    }
    load_watch(p, lane, flight);
    load_position(p, lane, flight);
}

static void board(pool *p, es_flight *flight)
{
    /* Empty lanes compute too, and ordinary numbers keep them off the slow paths. */
    for (int lane = 0; lane < LANES && !p->primed; lane++)
        load_lane(p, lane, flight);
    p->primed = true;
    int lane = __builtin_ctzll(~p->occupied);
    load_lane(p, lane, flight);
    LANE(p->moving, lane) = 1;
    p->flights[lane] = flight;
    p->occupied |= (uint64_t)1 << lane;
    p->count++;
}

static void vacate(pool *p, int lane)
{
    LANE(p->moving, lane) = 0;
    LANE(p->t_stop, lane) = INFINITY;
    p->occupied &= ~((uint64_t)1 << lane);
    p->count--;
}

static void unload(const pool *p, int lane, es_flight *flight)
{
    gather(flight->y, p->y, lane, STATES);
    if (WATCHES_TURNS) {
        gather(flight->low, p->low, lane, STATES);
        gather(flight->high, p->high, lane, STATES);
    }
    flight->t = LANE(p->t, lane);
    flight->h = LANE(p->h, lane);
}

#endif
