/* NEON on AArch64, where it follows IEEE 754. See scalar.h for what each operation means. */
#include <arm_neon.h>
#include <stdint.h>

#define BACKEND kernel_neon
#define BACKEND_NAME "neon"

enum { LANES = 4 };
typedef uint32_t words __attribute__((vector_size(16)));
typedef float32x4_t reals;

static inline words words_splat(int32_t value)
{
    return (words)vdupq_n_s32(value);
}

static inline reals reals_splat(float value)
{
    return vdupq_n_f32(value);
}

static inline reals to_reals(words value)
{
    return vcvtq_f32_s32((int32x4_t)value);
}

static inline words to_words(reals value)
{
    return (words)vcvtnq_s32_f32(value);
}

static inline words shift_from_below(words lower, words middle)
{
    return (words)vextq_u32((uint32x4_t)lower, (uint32x4_t)middle, 3);
}

static inline words shift_from_above(words middle, words upper)
{
    return (words)vextq_u32((uint32x4_t)middle, (uint32x4_t)upper, 1);
}
