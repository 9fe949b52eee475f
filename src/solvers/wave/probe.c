/*
 * A step only adds three weighted cells to each tap. The sine, the cosine and the time window are
 * evaluated once per sample, when the taps' sums go into the readings.
 */
#include "src/solvers/wave/probe.h"

#include <assert.h>
#include <math.h>

struct probe_tap probe_tap_for(const struct probe *probe, const struct box *tile,
                               const int footprint[2])
{
    assert(box_contains(tile, probe->cell));
    struct probe_tap tap = {0};
    const int x = probe->cell[X] - tile->from[X], y = probe->cell[Y] - tile->from[Y];
    for (int i = 0; i < PROBE_TAPS; i++) {
        int z = probe->cell[Z] + i - 1;
        tap.starts[i] = (uint8_t)((z >= tile->from[Z]) + (z >= tile->to[Z]));
        tap.offsets[i] =
            (uint16_t)cell_offset(footprint, x, y, tap.starts[i] == 1 ? z - tile->from[Z] : 0);
        tap.weights[i] = probe->weights[i];
    }
    return tap;
}

static void add_sample(struct probe_reading *reading, double sample, double cosine, double sine)
{
    reading->energy += sample * sample;
    reading->real += sample * cosine;
    reading->imaginary += sample * sine;
}

/* The window tapers smoothly, because a sudden end would leak other frequencies into the phasor. */
static double time_window(int steps_left, int fade_steps)
{
    if (steps_left >= fade_steps)
        return 1;
    double fraction = steps_left > 0 ? (double)steps_left / fade_steps : 0;
    return fraction * fraction * (3 - 2 * fraction);
}

static bool ends_sample(int step, const struct probe_timing *timing)
{
    return ((step + 1) & (timing->sample_steps - 1)) == 0;
}

void probe_sample(struct probe_bank bank, const struct tile_view *view, int step, double omega,
                  const struct probe_timing *timing)
{
    const int32_t *const starts[] = {view->sides[Z_LOW], view->now, view->sides[Z_HIGH]};
    for (struct probe_tap *tap = bank.taps; tap < bank.taps + bank.count; tap++) {
        float sum = tap->sum;
#pragma GCC unroll 3
        for (int i = 0; i < PROBE_TAPS; i++)
            sum += tap->weights[i] * (float)starts[tap->starts[i]][tap->offsets[i]];
        tap->sum = sum;
    }
    if (!ends_sample(step, timing))
        return;

    const double cosine = cos(omega * step), sine = sin(omega * step);
    const double share = 1.0 / timing->sample_steps;
    for (int i = 0; i < bank.count; i++) {
        double gain = time_window(bank.probes[i].close_step - step, timing->fade_steps) * share;
        add_sample(&bank.probes[i].reading, gain * bank.taps[i].sum, cosine, sine);
        bank.taps[i].sum = 0;
    }
}

struct probe_log {
    float sum;
    struct probe_reading reading; /* only at the end of a sample */
};

size_t probe_log_bytes(int count)
{
    return (size_t)count * sizeof(struct probe_log);
}

void probe_save(struct probe_bank bank, int step, const struct probe_timing *timing, void *log)
{
    struct probe_log *logs = log;
    for (int i = 0; i < bank.count; i++) {
        logs[i].sum = bank.taps[i].sum;
        if (ends_sample(step, timing))
            logs[i].reading = bank.probes[i].reading;
    }
}

void probe_restore(struct probe_bank bank, int step, const struct probe_timing *timing,
                   const void *log)
{
    const struct probe_log *logs = log;
    for (int i = 0; i < bank.count; i++) {
        bank.taps[i].sum = logs[i].sum;
        if (ends_sample(step, timing))
            bank.probes[i].reading = logs[i].reading;
    }
}

struct probe_reading probe_read_signal(const double *signal, int steps, double omega,
                                       int sample_steps)
{
    struct probe_reading reading = {0};
    for (int first = 0; first < steps; first += sample_steps) {
        double sum = 0;
        for (int step = first; step < first + sample_steps && step < steps; step++)
            sum += signal[step];
        add_sample(&reading, sum / sample_steps, cos(omega * first), sin(omega * first));
    }
    return reading;
}
