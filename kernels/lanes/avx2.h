/*
 * The AVX2 back end, eight lanes wide. scalar.h says what each operation means. AVX2 shifts bytes
 * only within 128-bit halves, so a shift by one lane takes a permutation first.
 */
#include <immintrin.h>

#define BACKEND kernel_avx2
#define BACKEND_NAME "avx2"

enum { LANES = 8 };
#include "kernels/lanes/vectors.h"

static inline vint to_vint(vfloat value)
{
    return (vint)_mm256_cvtps_epi32(value);
}

static inline vint shift_from_below(vint lower, vint middle)
{
    __m256i straddle = _mm256_permute2x128_si256((__m256i)lower, (__m256i)middle, 0x21);
    return (vint)_mm256_alignr_epi8((__m256i)middle, straddle, 12);
}

static inline vint shift_from_above(vint middle, vint upper)
{
    __m256i straddle = _mm256_permute2x128_si256((__m256i)middle, (__m256i)upper, 0x21);
    return (vint)_mm256_alignr_epi8(straddle, (__m256i)middle, 4);
}
