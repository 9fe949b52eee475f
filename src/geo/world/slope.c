/* The slope is sampled from the DEM, for a few of the transmitters and a few of their paths. */
#include "src/geo/world/slope.h"

#include <math.h>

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

double world_rms_slope(const struct world *world)
{
    double slope = 0;
    for (size_t i = 0;
         terrain_has_elevations(&world->scene->terrain) && i < world->transmitter_count;
         i += world->transmitter_count / MAX_TRANSMITTERS + 1)
        slope = fmax(slope, rms_slope(world, world->transmitters[i].at_m));
    return slope;
}
