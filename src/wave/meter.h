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
#include "base/list.h"

enum { METER_TAPS = 3 };

struct meter_reading {
    double energy;
    double real, imaginary;
};

/* It holds all that is known of it, because it may end a run on another rank. */
struct meter {
    int64_t tile; /* see struct meter_set */
    int cell[AXES];
    float weights[METER_TAPS]; /* for the cell below, the cell, and the cell above */
    int close_step;            /* it has faded out by then */
    struct meter_reading reading;

    /* For whoever placed it. */
    int64_t target; /* differs from meter to meter */
    double z, checked_energy;
};

typedef LIST(struct meter) meter_list;

/* The part of a meter that every step touches. It lives with the tile while that is awake. */
struct meter_tap {
    float weights[METER_TAPS];
    float sum;                    /* zero between epochs */
    uint16_t offsets[METER_TAPS]; /* from the starts below */
    uint8_t starts[METER_TAPS];   /* 0: the side below; 1: the tile; 2: the side above */
};

/* The meters of one tile, and their taps. */
struct meter_bank {
    struct meter *meters;
    struct meter_tap *taps;
    int count;
};

struct meter_tap meter_tap_for(const struct meter *meter, const struct box *tile,
                               const int footprint[2]);

/* Takes in level `step`. */
void meter_listen(struct meter_bank bank, const struct tile_view *view, int step, double omega,
                  int fade_steps);

/* A sum of reals cannot be taken back, so what meter_listen() will change goes to a log. */
size_t meter_log_bytes(int count);
void meter_save(struct meter_bank bank, int step, void *log);
void meter_restore(struct meter_bank bank, int step, const void *log);

/* What a meter would read from a signal given step by step. */
struct meter_reading meter_read_signal(const double *signal, int steps, double omega);

#endif
