/* AVX2. See scalar.h for what each operation means. */
#include <immintrin.h>
#include <stdint.h>

#define BACKEND kernel_avx2
#define BACKEND_NAME "avx2"

enum { LANES = 8 };
typedef uint32_t words __attribute__((vector_size(32)));
typedef float reals __attribute__((vector_size(32)));

static inline words words_splat(int32_t value)
{
    return (words)_mm256_set1_epi32(value);
}

static inline reals reals_splat(float value)
{
    return _mm256_set1_ps(value);
}

static inline reals to_reals(words value)
{
    return _mm256_cvtepi32_ps((__m256i)value);
}

static inline words to_words(reals value)
{
    return (words)_mm256_cvtps_epi32(value);
}

static inline words shift_from_below(words lower, words middle)
{
    __m256i straddle = _mm256_permute2x128_si256((__m256i)lower, (__m256i)middle, 0x21);
    return (words)_mm256_alignr_epi8((__m256i)middle, straddle, 12);
}

static inline words shift_from_above(words middle, words upper)
{
    __m256i straddle = _mm256_permute2x128_si256((__m256i)middle, (__m256i)upper, 0x21);
    return (words)_mm256_alignr_epi8(straddle, (__m256i)middle, 4);
}
