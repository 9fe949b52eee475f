/*
 * The frame: the plane, in metres, in which a scene is simulated and its map is written.
 *
 * It is the terrain's own projection where that is true to scale, otherwise UTM (or the polar
 * stereographic system) around the scene, and plain local metres where nothing is georeferenced.
 */
#ifndef SRC_GEO_TERRAIN_FRAME_H
#define SRC_GEO_TERRAIN_FRAME_H

#include "src/scene/sites.h"
#include "src/util/gdal/geodata.h"

/* Coordinate systems and transformations are GDAL's handles. */
struct frame {
    void *crs; /* NULL for local metres, and then so are the rest */
    void *from_geographic, *to_geographic;
    void *from_terrain;    /* transforms the scene's x and y, if the terrain is projected */
    double terrain_unit_m; /* the unit of that projection */
    double origin[2];      /* is added to the scene's x and y otherwise */
};

/*
 * Chooses a frame around `anchor`, and returns false if there is none. `terrain_crs` may be NULL.
 */
bool frame_init(struct frame *frame, void *terrain_crs, struct place anchor);
void frame_free(struct frame *frame);

/* Converts a place of the scene to the frame. Returns false if it cannot be transformed. */
bool frame_locate(const struct frame *frame, struct place place, double point_m[2]);

/* Converts a point to latitude and longitude. In a local frame, it returns the point itself. */
struct place frame_place(const struct frame *frame, const double point_m[2]);

const char *frame_name(const struct frame *frame);

/* Returns the grid bearing of true north, in radians clockwise. It is 0 in a local frame. */
double frame_north(const struct frame *frame, const double point_m[2]);

#endif
