/* The Dormand-Prince 8(5,3) pair (Hairer, Norsett and Wanner, Solving ODEs I, section II.10). */
#ifndef ES_KERNEL_STEPPERS_EXPLICIT_H
#define ES_KERNEL_STEPPERS_EXPLICIT_H

#include "pool.h"

static const double dp_nodes[13] = {0,
                                    0.05260015195876773,
                                    0.0789002279381516,
                                    0.1183503419072274,
                                    0.2816496580927726,
                                    0.3333333333333333,
                                    0.25,
                                    0.3076923076923077,
                                    0.6512820512820513,
                                    0.6,
                                    0.8571428571428571,
                                    1.0,
                                    1.0};
/* The last row gives the solution. */
static const double dp_matrix[13][12] = {
    {0},
    {0.05260015195876773},
    {0.0197250569845379, 0.0591751709536137},
    {0.02958758547680685, 0, 0.08876275643042054},
    {0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792},
    {0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242},
    {0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125},
    {0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402,
     0.008273789163814023},
    {0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671,
     20.154067550477894, -43.48988418106996},
    {0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193,
     15.279233632882423, -33.28821096898486, -0.020331201708508627},
    {-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927,
     -18.52006565999696, 22.739487099350505, 2.4936055526796523, -3.0467644718982196},
    {2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188,
     27.94888452941996, -2.8589982771350235, -8.87285693353063, 12.360567175794303,
     0.6433927460157636},
    {0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585,
     0.3111643669578199, -0.1521609496625161, 0.20136540080403034, 0.04471061572777259}};
static const double dp_fifth_order_error[12] = {0.01312004499419488,
                                                0,
                                                0,
                                                0,
                                                0,
                                                -1.2251564463762044,
                                                -0.4957589496572502,
                                                1.6643771824549864,
                                                -0.35032884874997366,
                                                0.3341791187130175,
                                                0.08192320648511571,
                                                -0.022355307863886294};
static const double dp_third_order_error[12] = {-0.18980075407240762,
                                                0,
                                                0,
                                                0,
                                                0,
                                                4.450312892752409,
                                                1.8915178993145003,
                                                -5.801203960010585,
                                                -0.4226823213237919,
                                                -0.1521609496625161,
                                                0.20136540080403034,
                                                0.02265179219836082};

INLINE vec dp_sum(const pool *p, int i, const double *coefficients, int end)
{
    return blend(p, i, coefficients, 1, end, v_scale(coefficients[0], p->stages[0][i]));
}

static void attempt_explicit(pool *p)
{
    UNROLL for (int s = 1; s <= 12; s++)
    {
        vec *point = s == 12 ? p->trial : p->inner;
        EACH_STATE_ALIKE point[i] = v_mul_add(p->taken, dp_sum(p, i, dp_matrix[s], s), p->y[i]);
        vec time;
        if (USES_TIME)
            time = v_scale_add(dp_nodes[s], p->taken, p->t);
        v_rates(p->constants, &time, point, s == 12 ? p->trial_rates : p->stages[s], p->x);
    }
    weigh(p);
    vec fifth = v_constant(0), third = fifth, pull = fifth, gap = fifth;
    vec speed = fifth, bend = fifth;
    EACH_STATE_ALIKE
    {
        vec part = v_mul(p->weights[i], dp_sum(p, i, dp_fifth_order_error, 12));
        fifth = v_mul_add(part, part, fifth);
        part = v_mul(p->weights[i], dp_sum(p, i, dp_third_order_error, 12));
        third = v_mul_add(part, part, third);
        /* The last stage and the solution share their time, so they give the stiffest rate. */
        part = v_mul(p->weights[i], v_sub(p->trial_rates[i], p->stages[11][i]));
        pull = v_mul_add(part, part, pull);
        part = v_mul(p->weights[i], v_sub(p->trial[i], p->inner[i]));
        gap = v_mul_add(part, part, gap);
        part = v_mul(p->weights[i], p->trial_rates[i]);
        speed = v_mul_add(part, part, speed);
        part = v_sub_mul(p->weights[i], p->stages[0][i], part);
        bend = v_mul_add(part, part, bend);
    }
    vec square = v_mul(p->taken, p->taken);
    fifth = v_mul(fifth, square);
    vec both = v_add(v_scale_add(0.01, v_mul(third, square), fifth), v_constant(1e-100));
    p->error = v_div(v_mul(fifth, fifth), v_scale(STATES, both));
    /* Rates that are not finite at the solution must fail the step too. */
    p->error = v_scale_add(0, pull, p->error);
    vec calm = v_below(bend, v_scale(CALM * CALM, speed));
    vec bar =
        v_select(calm, v_constant(STIFF_FROM * STIFF_FROM), v_constant(STIFF_UNTIL * STIFF_UNTIL));
    p->unsuited = v_below(v_mul(bar, gap), v_mul(square, pull));
}

#endif
