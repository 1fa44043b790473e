#include "design/quantile.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

static double standard_score(const es_varied *varied, double x)
{
    double offset =
        varied->distribution == ES_NORMAL ? x - varied->centre : log(x / varied->centre);
    return offset / varied->spread;
}

es_quantile es_quantile_prepare(const es_varied *varied)
{
    es_quantile quantile = {varied, varied->low, varied->high - varied->low, false};
    if (varied->distribution == ES_LOGUNIFORM) {
        quantile.start = log(varied->low);
        quantile.width = log(varied->high) - quantile.start;
    } else if (varied->distribution == ES_NORMAL || varied->distribution == ES_LOGNORMAL) {
        double low = standard_score(varied, varied->low),
               high = standard_score(varied, varied->high);
        quantile.upper_tail = low > 0;
        double scale = quantile.upper_tail ? M_SQRT1_2 : -M_SQRT1_2;
        quantile.start = erfc(scale * low) / 2;
        quantile.width = erfc(scale * high) / 2 - quantile.start;
    }
    return quantile;
}

static double normal_score(const es_quantile *quantile, double u)
{
    double p = fmin(fmax(quantile->start + u * quantile->width, DBL_MIN), 1 - DBL_EPSILON / 2);
    return quantile->upper_tail ? gsl_cdf_ugaussian_Qinv(p) : gsl_cdf_ugaussian_Pinv(p);
}

static double unclamped(const es_quantile *quantile, double u)
{
    const es_varied *varied = quantile->varied;
    switch (varied->distribution) {
    case ES_UNIFORM: return quantile->start + u * quantile->width;
    case ES_LOGUNIFORM: return exp(quantile->start + u * quantile->width);
    case ES_NORMAL: return varied->centre + varied->spread * normal_score(quantile, u);
    case ES_LOGNORMAL: return varied->centre * exp(varied->spread * normal_score(quantile, u));
    case ES_TRIANGULAR: {
        double mode = (varied->centre - varied->low) / quantile->width;
        return u < mode ? varied->low + quantile->width * sqrt(u * mode)
                        : varied->high - quantile->width * sqrt((1 - u) * (1 - mode));
    }
    default: {
        uint64_t index = (uint64_t)(u * (double)varied->points);
        return varied->values[index < varied->points ? index : varied->points - 1];
    }
    }
}

double es_quantile_value(const es_quantile *quantile, double u)
{
    const es_varied *varied = quantile->varied;
    if (u <= 0 || u >= 1)
        return u <= 0 ? varied->low : varied->high;
    double value = unclamped(quantile, u);
    return value < varied->low ? varied->low : value > varied->high ? varied->high : value;
}
