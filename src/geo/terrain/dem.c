/*
 * Allocates DEMs and interpolates them. The interpolation is bicubic, so that the ground has no
 * kinks at the nodes even where the solver's cells are much finer.
 */
#include "src/geo/terrain/dem.h"

#include "base/numbers.h"
#include "src/util/memory.h"

#include <math.h>
#include <stdlib.h>

/* The grid extends beyond the area, so that the cubic has all its neighbours at the area's edge. */
enum { BORDER_NODES = 2 };

struct dem dem_make(const struct rectangle *area, double spacing_m)
{
    struct dem dem = {.spacing_m = spacing_m};
    for (int axis = 0; axis < 2; axis++) {
        dem.origin_m[axis] = area->from[axis] - BORDER_NODES * spacing_m;
        dem.size[axis] =
            (int)ceil((area->to[axis] - area->from[axis]) / spacing_m) + 1 + 2 * BORDER_NODES;
    }
    dem.heights_m = allocate(dem_nodes(&dem), sizeof *dem.heights_m);
    dem.flags = allocate(dem_nodes(&dem), sizeof *dem.flags);
    return dem;
}

struct dem dem_make_row(double from_m, double to_m, double spacing_m)
{
    struct dem dem = dem_make(&(struct rectangle){{from_m, 0}, {to_m, 0}}, spacing_m);
    dem.size[1] = 1;
    return dem;
}

struct dem dem_flat(double height_m)
{
    struct dem dem = dem_make(&(struct rectangle){0}, 1);
    for (size_t i = 0; i < dem_nodes(&dem); i++)
        dem.heights_m[i] = (float)height_m;
    return dem;
}

void dem_free(struct dem *dem)
{
    free(dem->heights_m);
    free(dem->flags);
}

void cubic_weights(double fraction, double weights[4])
{
    const double t = fraction, u = 1 - fraction;
    weights[0] = -0.5 * t * u * u;
    weights[1] = u + t * u * (1 - 1.5 * t);
    weights[2] = t + t * u * (1 - 1.5 * u);
    weights[3] = -0.5 * t * t * u;
}

static double node_position(const struct dem *dem, int axis, double metres)
{
    double position = (metres - dem->origin_m[axis]) / dem->spacing_m;
    return position > 0 ? (position < dem->size[axis] - 1 ? position : dem->size[axis] - 1) : 0;
}

double dem_height(const struct dem *dem, double x_m, double y_m)
{
    const double x = node_position(dem, 0, x_m), y = node_position(dem, 1, y_m);
    double along_x[4], along_y[4];
    cubic_weights(x - (int)x, along_x);
    cubic_weights(y - (int)y, along_y);

    /* Summing differences keeps level ground exactly level. */
    const double base = dem->heights_m[(size_t)(int)y * dem->size[0] + (int)x];
    double rise = 0;
    for (int j = 0; j < 4; j++) {
        size_t row = (size_t)clamp_int((int)y + j - 1, 0, dem->size[1] - 1) * dem->size[0];
        for (int i = 0; i < 4; i++) {
            int column = clamp_int((int)x + i - 1, 0, dem->size[0] - 1);
            rise += along_x[i] * along_y[j] * (dem->heights_m[row + column] - base);
        }
    }
    return base + rise;
}

double dem_bilinear_height(const struct dem *dem, double x_m, double y_m)
{
    const double x = node_position(dem, 0, x_m), y = node_position(dem, 1, y_m);
    const int column = (int)x, row = (int)y, east = column + 1 < dem->size[0];
    const float *south = dem->heights_m + (size_t)row * dem->size[0] + column;
    const float *north = row + 1 < dem->size[1] ? south + dem->size[0] : south;
    const double low = south[0] + (x - column) * (south[east] - south[0]);
    const double high = north[0] + (x - column) * (north[east] - north[0]);
    return low + (y - row) * (high - low);
}

static size_t nearest_node(const struct dem *dem, int axis, double metres)
{
    return (size_t)((int)(2 * node_position(dem, axis, metres)) + 1) / 2;
}

unsigned dem_flags(const struct dem *dem, double x_m, double y_m)
{
    return dem->flags[nearest_node(dem, 1, y_m) * dem->size[0] + nearest_node(dem, 0, x_m)];
}
