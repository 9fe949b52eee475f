/*
 * The relief: the ground of a scene's area, on a square raster in its frame.
 *
 * The raster follows the files' resolution, not the wave's grid, and is bounded in size. Every rank
 * has the same one, so the ground under a cell does not depend on how the grid is split.
 */
#ifndef SRC_TERRAIN_RELIEF_H
#define SRC_TERRAIN_RELIEF_H

#include "src/support/rectangle.h"

#include <stddef.h>
#include <stdint.h>

enum relief_flag {
    RELIEF_SEA = 1,
    RELIEF_FILLED = 2,  /* the files have a void here, or end before it */
    RELIEF_OUTSIDE = 4, /* they end before it */
    RELIEF_UNKNOWN = 8, /* outside, or so deep in a void that the filled ground means nothing */
};

struct relief {
    double origin_m[2], spacing_m; /* node (0, 0) is the south-west one */
    int size[2];
    float *heights_m; /* [y][x] */
    uint8_t *flags;
};

/* All heights and flags are zero. */
struct relief relief_make(const struct rectangle *area, double spacing_m);
struct relief relief_make_row(double from_m, double to_m, double spacing_m); /* the same at any y */
struct relief relief_flat(double height_m);
void relief_free(struct relief *relief);

static inline size_t relief_nodes(const struct relief *relief)
{
    return (size_t)relief->size[0] * (size_t)relief->size[1];
}

/* Smooth between the nodes. Beyond the raster, both functions go on with its edge. */
double relief_height(const struct relief *relief, double x_m, double y_m);
unsigned relief_flags(const struct relief *relief, double x_m, double y_m);

/* The Catmull-Rom weights of four nodes, at `fraction` of the way from the second to the third. */
void cubic_weights(double fraction, double weights[4]);

#endif
