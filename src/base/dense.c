#include "base/dense.h"

#include <math.h>

int es_compare_numbers(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

bool es_all_finite(const double *values, int count)
{
    double zeros[4] = {0, 0, 0, 0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int k = 0; k < 4; k++)
            zeros[k] += 0 * values[i + k];
    for (; i < count; i++)
        zeros[0] += 0 * values[i];
    return zeros[0] + zeros[1] + zeros[2] + zeros[3] == 0;
}

static void swap(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

/* Gauss-Jordan elimination; pivots are compared relative to their rows. */
static inline __attribute__((always_inline)) bool invert(int n, double *a)
{
    int pivots[ES_MAX_STATES];
    double sizes[ES_MAX_STATES];
    for (int i = 0; i < n; i++) {
        sizes[i] = 0;
        for (int j = 0; j < n; j++)
            sizes[i] += fabs(a[i * n + j]);
    }
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++)
            if (fabs(a[i * n + k]) * sizes[best] > fabs(a[best * n + k]) * sizes[i])
                best = i;
        pivots[k] = best;
        swap(&sizes[k], &sizes[best]);
        for (int j = 0; j < n; j++)
            swap(&a[k * n + j], &a[best * n + j]);
        double reciprocal = 1 / a[k * n + k];
        a[k * n + k] = 1;
        for (int j = 0; j < n; j++)
            a[k * n + j] *= reciprocal;
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            double factor = a[i * n + k];
            a[i * n + k] = 0;
            for (int j = 0; j < n; j++)
                a[i * n + j] -= factor * a[k * n + j];
        }
    }
    for (int k = n - 1; k >= 0; k--)
        for (int i = 0; i < n; i++)
            swap(&a[i * n + k], &a[i * n + pivots[k]]);
    return es_all_finite(a, n * n);
}

bool es_dense_invert(int n, double *a)
{
    switch (n) {
    case 2: return invert(2, a);
    case 3: return invert(3, a);
    default: return invert(n, a);
    }
}

static void equilibrate(int n, double *a, double *b, const double *scale)
{
    for (int i = 0; i < n; i++) {
        double size = 0;
        for (int j = 0; j < n; j++)
            size = es_max(size, fabs(a[i * n + j] *= scale[j]));
        double factor = size > 0 ? 1 / size : 0;
        for (int j = 0; j < n; j++)
            a[i * n + j] *= factor;
        b[i] *= factor;
    }
}

int es_dense_solve(int n, double *a, double *b, const double *scale)
{
    /* The sum of the sizes of all that went into each entry: far below it, an entry is rounding. */
    double bulk[ES_MAX_ENTRIES], x[ES_MAX_STATES];
    int rows[ES_MAX_STATES] = {0}, rank = 0;
    unsigned used = 0;
    equilibrate(n, a, b, scale);
    es_copy(bulk, a, n * n);
    for (int k = 0; k < n * n; k++)
        bulk[k] = fabs(bulk[k]);
    for (int column = 0; column < n; column++) {
        double best = 0;
        int row = -1;
        for (int i = 0; i < n; i++) {
            double size = used >> i & 1 ? 0 : fabs(a[i * n + column]);
            if (size > best && size > 1e-13 * bulk[i * n + column]) {
                best = size;
                row = i;
            }
        }
        if ((rows[column] = row) < 0)
            continue;
        used |= 1U << row;
        rank++;
        for (int i = 0; i < n; i++) {
            if ((used >> i & 1) || a[i * n + column] == 0)
                continue;
            double factor = a[i * n + column] / a[row * n + column];
            for (int j = column + 1; j < n; j++) {
                a[i * n + j] -= factor * a[row * n + j];
                bulk[i * n + j] += fabs(factor) * bulk[row * n + j];
            }
            b[i] -= factor * b[row];
        }
    }
    for (int column = n - 1; column >= 0; column--) {
        int row = rows[column], later = column + 1;
        x[column] = row < 0 ? 0
                            : (b[row] - es_dot(&a[row * n + later], x + later, n - later)) /
                                  a[row * n + column];
    }
    for (int j = 0; j < n; j++)
        b[j] = x[j] * scale[j];
    return rank;
}

int es_dense_factor_symmetric(int n, double *a, double slack)
{
    for (int i = 0; i < n; i++) {
        double diagonal = a[i * n + i];
        for (int j = 0; j <= i; j++) {
            double sum = a[i * n + j];
            for (int k = 0; k < j; k++)
                sum -= a[i * n + k] * a[j * n + k] * a[k * n + k];
            a[i * n + j] = j < i ? sum / a[j * n + j] : sum;
        }
        if (!(a[i * n + i] > slack * fabs(diagonal)))
            return i;
    }
    return n;
}

int es_dense_select(int n, const double *a, unsigned keep, double *part)
{
    int size = 0;
    for (int i = 0; i < n; i++) {
        if (!(keep >> i & 1))
            continue;
        size++;
        for (int j = 0; j < n; j++)
            if (keep >> j & 1)
                *part++ = a[i * n + j];
    }
    return size;
}
