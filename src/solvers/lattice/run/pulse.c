/*
 * The pulse is a sine under a Gaussian envelope. Its free-space field on the lattice is known in
 * closed form, so levels need no second run on an empty grid.
 */
#include "src/solvers/lattice/run/pulse.h"

#include "kernels/medium.h"
#include "sync/tiles/model.h"

#include <math.h>

/* The envelope is cut this many standard deviations from its middle, at -78 dB. */
static const double cut_off = 4.25;

/* A coarse grid cuts it at -33 dB, but after two whole cycles, where the sine leaves no jump. */
static const double coarse_cut_off = 2.76;

/*
 * A coarse grid's band would be aliased by one sample for each epoch. Its probes' windows taper
 * over one cycle, since its pulse has no long tail to taper over.
 */
static struct probe_timing timing_for(const struct grid *grid)
{
    if (grid->is_coarse)
        return (struct probe_timing){EPOCH_STEPS / 2, (int)ceil(2 * M_PI / grid->omega)};
    return (struct probe_timing){EPOCH_STEPS, pulse_steps(grid) / 2};
}

int pulse_steps(const struct grid *grid)
{
    const double deviations = grid->is_coarse ? coarse_cut_off : cut_off;
    return 2 * (int)ceil(deviations / (PULSE_RELATIVE_WIDTH * grid->omega)) + 1;
}

double pulse_width_steps(const struct pulse *pulse)
{
    return 1 / (PULSE_RELATIVE_WIDTH * pulse->omega);
}

/*
 * The shape is odd about its middle, so it has no DC part, even after rounding. A source in a plane
 * makes nearly twice the field, so it gets half.
 */
struct pulse pulse_make(const struct grid *grid)
{
    struct pulse pulse = {.steps = pulse_steps(grid),
                          .omega = grid->omega,
                          .is_planar = grid->is_planar,
                          .counts = PULSE_COUNTS >> grid->is_planar,
                          .timing = timing_for(grid)};
    pulse.shape = allocate((size_t)pulse.steps, sizeof *pulse.shape);
    const int middle = pulse.steps / 2;
    for (int step = 1; step < pulse.steps - 1; step++) {
        double phase = grid->omega * (step - middle), age = PULSE_RELATIVE_WIDTH * phase;
        pulse.shape[step] = pulse.counts * exp(-age * age / 2) * sin(phase);
    }
    pulse.reading =
        probe_read_signal(pulse.shape, pulse.steps, pulse.omega, pulse.timing.sample_steps);
    return pulse;
}

/*
 * Evaluates the lattice's Green's function by stationary phase. Energy goes in the direction n for
 * the wave vector with sin k_i proportional to n_i, and the curvature of the dispersion surface
 * there gives
 *
 *     G = 1 / (4 pi r sqrt(sum over i of n_i^2 cos k_j cos k_l))
 *
 * At ten cells a wavelength that is 0.6 dB above 1 / (4 pi r) along a diagonal of the cube. In a
 * plane, with s the length of the vector of those sines, G = 1 / sqrt(8 pi r s (the same sum)).
 */
double pulse_free_space(const struct pulse *pulse, const double offset[AXES])
{
    double r2 = offset[X] * offset[X] + offset[Y] * offset[Y] + offset[Z] * offset[Z];
    const double spreading = 1 / (COURANT_SQUARED * 4 * M_PI);
    if (r2 < 1)
        return pulse->is_planar ? 1 : spreading;
    double n2[AXES], n4 = 0, cosine[AXES], curvature = 0;
    for (int axis = 0; axis < AXES; axis++) {
        n2[axis] = offset[axis] * offset[axis] / r2;
        n4 += n2[axis] * n2[axis];
    }
    const double k2 = (2 - 2 * cos(pulse->omega)) / COURANT_SQUARED;
    const double s2 = k2 * (1 - k2 * n4 / 4);
    for (int axis = 0; axis < AXES; axis++)
        cosine[axis] = sqrt(1 - s2 * n2[axis]);
    for (int axis = 0; axis < AXES; axis++)
        curvature += n2[axis] * cosine[(axis + 1) % AXES] * cosine[(axis + 2) % AXES];
    if (pulse->is_planar)
        return 1 / (COURANT_SQUARED * sqrt(8 * M_PI * sqrt(r2 * s2) * curvature));
    return spreading / sqrt(r2 * curvature);
}

/* The group delay grows by k^2 (sum of n_i^4 - 1/3) / 8. */
double pulse_slowness(const struct grid *grid, double x, double y)
{
    const double k = (1 + 2 * PULSE_RELATIVE_WIDTH) * sqrt(3) * grid->omega;
    double r2 = x * x + y * y;
    double n4 = r2 > 0 ? (x * x * x * x + y * y * y * y) / (r2 * r2) : 1;
    return sqrt(3) * (1 + k * k * (n4 - 1.0 / 3) / 8);
}
