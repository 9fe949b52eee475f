/* AVX-512F. See scalar.h for what each operation means. */
#include <immintrin.h>
#include <stdint.h>

#define BACKEND kernel_avx512
#define BACKEND_NAME "avx512"

enum { LANES = 16 };
typedef uint32_t words __attribute__((vector_size(64)));
typedef float reals __attribute__((vector_size(64)));

static inline words words_splat(int32_t value)
{
    return (words)_mm512_set1_epi32(value);
}

static inline reals reals_splat(float value)
{
    return _mm512_set1_ps(value);
}

static inline reals to_reals(words value)
{
    return _mm512_cvtepi32_ps((__m512i)value);
}

static inline words to_words(reals value)
{
    return (words)_mm512_cvtps_epi32(value);
}

static inline words shift_from_below(words lower, words middle)
{
    return (words)_mm512_alignr_epi32((__m512i)middle, (__m512i)lower, 15);
}

static inline words shift_from_above(words middle, words upper)
{
    return (words)_mm512_alignr_epi32((__m512i)upper, (__m512i)middle, 1);
}
