#include "src/radio/stretch_error.h"

#include <math.h>

/* The rule of thumb from exact two-dimensional solutions over steep profiles. */
static const double db_per_slope = 6, most_db = 11;

static const double warning_db = 4;

enum { SAMPLES = 96, MOST_PATHS = 1000 };

struct slope_sum {
    double squares, count;
};

/* The slope at a point, in the direction away from the transmitter. */
static void add_slope(struct slope_sum *sum, const struct world *world, const double *from_m,
                      double x_m, double y_m)
{
    const struct relief *relief = &world->relief;
    double range_m = hypot(x_m - from_m[X], y_m - from_m[Y]);
    if (range_m == 0 || relief_flags(relief, x_m, y_m) & RELIEF_UNKNOWN)
        return;
    double dx_m = (x_m - from_m[X]) / range_m * relief->spacing_m;
    double dy_m = (y_m - from_m[Y]) / range_m * relief->spacing_m;
    double rise_m = relief_height(relief, x_m + dx_m, y_m + dy_m) -
                    relief_height(relief, x_m - dx_m, y_m - dy_m);
    sum->squares += pow(rise_m / (2 * relief->spacing_m), 2);
    sum->count++;
}

/* Along the paths to the whole map, or without a map along those to the receivers. */
static double rms_slope(const struct world *world, const double *from_m)
{
    const struct radio_scene *scene = world->scene;
    struct slope_sum sum = {0};
    for (int i = 0; scene->has_map && i < SAMPLES; i++)
        for (int j = 0; j < SAMPLES; j++)
            add_slope(&sum, world, from_m,
                      world->area.from[X] + world_size_m(world, X) * (i + 0.5) / SAMPLES,
                      world->area.from[Y] + world_size_m(world, Y) * (j + 0.5) / SAMPLES);
    const size_t stride = scene->receivers.count / MOST_PATHS + 1;
    for (size_t i = 0; !scene->has_map && i < scene->receivers.count; i += stride) {
        const double *to_m = world->receivers[i].at_m;
        for (int j = 1; world->receivers[i].in_area && j <= SAMPLES; j++)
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

double stretch_error_report(const struct world *world, const struct grid *grid, struct notes *notes)
{
    const struct radio_scene *scene = world->scene;
    double slope = 0;
    for (size_t i = 0; scene->terrain.kind == TERRAIN_FILES && i < scene->transmitters.count; i++)
        slope = fmax(slope, rms_slope(world, world->transmitters[i].at_m));
    double error_db = grid->stretch > 1 ? fmin(db_per_slope * grid->stretch * slope, most_db) : 0;
    note_fact(notes, "Estimated error", "%.1f dB RMS from the stretch, on slopes of %.0f%% RMS",
              error_db, 100 * slope);
    if (error_db > warning_db) {
        double stretch = fmax(warning_db / (db_per_slope * slope), 1);
        double cell_m = stretch * stretch * world->wavelength_m / CELLS_PER_WAVELENGTH;
        note_warning(notes,
                     "the stretch is expected to cause an error of %.1f dB on these slopes; "
                     "'cell: %g m' would bring it under %.0f dB",
                     error_db, round_down_to_two_digits(cell_m), warning_db);
    }
    return error_db;
}
