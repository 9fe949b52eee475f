/*
 * The error is taken as proportional to the stretch times the RMS slope along the paths, up to a
 * cap.  docs/method.md gives the rule.
 */
#include "src/solvers/lattice/stretch_error.h"

#include "src/geo/world/slope.h"

#include <math.h>

/* This rule of thumb comes from exact two-dimensional solutions over steep profiles. */
static const double db_per_slope = 6, max_error_db = 11;

static double round_down_to_two_digits(double value)
{
    double unit = pow(10, floor(log10(value)) - 1);
    return floor(value / unit) * unit;
}

double stretch_error_db(double stretch, double slope)
{
    return stretch > 1 ? fmin(db_per_slope * stretch * slope, max_error_db) : 0;
}

void stretch_error_report(const struct world *world, const struct grid *grid, struct notes *notes)
{
    const double slope = world_rms_slope(world), error_db = stretch_error_db(grid->stretch, slope);
    note_fact(notes, "Estimated error", "%.1f dB RMS from the stretch, on slopes of %.0f%% RMS",
              error_db, 100 * slope);
    if (world_is_built_up(world) && grid->stretch > 1)
        note_fact(
            notes, "Upright edges",
            "shadows behind them may be up to %.0f dB too bright, which that estimate leaves out",
            20 * log10(grid->stretch));
    if (error_db > STRETCH_WARNING_DB) {
        double stretch = fmax(STRETCH_WARNING_DB / (db_per_slope * slope), 1);
        double cell_m = stretch * stretch * world->wavelength_m / CELLS_PER_WAVELENGTH;
        note_warning(notes,
                     "the stretch is expected to cause an error of %.1f dB on these slopes; "
                     "'cell: %g m' would bring it under %.0f dB",
                     error_db, round_down_to_two_digits(cell_m), STRETCH_WARNING_DB);
    }
}
