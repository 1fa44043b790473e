#include "stats/series.h"

#include <float.h>
#include <math.h>
#include <string.h>

void es_series_spread_add(es_series_spread *spread, double value)
{
    if (spread->count == 0 || value < spread->min)
        spread->min = value;
    if (spread->count == 0 || value > spread->max)
        spread->max = value;
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    spread->bits |= bits;
    spread->count++;
}

bool es_series_spread_is_constant(const es_series_spread *spread)
{
    double size = fmax(fabs(spread->min), fabs(spread->max));
    bool last_digits_only = spread->max - spread->min <= 128 * DBL_EPSILON * size;
    /* What is left of a + b - a - b has no size to be compared with. It shows in that every value
     * is tiny and has lost the low half of its digits, which a truly small quantity keeps. */
    bool cancelled = size < 1e-9 && (spread->bits & ((UINT64_C(1) << 26) - 1)) == 0;
    return spread->count > 0 && (last_digits_only || cancelled);
}
