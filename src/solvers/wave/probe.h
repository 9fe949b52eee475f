/*
 * A probe samples the field at one point of a column, and accumulates its energy and its phasor, a
 * running DFT at the centre frequency.
 *
 * It averages a few steps into one sample. The pulse is slow enough to pass this filter, and most
 * of the rounding noise is not. A probe reads a cell and its neighbours above and below, which that
 * cell's tile may read too, so no probe is ever split between tiles or ranks.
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

struct probe_timing {
    int sample_steps; /* the steps that make one sample: a power of two, and at most an epoch */
    int fade_steps;   /* the length of the taper that ends a probe's time window */
};

/* A probe holds all of its own state, because it may migrate and end the run on another rank. */
struct probe {
    int64_t tile; /* see struct probe_set */
    int cell[AXES];
    float weights[PROBE_TAPS]; /* for the cell below, the cell, and the cell above */
    int close_step;            /* the step at which its time window has tapered to zero */
    struct probe_reading reading;

    /* These are set and interpreted by the code that places the probe. */
    int64_t target; /* identifies the probe, and is unique */
    double z, checked_energy;
};

typedef LIST(struct probe) probe_list;

/* A tap is the part of a probe that every step touches. It lives in the record of an awake tile. */
struct probe_tap {
    float weights[PROBE_TAPS];
    float sum;                    /* zero between samples */
    uint16_t offsets[PROBE_TAPS]; /* from the starts below */
    uint8_t starts[PROBE_TAPS];   /* 0: the side below; 1: the tile; 2: the side above */
};

/* A bank is the probes of one tile, with their taps. */
struct probe_bank {
    struct probe *probes;
    struct probe_tap *taps;
    int count;
};

struct probe_tap probe_tap_for(const struct probe *probe, const struct box *tile,
                               const int footprint[2]);

/* Adds time level `step` to the taps, and at the end of a sample to the readings. */
void probe_sample(struct probe_bank bank, const struct tile_view *view, int step, double omega,
                  const struct probe_timing *timing);

/* A floating-point sum cannot be reversed, so these log and restore what probe_sample() changes. */
size_t probe_log_bytes(int count);
void probe_save(struct probe_bank bank, int step, const struct probe_timing *timing, void *log);
void probe_restore(struct probe_bank bank, int step, const struct probe_timing *timing,
                   const void *log);

/* Returns what a probe would read from a signal with one value for each step. */
struct probe_reading probe_read_signal(const double *signal, int steps, double omega,
                                       int sample_steps);

#endif
