/*
 * A meter listens at one point of a column, and sums the energy and the phasor of what it hears.
 *
 * It adds up the steps of an epoch and takes that as one sample. The pulse is slow enough for this,
 * and most of the rounding noise is not. A meter reads a cell and the two above and below, which
 * is what that cell's tile may read, so no meter is ever split between tiles or ranks.
 */
#ifndef SRC_WAVE_METER_H
#define SRC_WAVE_METER_H

#include "base/grid.h"

enum { METER_TAPS = 3 };

struct meter_reading {
    double energy;
    double real, imaginary;
};

struct meter {
    int cell[AXES];
    float weights[METER_TAPS]; /* for the cell below, the cell, and the cell above */
    int close_step;            /* it has faded out by then */
    struct meter_reading reading;
};

/* The part of a meter that every step touches. It lives with the tile while that is awake. */
struct meter_tap {
    struct meter *meter;
    float weights[METER_TAPS];
    float sum;
    uint16_t offsets[METER_TAPS]; /* from the starts below */
    uint8_t starts[METER_TAPS];   /* 0: the side below; 1: the tile; 2: the side above */
};

struct meter_tap meter_tap_for(struct meter *meter, const struct box *tile, const int footprint[2]);

/* Takes in level `step`. */
void meter_listen(struct meter_tap *taps, int count, const struct tile_view *view, int step,
                  double omega, int fade_steps);

/* What a meter would read from a signal given step by step. */
struct meter_reading meter_read_signal(const double *signal, int steps, double omega);

#endif
