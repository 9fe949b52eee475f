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

/* Systems and transformations are GDAL's handles, which only this folder looks into. */
struct frame {
    void *crs; /* NULL for local metres, and then so are the rest */
    void *from_geographic, *to_geographic;
    void *from_terrain; /* for x and y, where the terrain is projected */
    double origin[2];   /* for x and y, where it is not */
};

/* `terrain_crs` may be NULL. Returns false if no frame can be put around `anchor`. */
bool frame_init(struct frame *frame, void *terrain_crs, struct place anchor);
void frame_free(struct frame *frame);

bool frame_locate(const struct frame *frame, struct place place, double point_m[2]);

/* Latitude and longitude, or the point itself in a local frame. */
struct place frame_place(const struct frame *frame, const double point_m[2]);

const char *frame_name(const struct frame *frame);

/* The bearing of true north on the map, in radians clockwise. 0 in a local frame. */
double frame_north(const struct frame *frame, const double point_m[2]);

#endif
