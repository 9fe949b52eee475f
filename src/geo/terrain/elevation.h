/*
 * Opens a scene's elevation files as a mosaic, and finds the coordinate system, extent and units of
 * each. Their pixels are read by resample.h.
 */
#ifndef SRC_GEO_TERRAIN_ELEVATION_H
#define SRC_GEO_TERRAIN_ELEVATION_H

#include "src/scene/radio_scene.h"
#include "src/util/notes.h"

struct elevation_file {
    const char *path;
    void *dataset;
    void *crs; /* horizontal only; NULL for local metres */
    void *from_geographic;
    bool in_degrees;
    int size[2];
    double to_world[6], to_pixel[6];
    double scale_m, offset_m; /* from a stored number to an elevation */
    double pixel_m;           /* the shorter side of a pixel */
};

/* Where the files of a mosaic overlap, the earlier one takes precedence. */
typedef LIST(struct elevation_file) elevation_set;

/* Opens the scene's files. The set needs elevation_close() even after a failure. */
bool elevation_open(elevation_set *set, const struct terrain_spec *spec, struct notes *notes,
                    struct error *error);
void elevation_close(elevation_set *set);

/* Tells whether a file covers `place`, which is geographic or in the first file's coordinates. */
bool elevation_covers(const elevation_set *set, struct place place);

/* Returns a file's corner in its own coordinates. `column` and `row` are each 0 or 1. */
struct place elevation_corner(const struct elevation_file *file, int column, int row);

#endif
