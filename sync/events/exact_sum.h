/*
 * A sum of reals that does not depend on the order of its terms. It is a fixed-point number in
 * 24-bit limbs, each held in 64 bits, so that limbs add without carries. Two sums are added limb by
 * limb with wrap-around, as transport_sum() does it.
 */
#ifndef SYNC_EVENTS_EXACT_SUM_H
#define SYNC_EVENTS_EXACT_SUM_H

#include <assert.h>
#include <math.h>
#include <stdint.h>

enum { SUM_LIMBS = 5, SUM_LIMB_BITS = 24, SUM_FRACTION_BITS = 40 };

#define SUM_LIMIT 0x1p80

/* Adds a value, rounded to a multiple of 2^-40. */
static inline void exact_sum_add(uint64_t limbs[SUM_LIMBS], double value)
{
    assert(fabs(value) < SUM_LIMIT);
    double rest = round(ldexp(value, SUM_FRACTION_BITS));
    for (int limb = 0; limb < SUM_LIMBS; limb++) {
        const double above = trunc(ldexp(rest, -SUM_LIMB_BITS));
        limbs[limb] += (uint64_t)(int64_t)(rest - ldexp(above, SUM_LIMB_BITS));
        rest = above;
    }
}

static inline double exact_sum_value(const uint64_t limbs[SUM_LIMBS])
{
    double value = 0;
    for (int limb = SUM_LIMBS - 1; limb >= 0; limb--)
        value = ldexp(value, SUM_LIMB_BITS) + (double)(int64_t)limbs[limb];
    return ldexp(value, -SUM_FRACTION_BITS);
}

#endif
