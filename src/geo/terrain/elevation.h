/* Elevation files: opening them, and learning where they lie and what their numbers mean. */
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
    double pixel_m;           /* the shorter side */
};

/* A mosaic. Where files overlap, the earlier one counts. */
typedef LIST(struct elevation_file) elevation_set;

/* The set needs elevation_close() even after a failure. */
bool elevation_open(elevation_set *set, const struct terrain_spec *spec, struct notes *notes,
                    struct error *error);
void elevation_close(elevation_set *set);

/* `place` is geographic, or in the first file's own coordinates. */
bool elevation_covers(const elevation_set *set, struct place place);

/* The corner at (column, row) of a file, each 0 or 1, in the file's own coordinates. */
struct place elevation_corner(const struct elevation_file *file, int column, int row);

#endif
