#include "src/wave/meter.h"

#include "sync/tiles/model.h"

#include <math.h>

struct meter_tap meter_tap_for(const struct meter *meter, const struct box *tile,
                               const int footprint[2])
{
    struct meter_tap tap = {0};
    const int x = meter->cell[X] - tile->from[X], y = meter->cell[Y] - tile->from[Y];
    for (int i = 0; i < METER_TAPS; i++) {
        int z = meter->cell[Z] + i - 1;
        tap.starts[i] = (uint8_t)((z >= tile->from[Z]) + (z >= tile->to[Z]));
        tap.offsets[i] =
            (uint16_t)cell_offset(footprint, x, y, tap.starts[i] == 1 ? z - tile->from[Z] : 0);
        tap.weights[i] = meter->weights[i];
    }
    return tap;
}

static void add_sample(struct meter_reading *reading, double sample, double cosine, double sine)
{
    reading->energy += sample * sample;
    reading->real += sample * cosine;
    reading->imaginary += sample * sine;
}

/* Goes smoothly from 1 to 0, since a sudden end would leak other frequencies into the phasor. */
static double openness(int steps_left, int fade_steps)
{
    if (steps_left >= fade_steps)
        return 1;
    double open = steps_left > 0 ? (double)steps_left / fade_steps : 0;
    return open * open * (3 - 2 * open);
}

void meter_listen(struct meter_bank bank, const struct tile_view *view, int step, double omega,
                  int fade_steps)
{
    const int32_t *const starts[] = {view->sides[Z_LOW], view->now, view->sides[Z_HIGH]};
    for (struct meter_tap *tap = bank.taps; tap < bank.taps + bank.count; tap++)
        for (int i = 0; i < METER_TAPS; i++)
            tap->sum += tap->weights[i] * (float)starts[tap->starts[i]][tap->offsets[i]];
    if (!ends_epoch(step))
        return;

    const double cosine = cos(omega * step), sine = sin(omega * step);
    for (int i = 0; i < bank.count; i++) {
        double gain = openness(bank.meters[i].close_step - step, fade_steps) / EPOCH_STEPS;
        add_sample(&bank.meters[i].reading, gain * bank.taps[i].sum, cosine, sine);
        bank.taps[i].sum = 0;
    }
}

struct meter_log {
    float sum;
    struct meter_reading reading; /* only at the end of an epoch */
};

size_t meter_log_bytes(int count)
{
    return (size_t)count * sizeof(struct meter_log);
}

void meter_save(struct meter_bank bank, int step, void *log)
{
    struct meter_log *logs = log;
    for (int i = 0; i < bank.count; i++) {
        logs[i].sum = bank.taps[i].sum;
        if (ends_epoch(step))
            logs[i].reading = bank.meters[i].reading;
    }
}

void meter_restore(struct meter_bank bank, int step, const void *log)
{
    const struct meter_log *logs = log;
    for (int i = 0; i < bank.count; i++) {
        bank.taps[i].sum = logs[i].sum;
        if (ends_epoch(step))
            bank.meters[i].reading = logs[i].reading;
    }
}

struct meter_reading meter_read_signal(const double *signal, int steps, double omega)
{
    struct meter_reading reading = {0};
    for (int first = 0; first < steps; first += EPOCH_STEPS) {
        double sum = 0;
        for (int step = first; step < first + EPOCH_STEPS && step < steps; step++)
            sum += signal[step];
        add_sample(&reading, sum / EPOCH_STEPS, cos(omega * first), sin(omega * first));
    }
    return reading;
}
