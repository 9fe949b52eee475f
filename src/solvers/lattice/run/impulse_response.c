/*
 * The field is demodulated with a Gaussian filter, which gives the power of its envelope. The delay
 * spread is the second central moment of that power, less the variance that a single path would
 * have from the pulse's width and the grid's dispersion.
 */
#include "src/solvers/lattice/run/impulse_response.h"

#include "src/solvers/lattice/run/pulse.h"

#include <complex.h>
#include <stdlib.h>

/* The profile has a sample every so many steps. */
enum { STRIDE = 4 };

/* This is the width of the filter that removes the carrier, in radians of the carrier. */
static const double filter_radians = 1.8;

/*
 * Relative to the peak power, these are the weakest sample that counts towards the spread, as in
 * ITU-R P.1407, and the weakest that is written out.
 */
static const double spread_cutoff = 1e-3, output_cutoff = 1e-6;

static double envelope_power(const float *field, size_t steps, size_t middle, double omega)
{
    const double width = filter_radians / omega;
    double complex sum = 0;
    for (size_t step = (size_t)fmax((double)middle - 4 * width, 0);
         step < steps && (double)step <= (double)middle + 4 * width; step++) {
        const double age = (double)step - (double)middle;
        sum += field[step] * cexp(-age * age / (2 * width * width) - I * omega * age);
    }
    return pow(2 * cabs(sum) / (width * sqrt(2 * M_PI)), 2);
}

/*
 * Returns the variance in time of a single path's power, in steps squared. It is that of the
 * filtered pulse plus the grid's dispersion, by which the delay grows as k^2 (sum of n_i^4 - 1/3) /
 * 8.
 */
static double single_path_variance(const struct grid *grid, double width, const double from_m[AXES],
                                   const double to_m[AXES])
{
    double squares = 0, fourths = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const double cells = (to_m[axis] - from_m[axis]) / grid->cell_m[axis];
        squares += cells * cells;
        fourths += pow(cells, 4);
    }
    const double k2 = 3 * grid->omega * grid->omega, band = 1 / (M_SQRT2 * width * grid->omega);
    const double dispersion =
        sqrt(3 * squares) * k2 * (fourths / (squares * squares) - 1.0 / 3) / 4 * band;
    return width * width / 2 + dispersion * dispersion;
}

struct echo impulse_response_extract(const float *field, size_t steps, const struct grid *grid,
                                     const double from_m[AXES], const double to_m[AXES])
{
    const size_t count = steps / STRIDE;
    double *power = allocate(count, sizeof *power), peak = 0, moments[3] = {0};
    for (size_t i = 0; i < count; i++) {
        power[i] = envelope_power(field, steps, i * STRIDE, grid->omega);
        peak = fmax(peak, power[i]);
    }
    size_t first = count, last = 0;
    for (size_t i = 0; i < count; i++) {
        for (int order = 0; order < 3 && power[i] > spread_cutoff * peak; order++)
            moments[order] += power[i] * pow((double)i * STRIDE, order);
        first = power[i] > output_cutoff * peak && i < first ? i : first;
        last = power[i] > output_cutoff * peak ? i : last;
    }
    struct echo echo = {0};
    if (first < count) {
        const double pulse_width = pulse_width_steps(&(struct pulse){.omega = grid->omega});
        const double width = hypot(pulse_width, filter_radians / grid->omega);
        const double step_ns = 1e9 * grid->cell_m[X] / (sqrt(3) * LIGHT_M_S),
                     single_path = single_path_variance(grid, width, from_m, to_m);
        const double variance = moments[2] / moments[0] - pow(moments[1] / moments[0], 2);
        echo = (struct echo){((double)first * STRIDE - (pulse_steps(grid) - 1) / 2.0 + 1) * step_ns,
                             STRIDE * step_ns,
                             allocate(last + 1 - first, sizeof *echo.gain_db),
                             last + 1 - first,
                             sqrt(fmax(variance - single_path, 0)) * step_ns,
                             sqrt(single_path) * step_ns};
        for (size_t i = 0; i < echo.count; i++)
            echo.gain_db[i] =
                (float)(10 * log10(fmax(power[first + i], 1e-3 * output_cutoff * peak) *
                                   pow(width / pulse_width, 2)));
    }
    free(power);
    return echo;
}
