/* The points of a KML, KMZ, GPX or GeoJSON file, as the rows of a table. */
#ifndef SRC_UTIL_GDAL_POINTS_H
#define SRC_UTIL_GDAL_POINTS_H

#include "src/util/input/columns.h"
#include "src/util/input/file.h"

/* By its name. */
static inline bool points_are_in(const char *path)
{
    return path_ends_with(path, ".kml") || path_ends_with(path, ".kmz") ||
           path_ends_with(path, ".gpx") || path_ends_with(path, ".geojson") ||
           path_ends_with(path, ".json");
}

/* Whether it is a GPX file with a track or a route, which then stands for the file. */
bool points_form_track(const char *path);

/*
 * As table_read(). A row has lat, lon, and the attributes that are columns of these kinds. Without
 * a height or altitude among those, the point's own third coordinate counts, as the format defines
 * it. That of GPX does not: a satellite fix is too rough.
 */
bool points_read(const char *path, const struct column_kind *kinds,
                 void (*take)(void *context, const struct node *row), void *context,
                 struct error *error);

#endif
