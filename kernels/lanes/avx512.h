/*
 * The AVX-512F back end, in which one vector is a whole chunk. scalar.h says what each operation
 * means.
 */
#include <immintrin.h>

#define BACKEND kernel_avx512
#define BACKEND_NAME "avx512"

enum { LANES = 16 };
#include "kernels/lanes/vectors.h"

static inline vint to_vint(vfloat value)
{
    return (vint)_mm512_cvtps_epi32(value);
}

static inline vint shift_from_below(vint lower, vint middle)
{
    return (vint)_mm512_alignr_epi32((__m512i)middle, (__m512i)lower, 15);
}

static inline vint shift_from_above(vint middle, vint upper)
{
    return (vint)_mm512_alignr_epi32((__m512i)upper, (__m512i)middle, 1);
}
