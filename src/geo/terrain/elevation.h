/*
 * Opens a scene's elevation files as a mosaic. Of a folder or an archive, it keeps the rasters that
 * hold elevations. Their pixels are read by resample.h.
 */
#ifndef SRC_GEO_TERRAIN_ELEVATION_H
#define SRC_GEO_TERRAIN_ELEVATION_H

#include "src/geo/terrain/elevation_file.h"
#include "src/util/notes.h"

struct elevation_system {
    void *crs, *from_geographic;
};

/* Where the files of a mosaic overlap, the earlier one takes precedence. */
typedef struct {
    struct elevation_file *items;
    size_t count, capacity;
    const struct terrain_spec *spec;
    void *given_crs; /* the scene's, or NULL */
    raster_list rasters;
    LIST(struct elevation_system) systems;
} elevation_set;

/* Opens the scene's files. The set needs elevation_close() even after a failure. */
bool elevation_open(elevation_set *set, const struct terrain_spec *spec, struct notes *notes,
                    struct error *error);
void elevation_close(elevation_set *set);

/* If the set starts with a folder, this moves its tile under `place` to the front. */
void elevation_start_at(elevation_set *set, struct place place);

/*
 * Drops the tiles of folders that an area in the system `crs` does not touch, which may leave none,
 * and puts the finest of the rest first. Call it before any pixels are read.
 */
bool elevation_narrow(elevation_set *set, const struct rectangle *area, void *crs,
                      struct notes *notes, struct error *error);

/* Closes a file that has been read, unless the set is so small that all may stay open. */
void elevation_release(const elevation_set *set, struct elevation_file *file);

/* Tells whether a file covers `place`, which is geographic or in the first file's coordinates. */
bool elevation_covers(const elevation_set *set, struct place place);

#endif
