/* One raster of a mosaic: what it holds, where it lies, and how its numbers become elevations. */
#ifndef SRC_GEO_TERRAIN_ELEVATION_FILE_H
#define SRC_GEO_TERRAIN_ELEVATION_FILE_H

#include "src/geo/terrain/contents.h"
#include "src/geo/terrain/vertical.h"
#include "src/scene/radio_scene.h"

struct elevation_file {
    const char *path;
    const struct raster_file *raster;
    size_t source; /* which of the scene's paths led to it */
    void *dataset; /* NULL while it is closed */
    struct contents contents;
    struct vertical vertical;
    void *crs; /* horizontal only; NULL for local metres */
    void *from_geographic;
    size_t system; /* files with the same number share the two above */
    bool in_degrees, is_crs_assumed;
    bool is_unopened; /* all that is known of it comes from its name */
    int size[2];
    double to_world[6], to_pixel[6];
    double scale_m, offset_m; /* from a stored number to an elevation */
    double pixel_m;           /* the shorter side of a pixel */
};

/* Opens the file's dataset unless it is open. After a failure, geodata_failure() says why. */
bool elevation_file_open(struct elevation_file *file);
void elevation_file_close(struct elevation_file *file);

/*
 * Fills in an open file, but for `from_geographic` and `system`. The caller owns its new `crs`.
 * `given_crs` is the scene's, or NULL. Of an unusable file, only the contents are set.
 */
void elevation_file_describe(struct elevation_file *file, const struct terrain_spec *spec,
                             void *given_crs);

/* Does the same for an SRTM tile, roughly and from its name alone. Returns false for any other. */
bool elevation_file_describe_by_name(struct elevation_file *file);

/* Returns a file's corner in its own coordinates. `column` and `row` are each 0 or 1. */
struct place elevation_corner(const struct elevation_file *file, int column, int row);

#endif
