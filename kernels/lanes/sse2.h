/*
 * The SSE2 back end, four lanes wide, which every x86-64 processor can run. scalar.h says what each
 * operation means.
 */
#include <emmintrin.h>
#include <stdint.h>

#define BACKEND kernel_sse2
#define BACKEND_NAME "sse2"

enum { LANES = 4 };
typedef uint32_t vint __attribute__((vector_size(16)));
typedef float vfloat __attribute__((vector_size(16)));

static inline vint vint_splat(int32_t value)
{
    return (vint)_mm_set1_epi32(value);
}

static inline vfloat vfloat_splat(float value)
{
    return _mm_set1_ps(value);
}

static inline vfloat to_vfloat(vint value)
{
    return _mm_cvtepi32_ps((__m128i)value);
}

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
