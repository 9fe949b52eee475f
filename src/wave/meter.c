#include "src/wave/meter.h"

#include "sync/tiles/scheduler.h"

#include <math.h>
#include <string.h>

struct meter_tap meter_tap_for(struct meter *meter, const struct box *tile)
{
    int64_t index = box_index(tile, meter->cell);
    struct meter_tap tap = {.meter = meter,
                            .row = (uint16_t)(index / box_length(tile, Z)),
                            .z = (uint16_t)(index % box_length(tile, Z))};
    memcpy(tap.weights, meter->weights, sizeof tap.weights);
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

void meter_listen(struct meter_tap *taps, int count, const struct tile_view *view, int step,
                  double omega, int fade_steps)
{
    const struct tile_side low = view->sides[Z_LOW], high = view->sides[Z_HIGH];
    for (struct meter_tap *tap = taps; tap < taps + count; tap++) {
        const int32_t *cell = view->now + tap->row * view->row_stride + tap->z;
        int32_t below = tap->z > 0 ? cell[-1] : low.cells[tap->row * low.stride];
        int32_t above = tap->z + 1 < view->size[Z] ? cell[1] : high.cells[tap->row * high.stride];
        tap->sum += tap->weights[0] * (float)below + tap->weights[1] * (float)cell[0] +
                    tap->weights[2] * (float)above;
    }
    if ((step + 1) % EPOCH_STEPS != 0)
        return;

    const double cosine = cos(omega * step), sine = sin(omega * step);
    for (struct meter_tap *tap = taps; tap < taps + count; tap++) {
        double gain = openness(tap->meter->close_step - step, fade_steps) / EPOCH_STEPS;
        add_sample(&tap->meter->reading, gain * tap->sum, cosine, sine);
        tap->sum = 0;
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
