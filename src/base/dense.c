#include "base/dense.h"

#include <math.h>

int es_compare_numbers(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

bool es_all_finite(const double *values, int count)
{
    double zero = 0;
    for (int i = 0; i < count; i++)
        zero += 0 * values[i];
    return zero == 0;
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

static void equilibrate(int n, double *a, double *b, const double *scale, double *unit)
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
    es_copy(unit, scale, n);
}

int es_dense_solve(int n, double *a, double *b, const double *scale)
{
    double unit[ES_MAX_STATES], x[ES_MAX_STATES];
    /* The sum of the sizes of all that went into each entry: far below it, an entry is rounding. */
    double bulk[ES_MAX_ENTRIES];
    int rows[ES_MAX_STATES], columns[ES_MAX_STATES], rank = 0;
    unsigned used_rows = 0, used_columns = 0;
    equilibrate(n, a, b, scale, unit);
    for (int i = 0; i < n * n; i++)
        bulk[i] = fabs(a[i]);
    for (; rank < n; rank++) {
        double best = 0;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n && !(used_rows >> i & 1); j++) {
                double size = fabs(a[i * n + j]);
                if (size > best && !(used_columns >> j & 1) && size > 1e-13 * bulk[i * n + j]) {
                    best = size;
                    rows[rank] = i;
                    columns[rank] = j;
                }
            }
        if (best == 0)
            break;
        int row = rows[rank], column = columns[rank];
        used_rows |= 1U << row;
        used_columns |= 1U << column;
        for (int i = 0; i < n; i++) {
            double factor = used_rows >> i & 1 ? 0 : a[i * n + column] / a[row * n + column];
            for (int j = 0; j < n && factor != 0; j++) {
                a[i * n + j] -= factor * a[row * n + j];
                bulk[i * n + j] += fabs(factor) * bulk[row * n + j];
            }
            b[i] -= factor * b[row];
        }
    }
    es_fill(x, 0, n);
    for (int k = rank - 1; k >= 0; k--)
        x[columns[k]] = (b[rows[k]] - es_dot(&a[rows[k] * n], x, n)) / a[rows[k] * n + columns[k]];
    for (int j = 0; j < n; j++)
        b[j] = x[j] * unit[j];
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
