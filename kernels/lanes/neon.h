/*
 * The NEON back end, four lanes wide. It is for AArch64 only, where NEON follows IEEE 754. scalar.h
 * says what each operation means.
 */
#include <arm_neon.h>

#define BACKEND kernel_neon
#define BACKEND_NAME "neon"

enum { LANES = 4 };
#include "kernels/lanes/vectors.h"

static inline vint to_vint(vfloat value)
{
    return (vint)vcvtnq_s32_f32(value);
}

static inline vint shift_from_below(vint lower, vint middle)
{
    return (vint)vextq_u32((uint32x4_t)lower, (uint32x4_t)middle, 3);
}

static inline vint shift_from_above(vint middle, vint upper)
{
    return (vint)vextq_u32((uint32x4_t)middle, (uint32x4_t)upper, 1);
}
