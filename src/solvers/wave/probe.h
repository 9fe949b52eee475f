/*
 * A meter listens at one point of a column, and sums the energy and the phasor of what it hears.
 *
 * It adds up the steps of an epoch and takes that as one sample. The pulse is slow enough for this,
 * and most of the rounding noise is not. A meter reads a cell and the two above and below, which
 * is what that cell's tile may read, so no meter is ever split between tiles or ranks.
 */
#ifndef SRC_SOLVERS_WAVE_PROBE_H
#define SRC_SOLVERS_WAVE_PROBE_H

#include "base/grid.h"
#include "base/list.h"

enum { PROBE_TAPS = 3 };

struct probe_reading {
    double energy;
    double real, imaginary;
};

/* It holds all that is known of it, because it may end a run on another rank. */
struct probe {
    int64_t tile; /* see struct probe_set */
    int cell[AXES];
    float weights[PROBE_TAPS]; /* for the cell below, the cell, and the cell above */
    int close_step;            /* it has faded out by then */
    struct probe_reading reading;

    /* For whoever placed it. */
    int64_t target; /* differs from meter to meter */
    double z, checked_energy;
};

typedef LIST(struct probe) probe_list;

/* The part of a meter that every step touches. It lives with the tile while that is awake. */
struct probe_tap {
    float weights[PROBE_TAPS];
    float sum;                    /* zero between epochs */
    uint16_t offsets[PROBE_TAPS]; /* from the starts below */
    uint8_t starts[PROBE_TAPS];   /* 0: the side below; 1: the tile; 2: the side above */
};

/* The meters of one tile, and their taps. */
struct probe_bank {
    struct probe *probes;
    struct probe_tap *taps;
    int count;
};

struct probe_tap probe_tap_for(const struct probe *probe, const struct box *tile,
                               const int footprint[2]);

/* Takes in level `step`. */
void probe_sample(struct probe_bank bank, const struct tile_view *view, int step, double omega,
                  int fade_steps);

/* A sum of reals cannot be taken back, so what probe_sample() will change goes to a log. */
size_t probe_log_bytes(int count);
void probe_save(struct probe_bank bank, int step, void *log);
void probe_restore(struct probe_bank bank, int step, const void *log);

/* What a meter would read from a signal given step by step. */
struct probe_reading probe_read_signal(const double *signal, int steps, double omega);

#endif
