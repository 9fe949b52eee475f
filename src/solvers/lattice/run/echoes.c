#include "src/solvers/lattice/run/echoes.h"

#include "src/solvers/lattice/run/pulse.h"

#include <complex.h>
#include <stdlib.h>

/*
 * Steps between two samples; and in radians of the carrier, the width of the filter that removes
 * it.
 */
enum { STRIDE = 4 };
static const double filter_radians = 1.8;

/*
 * Below the strongest echo: what counts towards the spread, as in ITU-R P.1407, and what is listed.
 */
static const double counted_share = 1e-3, listed_share = 1e-6;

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
 * In steps squared: the variance in time of a lone echo's power. To that of the filtered pulse, the
 * grid adds its dispersion, by which the delay grows as k^2 (sum of n_i^4 - 1/3) / 8.
 */
static double own_variance(const struct grid *grid, double width, const double from_m[AXES],
                           const double to_m[AXES])
{
    double squares = 0, fourths = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const double cells = (to_m[axis] - from_m[axis]) / grid->cell_m[axis];
        squares += cells * cells;
        fourths += pow(cells, 4);
    }
    const double k2 = 3 * grid->omega * grid->omega, band = 1 / (M_SQRT2 * width * grid->omega);
    const double smear =
        sqrt(3 * squares) * k2 * (fourths / (squares * squares) - 1.0 / 3) / 4 * band;
    return width * width / 2 + smear * smear;
}

struct echo echo_from(const float *field, size_t steps, const struct grid *grid,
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
        for (int order = 0; order < 3 && power[i] > counted_share * peak; order++)
            moments[order] += power[i] * pow((double)i * STRIDE, order);
        first = power[i] > listed_share * peak && i < first ? i : first;
        last = power[i] > listed_share * peak ? i : last;
    }
    struct echo echo = {0};
    if (first < count) {
        const double pulse_width = pulse_width_steps(&(struct pulse){.omega = grid->omega});
        const double width = hypot(pulse_width, filter_radians / grid->omega);
        const double step_ns = 1e9 * grid->cell_m[X] / (sqrt(3) * LIGHT_M_S),
                     own = own_variance(grid, width, from_m, to_m);
        const double variance = moments[2] / moments[0] - pow(moments[1] / moments[0], 2);
        echo = (struct echo){((double)first * STRIDE - (pulse_steps(grid) - 1) / 2.0 + 1) * step_ns,
                             STRIDE * step_ns,
                             allocate(last + 1 - first, sizeof *echo.gain_db),
                             last + 1 - first,
                             sqrt(fmax(variance - own, 0)) * step_ns,
                             sqrt(own) * step_ns};
        for (size_t i = 0; i < echo.count; i++)
            echo.gain_db[i] =
                (float)(10 * log10(fmax(power[first + i], 1e-3 * listed_share * peak) *
                                   pow(width / pulse_width, 2)));
    }
    free(power);
    return echo;
}
