/*
 * The transforms come from libavutil's av_tx. Its fast code ends at 2^17 points, so a longer
 * transform is first split in two by decimation in frequency.
 */
#include "src/solvers/march/fft.h"

#include "src/util/memory.h"

#include <complex.h>
#include <libavutil/tx.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIRECT_SIZE = 1 << 17 };

struct fft_plan {
    int size;
    bool is_inverse;
    AVTXContext *context;
    av_tx_fn run;
    float complex *twiddles; /* in place of the context, for a transform that is split */
};

static struct fft_plan plan_for(struct fft *fft, int size, bool is_inverse)
{
    for (size_t i = 0; i < fft->plans.count; i++)
        if (fft->plans.items[i].size == size && fft->plans.items[i].is_inverse == is_inverse)
            return fft->plans.items[i];
    struct fft_plan plan = {.size = size, .is_inverse = is_inverse};
    if (size <= MAX_DIRECT_SIZE) {
        av_tx_init(&plan.context, &plan.run, AV_TX_FLOAT_FFT, is_inverse, size, &(float){1}, 0);
        allocated(plan.context);
    } else {
        plan.twiddles = allocate((size_t)size / 2, sizeof *plan.twiddles);
        for (int i = 0; i < size / 2; i++)
            plan.twiddles[i] = (float complex)cexp((is_inverse ? 2 : -2) * M_PI * I * i / size);
    }
    LIST_ADD(&fft->plans, plan);
    return plan;
}

void fft_run(struct fft *fft, float complex *out, float complex *in, int size, bool is_inverse)
{
    const struct fft_plan plan = plan_for(fft, size, is_inverse);
    if (plan.context) {
        plan.run(plan.context, out, in, sizeof *in);
        return;
    }
    const ptrdiff_t half = size / 2;
    for (ptrdiff_t i = 0; i < half; i++) {
        out[i] = in[i] + in[half + i];
        out[half + i] = (in[i] - in[half + i]) * plan.twiddles[i];
    }
    fft_run(fft, in, out, size / 2, is_inverse);
    fft_run(fft, in + half, out + half, size / 2, is_inverse);
    for (ptrdiff_t i = 0; i < half; i++) {
        out[2 * i] = in[i];
        out[2 * i + 1] = in[half + i];
    }
}

void fft_free(struct fft *fft)
{
    for (size_t i = 0; i < fft->plans.count; i++) {
        av_tx_uninit(&fft->plans.items[i].context);
        free(fft->plans.items[i].twiddles);
    }
    free(fft->plans.items);
}
