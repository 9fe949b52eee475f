/*
 * The random numbers of include/ebbwave.h. A process's stream is a hashed counter (SplitMix64), so
 * restoring one word rolls it back by any number of draws.
 */
#include "base/numbers.h"
#include "sync/events/worker.h"

/* Up to this many successes are counted one by one. Beyond it the problem is halved. */
enum { FEW_SUCCESSES = 16 };

static inline uint64_t next_bits(struct ebb_process *process)
{
    return scramble(process->process->metadata.random_state += 0x9e3779b97f4a7c15U);
}

static inline double next_uniform(struct ebb_process *process)
{
    return ((double)(int64_t)(next_bits(process) >> 12) + 0.5) * 0x1p-52;
}

static inline bool is_allowed(struct ebb_process *process, bool holds, const char *what,
                              double value)
{
    if (!holds)
        ebb_fail(process, "no distribution has a %s of %g", what, value);
    return holds;
}

uint64_t ebb_bits(struct ebb_process *process)
{
    return next_bits(process);
}

double ebb_uniform(struct ebb_process *process)
{
    return next_uniform(process);
}

/* Takes the top 32 bits of a 96-bit product, so the bias is under 2^-32. */
uint32_t ebb_below(struct ebb_process *process, uint32_t count)
{
    if (count == 0)
        ebb_fail(process, "ebb_below() needs a count above 0");
    const uint64_t bits = next_bits(process);
    return (uint32_t)(((bits >> 32) * count + ((bits & UINT32_MAX) * count >> 32)) >> 32);
}

bool ebb_chance(struct ebb_process *process, double probability)
{
    return is_allowed(process, !isnan(probability), "probability", probability) &&
           next_uniform(process) < probability;
}

double ebb_exponential(struct ebb_process *process, double mean)
{
    return is_allowed(process, mean >= 0, "mean", mean) ? -mean * log(next_uniform(process)) : 0;
}

double ebb_normal(struct ebb_process *process, double mean, double deviation)
{
    if (!is_allowed(process, !isnan(mean), "mean", mean) ||
        !is_allowed(process, deviation >= 0, "deviation", deviation))
        return 0;
    const double radius = sqrt(-2 * log(next_uniform(process)));
    return mean + deviation * radius * cos(2 * M_PI * next_uniform(process));
}

/* This is the rejection method of Marsaglia and Tsang (2000). */
double ebb_gamma(struct ebb_process *process, double shape, double scale)
{
    if (!is_allowed(process, shape > 0 && isfinite(shape), "shape", shape) ||
        !is_allowed(process, scale >= 0, "scale", scale))
        return 0;
    if (shape < 1) {
        const double larger = ebb_gamma(process, shape + 1, scale);
        return larger * pow(next_uniform(process), 1 / shape);
    }
    const double d = shape - 1.0 / 3;
    for (;;) {
        const double x = ebb_normal(process, 0, 1), v = pow(1 + x / sqrt(9 * d), 3);
        if (v > 0 && log(next_uniform(process)) < x * x / 2 + d * (1 - v + log(v)))
            return d * v * scale;
    }
}

double ebb_weibull(struct ebb_process *process, double shape, double scale)
{
    if (!is_allowed(process, shape > 0, "shape", shape) ||
        !is_allowed(process, scale >= 0, "scale", scale))
        return 0;
    return scale * pow(-log(next_uniform(process)), 1 / shape);
}

double ebb_pareto(struct ebb_process *process, double shape, double least)
{
    if (!is_allowed(process, shape > 0, "shape", shape) ||
        !is_allowed(process, least >= 0, "least value", least))
        return 0;
    return least * pow(next_uniform(process), -1 / shape);
}

uint64_t ebb_geometric(struct ebb_process *process, double probability)
{
    if (!is_allowed(process, probability >= 0 && probability <= 1, "probability", probability))
        return 0;
    return probability == 0
               ? INT64_MAX
               : (uint64_t)fmin(log(next_uniform(process)) / log1p(-probability), 0x1p63);
}

/*
 * The median of the trials' uniform numbers has a beta distribution, and decides half of the
 * trials.
 */
uint64_t ebb_binomial(struct ebb_process *process, uint64_t trials, double probability)
{
    if (!is_allowed(process, probability >= 0 && probability <= 1, "probability", probability))
        return 0;
    uint64_t successes = 0;
    while ((double)trials * probability > FEW_SUCCESSES) {
        const uint64_t below = trials / 2 + 1, above = trials + 1 - below;
        const double lower = ebb_gamma(process, (double)below, 1);
        const double median = lower / (lower + ebb_gamma(process, (double)above, 1));
        successes += median < probability ? below : 0;
        trials = (median < probability ? above : below) - 1;
        probability =
            median < probability ? (probability - median) / (1 - median) : probability / median;
    }
    for (uint64_t gap; probability > 0 && (gap = ebb_geometric(process, probability)) < trials;
         successes++)
        trials -= gap + 1;
    return successes;
}

/* The time of the nth arrival has a gamma distribution, so one draw skips n arrivals. */
uint64_t ebb_poisson(struct ebb_process *process, double mean)
{
    if (!is_allowed(process, mean >= 0 && mean < 0x1p62, "mean", mean))
        return 0;
    uint64_t arrivals = 0;
    while (mean > FEW_SUCCESSES) {
        const uint64_t far = (uint64_t)(0.875 * mean);
        const double time = ebb_gamma(process, (double)far, 1);
        if (time >= mean)
            return arrivals + ebb_binomial(process, far - 1, mean / time);
        arrivals += far;
        mean -= time;
    }
    while ((mean += log(next_uniform(process))) > 0)
        arrivals++;
    return arrivals;
}
