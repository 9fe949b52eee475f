/*
 * The reference back end, one lane wide. A back end is one header like this: two types, on which
 * C's operators work lane by lane, and the few operations that have no operator.
 */
#include <math.h>
#include <stdint.h>

#define BACKEND kernel_scalar
#define BACKEND_NAME "scalar"

enum { LANES = 1 };
typedef uint32_t vint;
typedef float vfloat;

static inline vint vint_splat(int32_t value)
{
    return (vint)value;
}

static inline vfloat vfloat_splat(float value)
{
    return value;
}

/* The integers are read as signed. Both conversions round to nearest, ties to even. */
static inline vfloat to_vfloat(vint value)
{
    return (float)(int32_t)value;
}

static inline vint to_vint(vfloat value)
{
    return (vint)lrintf(value);
}

/* Returns the last lane of `lower`, followed by all but the last of `middle`. */
static inline vint shift_from_below(vint lower, vint middle)
{
    (void)middle;
    return lower;
}

/* Returns all but the first lane of `middle`, followed by the first of `upper`. */
static inline vint shift_from_above(vint middle, vint upper)
{
    (void)middle;
    return upper;
}
