/*
 * The pulse that a transmitter sends, and the field that it would make on an empty, unbounded grid.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_PULSE_H
#define SRC_SOLVERS_LATTICE_RUN_PULSE_H

#include "src/solvers/lattice/grid/grid.h"
#include "src/solvers/wave/probe.h"

/*
 * This is the pulse's amplitude. The Laplacian at the source is three times this, and the field
 * there about 0.76 times.
 */
enum { PULSE_COUNTS = 1 << 28 };

struct pulse {
    int steps;
    double *shape; /* in counts, by step; free() it */
    double omega;
    bool is_planar;
    double counts; /* the peak of its envelope */
    struct probe_timing timing;
    struct probe_reading reading; /* what a probe would measure of the shape itself */
};

int pulse_steps(const struct grid *grid);
struct pulse pulse_make(const struct grid *grid);

/* Returns the free-space field at `offset` cells from the source, as a multiple of the pulse. */
double pulse_free_space(const struct pulse *pulse, const double offset[AXES]);

/* Returns the standard deviation of the envelope's amplitude, in steps. */
double pulse_width_steps(const struct pulse *pulse);

/* Returns the steps that the slow, upper end of the band takes to cross a cell towards (x, y). */
double pulse_slowness(const struct grid *grid, double x, double y);

#endif
