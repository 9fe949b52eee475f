/*
 * Reads the points of a KML, KMZ, GPX or GeoJSON file as the rows of a table, so that sites and
 * tracks may come from a map as well as from CSV.
 */
#ifndef SRC_UTIL_GDAL_POINTS_H
#define SRC_UTIL_GDAL_POINTS_H

#include "src/util/input/columns.h"
#include "src/util/input/file.h"

/* Tells from a file's extension whether points_read() is the reader for it. */
static inline bool path_is_point_file(const char *path)
{
    return path_ends_with(path, ".kml") || path_ends_with(path, ".kmz") ||
           path_ends_with(path, ".gpx") || path_ends_with(path, ".geojson") ||
           path_ends_with(path, ".json");
}

/* Tells whether this is a GPX file with a track or a route. Only that is then read from it. */
bool points_form_track(const char *path);

/*
 * Calls `on_row` for each point, as table_read() does. A row has lat, lon, and the attributes that
 * are columns of these kinds. Without a height or altitude among those, the point's own third
 * coordinate counts, as the format defines it. That of GPX is ignored, because a satellite fix is
 * too rough.
 */
bool points_read(const char *path, const struct column_kind *kinds,
                 void (*on_row)(void *context, const struct node *row), void *context,
                 struct error *error);

#endif
