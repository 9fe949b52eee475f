/*
 * The SSE2 back end, four lanes wide, which every x86-64 processor can run. scalar.h says what each
 * operation means.
 */
#include <emmintrin.h>

#define BACKEND kernel_sse2
#define BACKEND_NAME "sse2"

enum { LANES = 4 };
#include "kernels/lanes/vectors.h"

static inline vint to_vint(vfloat value)
{
    return (vint)_mm_cvtps_epi32(value);
}

static inline vint shift_from_below(vint lower, vint middle)
{
    return (vint)(_mm_srli_si128((__m128i)lower, 12) | _mm_slli_si128((__m128i)middle, 4));
}

static inline vint shift_from_above(vint middle, vint upper)
{
    return (vint)(_mm_srli_si128((__m128i)middle, 4) | _mm_slli_si128((__m128i)upper, 12));
}
