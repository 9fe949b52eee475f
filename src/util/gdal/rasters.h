/*
 * Finds the rasters behind a path that the user named: a file, a folder, a zip or tar archive, or a
 * gzipped file, also one inside another. Nothing is unpacked to disk.
 */
#ifndef SRC_UTIL_GDAL_RASTERS_H
#define SRC_UTIL_GDAL_RASTERS_H

#include "src/util/input/file.h"
#include "src/util/rectangle.h"

struct raster_file {
    char *path;        /* for messages, as in "tiles.zip/north.tif" */
    char *name;        /* for GDAL */
    bool is_member;    /* it was found in a folder or an archive, so it may be anything */
    bool is_in_folder; /* the user named a folder */
};

typedef LIST(struct raster_file) raster_list;

/*
 * Appends the files behind `path` that may be rasters, without opening them. Those of a folder come
 * in the order of their names, and those of an archive in its own. Returns why that failed, or NULL
 * if at least one was added.
 */
const char *rasters_list(raster_list *list, const char *path);
void rasters_free(raster_list *list);

/* Returns GDAL's dataset, or NULL, and then geodata_failure() says why. */
void *raster_open(const struct raster_file *file);

/* Tells whether a file's extension is that of a raster, so that a failure to open it is news. */
bool raster_is_expected(const struct raster_file *file);

/*
 * Returns the bounds of an area in another coordinate system, which are empty if it has no place
 * there. If either system is NULL, they are the area itself.
 */
struct rectangle raster_bounds_of(const struct rectangle *area, void *area_crs, void *raster_crs);

/* Returns the bounds of a raster and of two more pixels all round. */
struct rectangle raster_reach(const double to_world[6], const int size[2]);

/*
 * Tells whether a raster comes within two pixels of `bounds`, which are in its own system.
 * Longitudes may differ by a whole turn.
 */
bool raster_touches(const double to_world[6], const int size[2], bool in_degrees,
                    const struct rectangle *bounds);

#endif
