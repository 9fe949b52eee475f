/* SSE2, which every x86-64 processor has. See scalar.h for what each operation means. */
#include <emmintrin.h>
#include <stdint.h>

#define BACKEND kernel_sse2
#define BACKEND_NAME "sse2"

enum { LANES = 4 };
typedef uint32_t words __attribute__((vector_size(16)));
typedef float reals __attribute__((vector_size(16)));

static inline words words_splat(int32_t value)
{
    return (words)_mm_set1_epi32(value);
}

static inline reals reals_splat(float value)
{
    return _mm_set1_ps(value);
}

static inline reals to_reals(words value)
{
    return _mm_cvtepi32_ps((__m128i)value);
}

static inline words to_words(reals value)
{
    return (words)_mm_cvtps_epi32(value);
}

static inline words shift_from_below(words lower, words middle)
{
    return (words)(_mm_srli_si128((__m128i)lower, 12) | _mm_slli_si128((__m128i)middle, 4));
}

static inline words shift_from_above(words middle, words upper)
{
    return (words)(_mm_srli_si128((__m128i)middle, 4) | _mm_slli_si128((__m128i)upper, 12));
}
