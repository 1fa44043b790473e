/* The model's operations on plain numbers, through the C library. */
#ifndef ES_KERNEL_STEPPERS_SCALAR_H
#define ES_KERNEL_STEPPERS_SCALAR_H

#include <math.h>

#define s_constant(a) (a)
#define s_neg(a) (-(a))
#define s_add(a, b) ((a) + (b))
#define s_sub(a, b) ((a) - (b))
#define s_mul(a, b) ((a) * (b))
#define s_div(a, b) ((a) / (b))
#define s_mul_add(a, b, c) ((a) * (b) + (c))
#define s_mul_sub(a, b, c) ((a) * (b) - (c))
#define s_sub_mul(a, b, c) ((c) - (a) * (b))
#define s_min(a, b) ((a) < (b) ? (a) : (b))
#define s_max(a, b) ((a) > (b) ? (a) : (b))
#define s_step(a) ((a) >= 0 ? 1.0 : 0.0)
#define s_exp(a) exp((a) > 700 ? 700 : (a) < -700 ? -700 : (a))
#define s_exp_of_floored s_exp
#define s_log log
#define s_log_in_range log
#define s_sqrt sqrt
#define s_abs fabs
#define s_sin sin
#define s_cos cos
#define s_tanh tanh
#define s_pow pow

#endif
