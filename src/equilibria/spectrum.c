#include "equilibria/spectrum.h"

#include "base/dense.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdint.h>

/* The roots of x^2 - sum x + product, given the discriminant over 4. */
static void solve_pair(double sum, double product, double discriminant, es_eigenvalue *values)
{
    double root = sqrt(fabs(discriminant)), far = sum / 2 + copysign(root, sum);
    if (discriminant < 0) {
        values[0] = (es_eigenvalue){sum / 2, root};
        values[1] = (es_eigenvalue){sum / 2, -root};
    } else {
        values[0] = (es_eigenvalue){far, 0};
        values[1] = (es_eigenvalue){far == 0 ? 0 : product / far, 0};
    }
}

/* One real root of x^3 + a x^2 + b x + c. Newton's method is monotone from beyond the outermost
 * root on the side of the inflection that the sign there points to (Kahan's cubic solver). */
static double outer_root(double a, double b, double c)
{
    double x = -a / 3, value = ((x + a) * x + b) * x + c, slope = (3 * x + 2 * a) * x + b;
    double side = value > 0 ? -1 : 1;
    x += side * 1.325 * es_max(cbrt(fabs(value)), sqrt(es_max(-slope, 0)));
    for (int iteration = 0; iteration < 100; iteration++) {
        double step = (((x + a) * x + b) * x + c) / ((3 * x + 2 * a) * x + b);
        if (!isfinite(step))
            break;
        x -= step;
        if (fabs(step) <= 1e-9 * fabs(x))
            break;
    }
    return x;
}

/* By the characteristic polynomial, whose coefficients keep their digits when rates are spread. */
static void solve_cubic(const double *m, es_eigenvalue *values)
{
    double minor = m[4] * m[8] - m[5] * m[7], trace = m[0] + m[4] + m[8];
    double pairs = minor + (m[0] * m[4] - m[1] * m[3]) + (m[0] * m[8] - m[2] * m[6]);
    double det =
        m[0] * minor - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
    double x = outer_root(-trace, pairs, -det), sum = trace - x, product = pairs - x * sum;
    if (fabs(x * x * x) > fabs(det)) {
        product = det / x;
        sum = (pairs - product) / x;
    }
    values[0] = (es_eigenvalue){x, 0};
    solve_pair(sum, product, sum * sum / 4 - product, values + 1);
}

static bool solve_general(int n, const double *matrix, es_eigenvalue *values)
{
    double copy[ES_MAX_ENTRIES], re[ES_MAX_STATES], im[ES_MAX_STATES], work[8 * ES_MAX_STATES];
    es_copy(copy, matrix, n * n);
    if (LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, copy, n, re, im, NULL, 1, NULL, 1, work,
                           8 * ES_MAX_STATES) != 0)
        return false;
    for (int i = 0; i < n; i++)
        values[i] = (es_eigenvalue){re[i], im[i]};
    return true;
}

static bool solve_block(int n, const double *m, es_eigenvalue *values)
{
    if (n == 2)
        solve_pair(m[0] + m[3], m[0] * m[3] - m[1] * m[2],
                   (m[0] - m[3]) * (m[0] - m[3]) / 4 + m[1] * m[2], values);
    else if (n == 3)
        solve_cubic(m, values);
    /* A nearly triple root costs the cubic a third of its digits. */
    bool clustered = n == 3 && fabs(values[0].re - values[1].re) + fabs(values[1].im) +
                                       fabs(values[0].re - values[2].re) <
                                   1e-2 * fabs(values[0].re);
    return n > 3 || clustered ? solve_general(n, m, values) : true;
}

/* Judges the determinant by its sensitivity to each entry, which no change of units alters. The
 * smallest eigenvalue is then taken from the inverse where the direct one has lost its digits. */
static void settle_smallest(int n, const double *m, const double *errors, es_eigenvalue *values)
{
    double inverse[ES_MAX_ENTRIES], doubt = INFINITY, largest = 0, trace = 0;
    es_copy(inverse, m, n * n);
    if (es_dense_invert(n, inverse)) {
        doubt = 0;
        for (int i = 0; i < n; i++) {
            trace += inverse[i * n + i];
            for (int j = 0; j < n; j++)
                doubt += fabs(inverse[j * n + i]) *
                         (errors[i * n + j] + DBL_EPSILON / 2 * fabs(m[i * n + j]));
        }
    }
    int smallest = 0;
    for (int i = 0; i < n; i++) {
        double size = fabs(values[i].re) + fabs(values[i].im);
        largest = es_max(largest, size);
        if (size < fabs(values[smallest].re) + fabs(values[smallest].im))
            smallest = i;
    }
    if (doubt >= 0.25) {
        double size = fabs(values[smallest].re) + fabs(values[smallest].im);
        for (int i = 0; i < n; i++)
            if (fabs(values[i].re) + fabs(values[i].im) <= es_max(size, 8 * DBL_EPSILON * largest))
                values[i] = (es_eigenvalue){0, 0};
    } else if (n > 3 && values[smallest].im == 0 && fabs(values[smallest].re) < 1e-9 * largest) {
        for (int i = 0; i < n; i++)
            if (i != smallest)
                trace -= values[i].re / (values[i].re * values[i].re + values[i].im * values[i].im);
        values[smallest].re = 1 / trace;
    }
}

static void settle(int n, const double *m, const double *errors, es_eigenvalue *values)
{
    settle_smallest(n, m, errors, values);
    double noise = 0;
    for (int i = 0; i < n; i++)
        noise += errors[i * n + i];
    for (int i = 0; i < n; i++)
        if (fabs(values[i].re) <=
            es_min(4 * noise + 16 * DBL_EPSILON * fabs(values[i].im), 1e-10 * fabs(values[i].im)))
            values[i].re = 0;
}

static void sort(int n, es_eigenvalue *values)
{
    for (int i = 1; i < n; i++) {
        es_eigenvalue value = values[i];
        int j = i;
        for (; j > 0 && (values[j - 1].re < value.re ||
                         (values[j - 1].re == value.re && values[j - 1].im < value.im));
             j--)
            values[j] = values[j - 1];
        values[j] = value;
    }
}

/* reach[i] gets the states that i depends on, directly or not, and itself. */
static void find_reach(int n, const double *matrix, uint32_t *reach)
{
    for (int i = 0; i < n; i++) {
        reach[i] = 1U << i;
        for (int j = 0; j < n; j++)
            reach[i] |= (uint32_t)(matrix[i * n + j] != 0) << j;
    }
    es_close_paths(n, reach);
}

/* On a face the matrix is block triangular; solving block by block keeps small eigenvalues exact.
 */
bool es_spectrum(int n, const double *matrix, const double *errors, es_eigenvalue *values)
{
    uint32_t reach[ES_MAX_STATES], done = 0;
    bool solved = es_all_finite(matrix, n * n);
    find_reach(n, matrix, reach);
    for (int i = 0, count = 0; i < n && solved; i++) {
        if (done >> i & 1)
            continue;
        uint32_t members = 0;
        for (int j = i; j < n; j++)
            members |= (uint32_t)(reach[j] == reach[i]) << j;
        done |= members;
        if (members == 1U << i) {
            double entry = matrix[i * n + i];
            bool zero = errors && fabs(entry) <= 4 * errors[i * n + i];
            values[count++] = (es_eigenvalue){zero ? 0 : entry, 0};
            continue;
        }
        double block[ES_MAX_ENTRIES], block_errors[ES_MAX_ENTRIES];
        int size = es_dense_select(n, matrix, members, block);
        solved = solve_block(size, block, values + count);
        if (solved && errors) {
            es_dense_select(n, errors, members, block_errors);
            settle(size, block, block_errors, values + count);
        }
        count += size;
    }
    for (int i = 0; i < n && !solved; i++)
        values[i] = (es_eigenvalue){NAN, NAN};
    sort(n, values);
    return solved;
}

bool es_eigenvector(int n, const double *matrix, bool transposed, double eigenvalue, double rate,
                    const double *scale, double *vector)
{
    double inverse[ES_MAX_ENTRIES], next[ES_MAX_STATES];
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            inverse[i * n + j] = transposed ? matrix[j * n + i] : matrix[i * n + j];
        inverse[i * n + i] -= eigenvalue + 1e-6 * rate;
        vector[i] = scale[i] * (1 + 0.37 * i);
    }
    if (!es_dense_invert(n, inverse))
        return false;
    for (int iteration = 0; iteration < 4; iteration++) {
        double peak = 0;
        for (int i = 0; i < n; i++) {
            next[i] = es_dot(&inverse[i * n], vector, n);
            if (fabs(next[i]) > fabs(peak) * scale[i])
                peak = next[i] / scale[i];
        }
        for (int i = 0; i < n; i++)
            vector[i] = next[i] / peak;
    }
    return es_all_finite(vector, n);
}
