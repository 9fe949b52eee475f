/*
 * The raster of a map, in the world's coordinate frame. Pixels are square, and are stored by rows
 * from the north, as in a GeoTIFF.
 */
#ifndef SRC_SOLVERS_PIXELS_H
#define SRC_SOLVERS_PIXELS_H

#include "base/grid.h"

#include <math.h>

struct pixels {
    double west_m, north_m, size_m;
    int width, height; /* both 0 without a map */
};

/* Returns how many pixels or cells it takes to cover a length. */
static inline int pixels_across(double length_m, double size_m)
{
    return (int)fmin(fmax(ceil(length_m / size_m - 1e-6), 1), INT32_MAX);
}

static inline size_t pixels_count(const struct pixels *pixels)
{
    return (size_t)pixels->width * (size_t)pixels->height;
}

/* Gives the coordinates of a pixel's centre. */
static inline void pixels_point(const struct pixels *pixels, size_t pixel, double point_m[2])
{
    const size_t row = pixel / (size_t)pixels->width, column = pixel % (size_t)pixels->width;
    point_m[X] = pixels->west_m + ((double)column + 0.5) * pixels->size_m;
    point_m[Y] = pixels->north_m - ((double)row + 0.5) * pixels->size_m;
}

/* Gives the fractional column and row of a point. Pixel centres are at whole numbers. */
static inline void pixels_locate(const struct pixels *pixels, const double point_m[2], double at[2])
{
    at[X] = (point_m[X] - pixels->west_m) / pixels->size_m - 0.5;
    at[Y] = (pixels->north_m - point_m[Y]) / pixels->size_m - 0.5;
}

#endif
