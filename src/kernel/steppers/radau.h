/* Radau IIA with five stages, of order 9 (Hairer and Wanner, Solving ODEs II, section IV.8). Unlike
 * a Rosenbrock method, it keeps a high order where a fast mode follows a slow one. Every lane makes
 * the same number of Newton iterations, and what they leave undone counts as error. */
#ifndef ES_KERNEL_STEPPERS_RADAU_H
#define ES_KERNEL_STEPPERS_RADAU_H

#include "shifted_jacobian.h"

static const double radau_nodes[RADAU_STAGES] = {0.05710419611451768, 0.2768430136381238,
                                                 0.5835904323689168, 0.8602401356562195, 1};
/* The eigenvalues of the inverse of the Runge-Kutta matrix: the real one, then the real and
 * imaginary part of each pair. The modes are its eigenvectors, arranged likewise. */
static const double radau_poles[RADAU_STAGES] = {
    6.2867047517292765, 5.70095329867179, 3.2102656003085497, 3.655694325463572, 6.543736899360077};
static const double radau_from_modes[RADAU_STAGES][RADAU_STAGES] = {
    {0.013576867344947943, -0.011478515255229515, -0.01401985889287541, -0.010242047817908826,
     0.04767387729029572},
    {0.0016179004017190875, -0.007668830749180163, 0.024708578426518527, 0.05017286451737106,
     -0.09433181918161143},
    {0.07915785334744721, 0.01939846399882895, 0.08180035370375117, -0.23053953404341795,
     0.1027030453801259},
    {0.41225608268046143, 0.40760117128019907, 0.19968242788680252, 0.37789390224886127,
     0.46674413033249434},
    {1, 1, 0, 1, 0}};
static const double radau_to_modes[RADAU_STAGES][RADAU_STAGES] = {
    {27.697693775684087, 12.783337911304406, 3.20848938671343, -0.9514904122489162,
     0.7415504960259897},
    {-33.041880213519, -17.376953479063566, -0.17212906325400557, -0.09916977798254265,
     0.5312281158383066},
    {-8.611443979875292, 9.699991409528808, 1.9147286396968743, 2.41869200608494,
     -1.0474634879353375},
    {5.344186437834912, 4.593615567759161, -3.0363603234594243, 1.050660190231459,
     -0.27277861186429625},
    {3.748059807439805, -3.984965736343885, -1.0444156416080188, 1.1840985681379486,
     -0.44991777015678036}};
/* From the modes to the collocation polynomial: its slope at the start, and its powers from the
 * first up about the end. */
static const double radau_first_slope[RADAU_STAGES] = {0.42637858753754015, -0.307961674273244,
                                                       -0.4952143139832336, -0.779713216203345,
                                                       1.5202585891172267};
static const double radau_to_powers[RADAU_STAGES][RADAU_STAGES] = {
    {6.2867047517292765, 5.70095329867179, -3.2102656003085497, 3.655694325463572,
     -6.543736899360077},
    {18.69538184886388, 11.867435830239282, -17.063538478733516, -12.778912762901676,
     -27.722548323110292},
    {30.649876884131142, 10.451635767251188, -35.221066049347044, -60.447356102320875,
     -36.312944986304814},
    {25.786805816125288, 2.7968155641984467, -32.58779337771097, -73.71490983028578,
     -14.112934011601832},
    {8.545606029128749, -0.4883376714852499, -11.220000206788894, -28.702160816330153,
     1.0211995509527667}};
static const double radau_from_powers[RADAU_STAGES][RADAU_STAGES] = {
    {6.916116292167072, 2.2002357563442643, 1.0499470755672347, 0.6680428727170157,
     0.5313140183124219},
    {-6.352052758572683, -1.0403334757035037, 0.0590319445680245, 0.3545313675659276,
     0.4445808828577526},
    {4.344235034421518, 2.109860616038683, 1.0770257719144123, 0.5560409054515401,
     0.23732553865681902},
    {0.43593646640561146, -0.15990228064076048, -0.10897902013525919, -0.022574240282943296,
     0.024105098829825523},
    {-0.929999614531462, -0.22256805479461758, 0.01242605833177458, 0.05400454875739098,
     0.0307151827026089}};

enum { ITERATIONS = 3, JACOBIAN_STAGE = 2 };

#define EACH_STAGE UNROLL for (int s = 0; s < RADAU_STAGES; s++)

typedef vec by_stage[RADAU_STAGES][STATES];

INLINE vec combine(const double *coefficients, by_stage rows, int i)
{
    vec sum = v_scale(coefficients[0], rows[0][i]);
    UNROLL for (int s = 1; s < RADAU_STAGES; s++) if (coefficients[s] != 0) sum =
        v_scale_add(coefficients[s], rows[s][i], sum);
    return sum;
}

/* The first guess carries on the polynomial of the last step. */
INLINE void predict(pool *p, by_stage terms)
{
    vec ratio = v_div(p->taken, p->span), power = ratio;
    EACH_STAGE
    {
        EACH_STATE_ALIKE terms[s][i] = v_mul(power, p->powers[s][i]);
        power = v_mul(power, ratio);
    }
    EACH_STATE_ALIKE EACH_STAGE p->modes[s][i] = combine(radau_from_powers[s], terms, i);
}

INLINE void place_stages(pool *p, by_stage points)
{
    EACH_STATE_ALIKE EACH_STAGE points[s][i] =
        v_add(p->y[i], combine(radau_from_modes[s], p->modes, i));
}

INLINE void factor_at(pool *p, const vec *point, vec pace)
{
    vec time = v_scale_add(radau_nodes[JACOBIAN_STAGE], p->taken, p->t);
    v_jacobian(p->constants, &time, point, p->matrix, NULL);
    factor(p->factors[0], p->matrix, (number){v_scale(radau_poles[0], pace), pace}, false);
    ROLLED for (int s = 1; s < RADAU_STAGES; s += 2)
        factor(p->factors[s], p->matrix,
               (number){v_scale(radau_poles[s], pace), v_scale(radau_poles[s + 1], pace)}, true);
}

/* One Newton iteration from `points`, which it overwrites. Returns the correction's squared size.
 */
INLINE vec correct(pool *p, by_stage points, by_stage rates, vec pace)
{
    ROLLED for (int s = 0; s < RADAU_STAGES; s++)
    {
        vec time;
        if (USES_TIME)
            time = v_scale_add(radau_nodes[s], p->taken, p->t);
        v_rates(p->constants, &time, points[s], rates[s], p->x);
    }
    vec(*change)[STATES] = points;
    EACH_STATE_ALIKE EACH_STAGE
    {
        int real = s % 2 || s == 0 ? s : s - 1, other = s == real ? s + 1 : real;
        vec slope = v_scale(radau_poles[real], p->modes[s][i]);
        if (s > 0)
            slope = v_scale_add((s == real ? -1 : 1) * radau_poles[real + 1], p->modes[other][i],
                                slope);
        change[s][i] = v_sub_mul(pace, slope, combine(radau_to_modes[s], rates, i));
    }
    solve_real(p->factors[0], change[0]);
    ROLLED for (int s = 1; s < RADAU_STAGES; s += 2)
        solve(p->factors[s], (vec *)change + s * STATES, true);
    vec size = v_constant(0);
    EACH_STATE_ALIKE
    {
        vec square = v_constant(0);
        EACH_STAGE
        {
            p->modes[s][i] = v_add(p->modes[s][i], change[s][i]);
            square = v_mul_add(change[s][i], change[s][i], square);
        }
        size = v_mul_add(v_mul(square, p->weights[i]), p->weights[i], size);
    }
    return size;
}

/* The polynomial's defect at the start of the step, damped as the method damps a fast mode. */
INLINE vec truncation_error(pool *p, vec pace)
{
    EACH_STATE_ALIKE p->inner[i] =
        v_sub_mul(pace, combine(radau_first_slope, p->modes, i), p->stages[0][i]);
    solve_real(p->factors[0], p->inner);
    vec sum = v_constant(0);
    EACH_STATE_ALIKE
    {
        vec part = v_mul(p->weights[i], p->inner[i]);
        /* Rates that are not finite at the solution must fail the step too. */
        sum = v_scale_add(0, p->trial_rates[i], v_mul_add(part, part, sum));
    }
    return sum;
}

INLINE void judge_stiffness(pool *p)
{
    vec stiffness = v_mul(stiffest_rate_squared(p->matrix), v_mul(p->taken, p->taken));
    /* The first step here is the explicit method's last. */
    vec first_bar = v_min(v_scale(STIFF_GAIN * STIFF_GAIN, stiffness),
                          v_constant(STIFF_GAIN * STIFF_UNTIL * STIFF_GAIN * STIFF_UNTIL));
    p->bar = v_select(v_below(v_constant(0), p->bar), p->bar, first_bar);
    p->unsuited = v_at_most(stiffness, p->bar);
}

static void attempt_stiff(pool *p)
{
    vec(*points)[STATES] = &p->stages[1], (*rates)[STATES] = &p->stages[1 + RADAU_STAGES];
    vec pace = v_div(v_constant(1), p->taken), before = pace, last = pace;
    predict(p, points);
    EACH_STATE p->trial[i] = p->y[i];
    weigh(p);
    ROLLED for (int iteration = 0; iteration < ITERATIONS; iteration++)
    {
        place_stages(p, points);
        if (iteration == 0)
            factor_at(p, points[JACOBIAN_STAGE], pace);
        before = last;
        last = correct(p, points, rates, pace);
    }
    EACH_STATE_ALIKE p->trial[i] =
        v_add(p->y[i], combine(radau_from_modes[RADAU_STAGES - 1], p->modes, i));
    vec time = v_add(p->t, p->taken);
    v_rates(p->constants, &time, p->trial, rates[0], p->x);
    /* The polynomial's slope equals the rates, but for noise that stiffness magnifies in those. It
     * inherits only their failure to be finite. */
    EACH_STATE_ALIKE p->trial_rates[i] =
        v_scale_add(0, rates[0][i], v_mul(pace, combine(radau_to_powers[0], p->modes, i)));
    judge_stiffness(p);
    /* What is left is taken as twice the next correction. All these sizes are squares. */
    vec contraction = v_min(v_div(last, before), v_constant(100));
    vec undone = v_scale(4, v_mul(contraction, last));
    /* The estimate is of order 5 only, so it is held to rtol^(3/4). Hairer and Wanner allow more.
     */
    vec discount = v_sqrt(p->rtol);
    p->error = v_scale(1.0 / STATES, v_mul_add(discount, truncation_error(p, pace), undone));
}

INLINE void keep_polynomial(pool *p, vec accepted)
{
    p->span = v_select(accepted, p->taken, p->span);
    EACH_STATE_ALIKE EACH_STAGE p->powers[s][i] =
        v_select(accepted, combine(radau_to_powers[s], p->modes, i), p->powers[s][i]);
}

#endif
