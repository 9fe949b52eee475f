/*
 * The types and operations that the compiler's vector extension gives every SIMD back end alike. A
 * back end sets LANES before it includes this. scalar.h says what each operation means.
 */
#include <stdint.h>

typedef uint32_t vint __attribute__((vector_size(4 * LANES)));
typedef int32_t vsigned __attribute__((vector_size(4 * LANES)));
typedef float vfloat __attribute__((vector_size(4 * LANES)));

static inline vint vint_splat(int32_t value)
{
    return (vint){0} + (uint32_t)value;
}

/* Subtracting zero keeps every value as it is, even a negative zero. */
static inline vfloat vfloat_splat(float value)
{
    return value - (vfloat){0};
}

static inline vfloat to_vfloat(vint value)
{
    return __builtin_convertvector((vsigned)value, vfloat);
}
