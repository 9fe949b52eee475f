/*
 * The error is taken as proportional to the stretch times the RMS slope along the paths, up to a
 * cap. The slope is sampled from the DEM. docs/method.md gives the rule.
 */
#include "src/solvers/lattice/stretch_error.h"

#include <math.h>

/* This rule of thumb comes from exact two-dimensional solutions over steep profiles. */
static const double db_per_slope = 6, max_error_db = 11;

enum { SAMPLES = 96, MAX_PATHS = 1000, MAX_TRANSMITTERS = 32 };

struct slope_sum {
    double squares, count;
};

/* Adds the slope at a point, in the direction away from the transmitter. */
static void add_slope(struct slope_sum *sum, const struct world *world, const double *from_m,
                      double x_m, double y_m)
{
    const struct dem *dem = &world->dem;
    double range_m = hypot(x_m - from_m[X], y_m - from_m[Y]);
    if (range_m == 0 || dem_flags(dem, x_m, y_m) & DEM_UNKNOWN)
        return;
    double dx_m = (x_m - from_m[X]) / range_m * dem->spacing_m;
    double dy_m = (y_m - from_m[Y]) / range_m * dem->spacing_m;
    double rise_m =
        dem_height(dem, x_m + dx_m, y_m + dy_m) - dem_height(dem, x_m - dx_m, y_m - dy_m);
    sum->squares += pow(rise_m / (2 * dem->spacing_m), 2);
    sum->count++;
}

/* Samples the paths to the whole map, or without a map the paths to the receivers. */
static double rms_slope(const struct world *world, const double *from_m)
{
    const struct radio_scene *scene = world->scene;
    struct slope_sum sum = {0};
    for (int i = 0; scene->has_map && i < SAMPLES; i++)
        for (int j = 0; j < SAMPLES; j++)
            add_slope(&sum, world, from_m,
                      world->area.from[X] + world_size_m(world, X) * (i + 0.5) / SAMPLES,
                      world->area.from[Y] + world_size_m(world, Y) * (j + 0.5) / SAMPLES);
    const struct station *ends = scene->has_link_matrix ? world->transmitters : world->receivers;
    const size_t count =
        scene->has_link_matrix ? world_station_count(world) : world->receiver_count;
    for (size_t i = 0; !scene->has_map && i < count; i += count / MAX_PATHS + 1) {
        const double *to_m = ends[i].at_m;
        for (int j = 1; ends[i].in_area && j <= SAMPLES; j++)
            add_slope(&sum, world, from_m, from_m[X] + (to_m[X] - from_m[X]) * j / SAMPLES,
                      from_m[Y] + (to_m[Y] - from_m[Y]) * j / SAMPLES);
    }
    return sqrt(sum.squares / fmax(sum.count, 1));
}

static double round_down_to_two_digits(double value)
{
    double unit = pow(10, floor(log10(value)) - 1);
    return floor(value / unit) * unit;
}

double stretch_slope(const struct world *world)
{
    double slope = 0;
    for (size_t i = 0;
         terrain_has_elevations(&world->scene->terrain) && i < world->transmitter_count;
         i += world->transmitter_count / MAX_TRANSMITTERS + 1)
        slope = fmax(slope, rms_slope(world, world->transmitters[i].at_m));
    return slope;
}

double stretch_error_db(double stretch, double slope)
{
    return stretch > 1 ? fmin(db_per_slope * stretch * slope, max_error_db) : 0;
}

void stretch_error_report(const struct world *world, const struct grid *grid, struct notes *notes)
{
    const double slope = stretch_slope(world), error_db = stretch_error_db(grid->stretch, slope);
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
