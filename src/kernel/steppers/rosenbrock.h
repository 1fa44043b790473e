/* Rodas5P (Steinebach 2023), an L-stable Rosenbrock method of order 5. */
#ifndef ES_KERNEL_STEPPERS_ROSENBROCK_H
#define ES_KERNEL_STEPPERS_ROSENBROCK_H

#include "pool.h"

static const double ros_gamma = 0.21193756319429014;
static const double ros_nodes[8] = {
    0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1, 1, 1};
static const double ros_time_weights[8] = {0.21193756319429014, -0.42387512638858027,
                                           -0.3384627126235924, 1.8046452872882734,
                                           2.325825639765069};
/* Stage s is stages[s + 1], so column 0 is unused. Each later point adds the stage before it. */
static const double ros_points[6][6] = {
    {0},
    {0, 3.0},
    {0, 2.849394379747939, 0.45842242204463923},
    {0, -6.954028509809101, 2.489845061869568, -10.358996098473584},
    {0, 2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641},
    {0, -7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256,
     0.030198172008377946}};
static const double ros_couplings[8][8] = {
    {0},
    {0, -14.155112264123755},
    {0, -17.97296035885952, -2.859693295451294},
    {0, 147.12150275711716, -1.41221402718213, 71.68940251302358},
    {0, 165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306},
    {0, 24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125,
     -0.6610691825249471},
    {0, 30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783,
     -19.097331116725623, -28.087943162872662},
    {0, 37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047,
     -40.06618937091002, -54.66780262877968, -9.48861652309627}};

#define AT(i, j) p->matrix[(i)*STATES + (j)]
/* Whether the factors can be non-zero there. */
#define FILLED(i, j) ((filled[i] >> (j)) & 1)

/* Factors J - 1/(gamma h) in place, keeping the reciprocal pivots. Lanes cannot pivot apart; a poor
 * pivot shows as a large error, and a shorter step makes the diagonal dominate. */
INLINE void factor(pool *p, vec shift)
{
    EACH_STATE AT(i, i) = v_sub(AT(i, i), shift);
    SMALL_LOOP for (int k = 0; k < STATES; k++)
    {
        AT(k, k) = v_div(v_constant(1), AT(k, k));
        SMALL_LOOP for (int i = k + 1; i < STATES; i++)
        {
            if (!FILLED(i, k))
                continue;
            vec multiplier = AT(i, k) = v_mul(AT(i, k), AT(k, k));
            SMALL_LOOP for (int j = k + 1; j < STATES; j++) if (FILLED(k, j)) AT(i, j) =
                v_sub_mul(multiplier, AT(k, j), AT(i, j));
        }
    }
}

/* Solves (1/(gamma h) - J) k = right in place. */
static __attribute__((noinline)) void solve(const pool *restrict p, vec *restrict k)
{
    SMALL_LOOP for (int i = 1; i < STATES; i++)
    {
        vec sum = k[i];
        SMALL_LOOP for (int j = 0; j < i; j++) if (FILLED(i, j)) sum =
            v_sub_mul(AT(i, j), k[j], sum);
        k[i] = sum;
    }
    SMALL_LOOP for (int i = STATES - 1; i >= 0; i--)
    {
        vec sum = v_neg(k[i]);
        SMALL_LOOP for (int j = STATES - 1; j > i; j--) if (FILLED(i, j)) sum =
            v_sub_mul(AT(i, j), k[j], sum);
        k[i] = v_mul(sum, AT(i, i));
    }
}

/* The trace of J^2 is the sum of the squared eigenvalues, whatever the units of the states. */
INLINE vec stiffest_rate_squared(const pool *p)
{
    vec sum = v_constant(0);
    SMALL_LOOP for (int i = 0; i < STATES; i++)
        SMALL_LOOP for (int j = 0; j <= i; j++) if (FILLED(i, j) && FILLED(j, i)) sum =
            v_scale_add(i == j ? 1 : 2, v_abs(v_mul(AT(i, j), AT(j, i))), sum);
    return sum;
}

static void attempt_stiff(pool *p)
{
    v_jacobian(p->constants, &p->t, p->y, p->matrix, NULL);
    vec pace = v_div(v_constant(1), p->taken), time;
    vec stiffness = v_mul(stiffest_rate_squared(p), v_mul(p->taken, p->taken));
    /* The first step here is the explicit method's last. */
    vec first_bar = v_min(v_scale(STIFF_GAIN * STIFF_GAIN, stiffness),
                          v_constant(STIFF_GAIN * STIFF_UNTIL * STIFF_GAIN * STIFF_UNTIL));
    p->bar = v_select(v_below(v_constant(0), p->bar), p->bar, first_bar);
    p->unsuited = v_at_most(stiffness, p->bar);
    factor(p, v_scale(1 / ros_gamma, pace));
    UNROLL for (int s = 0; s < 8; s++)
    {
        vec *k = p->stages[s + 1];
        if (USES_TIME)
            time = v_scale_add(ros_nodes[s], p->taken, p->t);
        if (s == 0) {
            EACH_STATE k[i] = p->stages[0][i];
        } else {
            EACH_STATE_ALIKE p->inner[i] = s < 6 ? blend(p, i, ros_points[s % 6], 1, s + 1, p->y[i])
                                                 : v_add(p->inner[i], p->stages[s][i]);
            v_rates(p->constants, &time, p->inner, k, p->x);
            EACH_STATE_ALIKE
            {
                vec first = v_scale(ros_couplings[s][1], p->stages[1][i]);
                k[i] = v_mul_add(pace, blend(p, i, ros_couplings[s], 2, s + 1, first), k[i]);
            }
        }
        if (USES_TIME && ros_time_weights[s] != 0)
            EACH_STATE k[i] =
                v_scale_add(ros_time_weights[s], v_mul(p->taken, AT(STATES, i)), k[i]);
        solve(p, k);
    }
    EACH_STATE p->trial[i] = v_add(p->inner[i], p->stages[8][i]);
    v_rates(p->constants, &time, p->trial, p->trial_rates, p->x);
    weigh(p);
    /* Error in a mode that dies within the next step counts for less (Shampine's filter). */
    EACH_STATE p->inner[i] = v_mul(v_scale(1 / ros_gamma, pace), p->stages[8][i]);
    solve(p, p->inner);
    vec whole = v_constant(0), lasting = whole;
    EACH_STATE
    {
        vec part = v_mul(p->weights[i], p->stages[8][i]);
        whole = v_scale_add(0, p->trial_rates[i], v_mul_add(part, part, whole));
        part = v_mul(p->weights[i], p->inner[i]);
        lasting = v_mul_add(part, part, lasting);
    }
    p->error =
        v_scale(1.0 / STATES, v_scale_add(1 / (FLEETING * FLEETING), whole, v_min(lasting, whole)));
}

#endif
