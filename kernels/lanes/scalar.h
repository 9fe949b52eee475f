/*
 * The reference back end, one lane wide. A back end is one header like this: two types, on which
 * C's operators work lane by lane, and the few operations that have no operator.
 */
#include <math.h>
#include <stdint.h>

#define BACKEND kernel_scalar
#define BACKEND_NAME "scalar"

enum { LANES = 1 };
typedef uint32_t words;
typedef float reals;

static inline words words_splat(int32_t value)
{
    return (words)value;
}

static inline reals reals_splat(float value)
{
    return value;
}

/* Words are read as signed. Both conversions round to nearest, ties to even. */
static inline reals to_reals(words value)
{
    return (float)(int32_t)value;
}

static inline words to_words(reals value)
{
    return (words)lrintf(value);
}

/* The last lane of `lower`, then all but the last of `middle`. */
static inline words shift_from_below(words lower, words middle)
{
    (void)middle;
    return lower;
}

/* All but the first lane of `middle`, then the first of `upper`. */
static inline words shift_from_above(words middle, words upper)
{
    (void)middle;
    return upper;
}
