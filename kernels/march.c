/*
 * The loops of the march are simple enough for the compiler to vectorise. They spell out complex
 * arithmetic, because C's own checks for infinities and does not vectorise.
 */
#include "kernels/march.h"

#include "kernels/stencil.h"

#include <math.h>
#include <stddef.h>

/* Four complex numbers. Shuffles within pairs are cheap on every processor, unlike the compiler's
 * own choice. */
typedef float quad __attribute__((vector_size(32), aligned(4), may_alias));

static void multiply(float _Complex *out, const float _Complex *a, const float _Complex *b,
                     int count)
{
    const quad signs = {-1, 1, -1, 1, -1, 1, -1, 1};
    for (int i = 0; i < count; i += MARCH_BLOCK) {
        const quad left = *(const quad *)(a + i), right = *(const quad *)(b + i);
        *(quad *)(out + i) = left * __builtin_shufflevector(right, right, 0, 0, 2, 2, 4, 4, 6, 6) +
                             __builtin_shufflevector(left, left, 1, 0, 3, 2, 5, 4, 7, 6) *
                                 __builtin_shufflevector(right, right, 1, 1, 3, 3, 5, 5, 7, 7) *
                                 signs;
    }
}

/* Taylor series give a quarter of the angle to 1e-8, and squaring twice gives the whole. */
static void phasors(float _Complex *restrict out, const double *turns, const float *gains,
                    int count)
{
    const double rounder = 0x1.8p52; /* adding and subtracting it rounds to a whole number */
    float *parts = (float *)out;
    for (ptrdiff_t i = 0; i < count; i++) {
        const double a = M_PI / 2 * (turns[i] - ((turns[i] + rounder) - rounder)), a2 = a * a;
        const double sine =
            a * (1 + a2 * (-1.0 / 6 + a2 * (1.0 / 120 + a2 * (-1.0 / 5040 + a2 * (1.0 / 362880)))));
        const double cosine =
            1 + a2 * (-0.5 + a2 * (1.0 / 24 +
                                   a2 * (-1.0 / 720 + a2 * (1.0 / 40320 + a2 * (-1.0 / 3628800)))));
        const double half_sine = 2 * sine * cosine, half_cosine = 1 - 2 * sine * sine;
        parts[2 * i] = (float)(gains[i] * (1 - 2 * half_sine * half_sine));
        parts[2 * i + 1] = (float)(gains[i] * 2 * half_sine * half_cosine);
    }
}

static void path_turns(double *turns, double first_sine, double sine_step, double scale, int count)
{
    for (int i = 0; i < count; i++) {
        const double sine = first_sine + i * sine_step;
        turns[i] = scale * (sqrt(1 - sine * sine) - 1);
    }
}

static void convolve(float _Complex *restrict out, const float _Complex *in, const float *weights,
                     int count)
{
    float *sums = (float *)out;
    const float *values = (const float *)in;
    for (ptrdiff_t i = 0; i < 2 * (ptrdiff_t)count; i++) {
        float sum = 0;
#pragma GCC unroll 16
        for (ptrdiff_t tap = 0; tap < MARCH_TAPS; tap++)
            sum += weights[tap] * values[i + 2 * tap];
        sums[i] = sum;
    }
}

const struct march_kernels MARCH_KERNELS = {multiply, phasors, path_turns, convolve};
