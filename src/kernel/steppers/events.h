/* Attends to the lanes in which something happened, one at a time. */
#ifndef ES_KERNEL_STEPPERS_EVENTS_H
#define ES_KERNEL_STEPPERS_EVENTS_H

#include "boarding.h"
#include "control.h"

/* Reports the unloaded flight. Returns whether the lane goes on from where it is. */
static bool report(pool *p, int lane, const es_tower *tower, es_event event)
{
    es_flight *flight = p->flights[lane];
    es_order order = tower->report(tower->context, flight, event);
    if (order == ES_LAND) {
        vacate(p, lane);
        return false;
    }
    load_watch(p, lane, flight);
    if (order == ES_MOVED)
        load_position(p, lane, flight);
    return order == ES_GO_ON;
}

/* Where in the step the cubic through its ends meets `level`, or with `turn` has its extreme. */
static double guess_share(const detour *step, int i, bool turn, double level)
{
    double rise = step->y1[i] - step->y0[i], first = step->h * step->f0[i];
    double cubic = first + step->h * step->f1[i] - 2 * rise, square = rise - first - cubic;
    double c0 = turn ? first : step->y0[i] - level, c1 = turn ? 2 * square : first;
    double c2 = turn ? 3 * cubic : square, c3 = turn ? 0 : cubic;
    double low = 0, high = 1, share = -c0 / (c1 + c2 + c3);
    for (int iteration = 0; iteration < 8; iteration++) {
        if (!(share > low && share <= high))
            share = (low + high) / 2;
        double value = ((c3 * share + c2) * share + c1) * share + c0;
        double correction = value / ((3 * c3 * share + 2 * c2) * share + c1);
        if (fabs(correction) < 1e-4)
            break;
        *((value < 0) == (c0 < 0) ? &low : &high) = share;
        share -= correction;
    }
    return share > 1e-9 && share <= 1 ? share : 1e-9;
}

/* Gives the stiff method the kept step's polynomial, about its end (`offset` 0) or start (-1). */
static void restore_polynomial(pool *p, int lane, double offset)
{
    const detour *step = &p->detours[lane];
    LANE(p->span, lane) = step->h;
    for (int i = 0; i < STATES && p->stiff; i++) {
        double terms[RADAU_STAGES + 1] = {0};
        for (int s = 0; s < RADAU_STAGES; s++)
            terms[s + 1] = step->powers[s][i];
        for (int done = 0; done < RADAU_STAGES; done++)
            for (int k = RADAU_STAGES - 1; k >= done; k--)
                terms[k] += offset * terms[k + 1];
        for (int s = 0; s < RADAU_STAGES; s++)
            LANE(p->powers[s][i], lane) = terms[s + 1];
    }
}

static void retake(pool *p, int lane, double length)
{
    const detour *step = &p->detours[lane];
    scatter(p->y, lane, step->y0, STATES);
    scatter(p->stages[0], lane, step->f0, STATES);
    restore_polynomial(p, lane, -1);
    LANE(p->t, lane) = step->t0;
    LANE(p->h, lane) = length;
    LANE(p->straying, lane) = 1;
    p->detoured |= (uint64_t)1 << lane;
}

static void keep_step(pool *p, int lane)
{
    detour *step = &p->detours[lane];
    const es_flight *flight = p->flights[lane];
    gather(step->y0, p->trial, lane, STATES);
    gather(step->f0, p->trial_rates, lane, STATES);
    gather(step->y1, p->y, lane, STATES);
    gather(step->f1, p->stages[0], lane, STATES);
    for (int s = 0; s < RADAU_STAGES && p->stiff; s++)
        gather(step->powers[s], p->powers[s], lane, STATES);
    step->t0 = LANE(p->t_before, lane);
    step->t1 = LANE(p->t, lane);
    step->h = LANE(p->taken, lane);
    step->next_h = LANE(p->h, lane);
    step->memory = LANE(p->memory, lane);
    for (int i = 0; i < STATES && flight->turning; i++) {
        if (!(flight->turning >> i & 1) || step->f0[i] * step->f1[i] >= 0)
            continue;
        double reach = step->y0[i] + step->h * step->f0[i],
               other = step->y1[i] - step->h * step->f1[i];
        double margin = 0.1 * flight->rtol * fabs(step->y1[i]);
        if (step->f0[i] > 0 ? fmax(reach, other) > LANE(p->high[i], lane) + margin
                            : fmin(reach, other) < LANE(p->low[i], lane) - margin)
            step->pending |= (uint64_t)1 << i;
    }
    for (int i = 0; i < STATES && WATCHES_FATE; i++)
        if (!IS_LOGARITHM(i) && es_may_dip(step->y0[i], step->f0[i], step->y1[i], step->f1[i],
                                           step->h, flight->lower[i]))
            step->pending |= (uint64_t)1 << i;
    int k = flight->section;
    if (k >= 0 && step->y0[k] < flight->level && flight->level <= step->y1[k])
        step->pending |= (uint64_t)1 << CROSSING_BIT;
}

static void start_detour(pool *p, int lane)
{
    detour *step = &p->detours[lane];
    const es_flight *flight = p->flights[lane];
    int i = __builtin_ctzll(step->pending);
    bool turn = i != CROSSING_BIT;
    step->tries = 0;
    retake(p, lane, step->h * guess_share(step, turn ? i : flight->section, turn, flight->level));
}

static void rejoin(pool *p, int lane)
{
    const detour *step = &p->detours[lane];
    scatter(p->y, lane, step->y1, STATES);
    scatter(p->stages[0], lane, step->f1, STATES);
    restore_polynomial(p, lane, 0);
    LANE(p->t, lane) = step->t1;
    LANE(p->h, lane) = step->next_h;
    LANE(p->memory, lane) = step->memory;
    LANE(p->straying, lane) = 0;
    p->detoured &= ~((uint64_t)1 << lane);
}

/* The second derivatives at the end of a detour's step. A method's own polynomial is preferred, for
 * the Jacobian magnifies the rates' rounding by the stiffness. */
static void find_bends(const pool *p, int lane, const double *rates, double *bends)
{
    double span = LANE(p->span, lane);
    if (p->stiff) {
        for (int i = 0; i < STATES; i++)
            bends[i] = 2 * LANE(p->powers[1][i], lane) / span / span;
        return;
    }
#if SERIES
    (void)rates;
    double unit = LANE(p->h, lane), share = LANE(p->taken, lane) / unit;
    for (int i = 0; i < STATES; i++) {
        bends[i] = 0;
        for (int k = TAYLOR_ORDER; k > 1; k--)
            bends[i] = bends[i] * share + k * (k - 1) * LANE(p->series[k][i], lane) / unit / unit;
    }
#else
    const es_flight *flight = p->flights[lane];
    double matrix[ENTRIES + STATES];
    s_jacobian(flight->constants, &flight->t, flight->y, matrix, NULL);
    for (int i = 0; i < STATES; i++) {
        bends[i] = USES_TIME ? matrix[ENTRIES + i] : 0;
        for (int j = 0; j < STATES; j++)
            bends[i] += matrix[i * STATES + j] * rates[j];
    }
#endif
}

/* A Taylor step closes the small gap that a detour leaves. Returns false if the lane is busy with
 * something else afterwards. */
static bool finish_detour(pool *p, int lane, const es_tower *tower)
{
    detour *step = &p->detours[lane];
    es_flight *flight = p->flights[lane];
    double rates[STATES], bends[STATES];
    unload(p, lane, flight);
    gather(rates, p->stages[0], lane, STATES);
    find_bends(p, lane, rates, bends);
    int bit = __builtin_ctzll(step->pending), k = bit == CROSSING_BIT ? flight->section : bit;
    double gap = -rates[k] / bends[k];
    if (bit == CROSSING_BIT) {
        gap = (flight->level - flight->y[k]) / rates[k];
        gap = (flight->level - flight->y[k]) / (rates[k] + bends[k] * gap / 2);
    }
    double length = LANE(p->taken, lane) + gap;
    bool within = length > 0 && length <= 1.0001 * step->h;
    if (within && fabs(gap) > 2e-3 * step->h && step->tries++ < 3) {
        retake(p, lane, length);
        return false;
    }
    if (fabs(gap) <= 2e-3 * step->h) {
        for (int i = 0; i < STATES; i++)
            flight->y[i] += gap * (rates[i] + bends[i] * gap / 2);
        flight->t += gap;
    }
    flight->h = step->next_h;
    flight->index = k;
    step->pending &= step->pending - 1;
    if (bit == CROSSING_BIT)
        return report(p, lane, tower, ES_EVENT_CROSSED);
    bool dipped = WATCHES_FATE && !IS_LOGARITHM(k) && flight->y[k] < flight->lower[k];
    return report(p, lane, tower, dipped ? ES_EVENT_OUT_OF_BOUNDS : ES_EVENT_TURNED);
}

static void attend(pool *p, pool *other, int lane, const happenings *seen, const es_tower *tower)
{
    detour *step = &p->detours[lane];
    es_flight *flight = p->flights[lane];
    bool detoured = p->detoured >> lane & 1;
    for (int k = 0; k < ES_FLIGHT_TRAPS; k++)
        if (seen->trapped[k] >> lane & 1) {
            flight->index = k;
            unload(p, lane, flight);
            (void)report(p, lane, tower, ES_EVENT_TRAPPED);
            return;
        }
    if (!detoured) {
        step->later = (seen->out_of_bounds >> lane & 1) << ES_EVENT_OUT_OF_BOUNDS |
                      (seen->on_time >> lane & 1) << ES_EVENT_ON_TIME |
                      (seen->leg >> lane & 1) << ES_EVENT_LEG |
                      (seen->stalled >> lane & 1) << ES_EVENT_STALLED |
                      (seen->stuck >> lane & 1) << ES_EVENT_STUCK;
        step->pending = 0;
        if (WATCHES_TURNS && (seen->located >> lane & 1))
            keep_step(p, lane);
    } else if (!finish_detour(p, lane, tower)) {
        return;
    }
    if (WATCHES_TURNS && step->pending) {
        start_detour(p, lane);
        return;
    }
    if (detoured)
        rejoin(p, lane);
    if (step->later >> ES_EVENT_LEG & 1)
        LANE(p->leg, lane) = flight->leg;
    for (unsigned events = step->later; events; events &= events - 1) {
        unload(p, lane, flight);
        if (!report(p, lane, tower, (es_event)__builtin_ctz(events)))
            return;
    }
    if (seen->switching >> lane & 1) {
        unload(p, lane, flight);
        flight->leg_left = LANE(p->leg, lane);
        /* After a failed trial, the next comes later. */
        if (p->stiff)
            flight->reluctance =
                LANE(p->stay, lane) <= STIFF_DOUBT_LIMIT + 2 ? 3 * flight->reluctance : DOUBT_LIMIT;
        vacate(p, lane);
        flight->next = other->waiting;
        other->waiting = flight;
    }
}

#endif
