/*
 * The inner loops of the march, which work on a column of complex numbers. Each back end compiles
 * them with its own instructions, and all give the same bits.
 */
#ifndef KERNELS_MARCH_H
#define KERNELS_MARCH_H

struct march_kernels {
    /* Sets out[i] to a[i] * b[i]. `out` may be `a`. The count is rounded up to whole blocks. */
    void (*multiply)(float _Complex *out, const float _Complex *a, const float _Complex *b,
                     int count);

    /* Sets out[i] to gains[i] * exp(2 pi j turns[i]). */
    void (*phasors)(float _Complex *out, const double *turns, const float *gains, int count);

    /* Sets turns[i] to scale * (sqrt(1 - s^2) - 1) for s = first_sine + i * sine_step, which must
     * stay below 1. */
    void (*path_turns)(double *turns, double first_sine, double sine_step, double scale, int count);

    /* Sets out[i] to the sum over t of weights[t] * in[i + t], for MARCH_TAPS taps. */
    void (*convolve)(float _Complex *out, const float _Complex *in, const float *weights,
                     int count);
};

enum { MARCH_TAPS = 16, MARCH_BLOCK = 4 };

#endif
