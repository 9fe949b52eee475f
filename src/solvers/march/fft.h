/* Complex Fourier transforms in single precision, of 2^n or 3 * 2^n points. */
#ifndef SRC_SOLVERS_MARCH_FFT_H
#define SRC_SOLVERS_MARCH_FFT_H

#include "base/list.h"

#include <stdbool.h>

/* The transforms that one thread has set up so far. A zeroed struct has none. */
struct fft {
    LIST(struct fft_plan) plans;
};

/*
 * Transforms `in`, which it may overwrite, into `out`. Both are aligned to 64 bytes. The forward
 * transform has the kernel exp(-j...), and neither direction scales.
 */
void fft_run(struct fft *fft, float _Complex *out, float _Complex *in, int size, bool is_inverse);

void fft_free(struct fft *fft);

#endif
