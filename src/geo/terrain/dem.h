/*
 * The DEM (digital elevation model): the ground of a scene's area, on a square grid in its frame.
 *
 * Its spacing follows the files' resolution, not the solver's cells, and its size is bounded. Every
 * rank has the same DEM, so the ground under a cell does not depend on the domain decomposition.
 */
#ifndef SRC_GEO_TERRAIN_DEM_H
#define SRC_GEO_TERRAIN_DEM_H

#include "src/util/rectangle.h"

#include <stddef.h>
#include <stdint.h>

enum dem_flag {
    DEM_SEA = 1,
    DEM_FILLED = 2,  /* the files have a void here, or end before it */
    DEM_OUTSIDE = 4, /* the files end before this node */
    DEM_UNKNOWN = 8, /* outside, or so deep in a void that the filled ground means nothing */
};

struct dem {
    double origin_m[2], spacing_m; /* node (0, 0) is the south-west one */
    int size[2];
    float *heights_m; /* [y][x] */
    uint8_t *flags;
};

/* These two allocate a DEM with all heights and flags zero. A single row applies at every y. */
struct dem dem_make(const struct rectangle *area, double spacing_m);
struct dem dem_make_row(double from_m, double to_m, double spacing_m);
struct dem dem_flat(double height_m);
void dem_free(struct dem *dem);

static inline size_t dem_nodes(const struct dem *dem)
{
    return (size_t)dem->size[0] * (size_t)dem->size[1];
}

/*
 * These return the bicubic height and the nearest node's flags. Beyond the grid, its edge extends.
 */
double dem_height(const struct dem *dem, double x_m, double y_m);
unsigned dem_flags(const struct dem *dem, double x_m, double y_m);

/* Returns the bilinear height, which is much cheaper, and good enough for a picture. */
double dem_bilinear_height(const struct dem *dem, double x_m, double y_m);

/*
 * Gives the Catmull-Rom weights of four nodes, at `fraction` of the way from the second to the
 * third.
 */
void cubic_weights(double fraction, double weights[4]);

#endif
