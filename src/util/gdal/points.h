/*
 * Reads the points of any vector file, or the cells of a spreadsheet, as the rows of a table, so
 * that sites and tracks may come from those as well as from CSV.
 */
#ifndef SRC_UTIL_GDAL_POINTS_H
#define SRC_UTIL_GDAL_POINTS_H

#include "src/util/input/columns.h"
#include "src/util/input/file.h"

/* These are the keys of the columns that say where a row is. */
#define POINT_KEYS "lat", "lon", "x", "y", "lat_lon", "lon_lat"

struct point_file {
    const char *path;
    const char *layer;       /* the only layer or sheet to read; may be NULL */
    const char *usual_layer; /* the one to prefer otherwise, if it is there; may be NULL */
    bool is_track;           /* its lines are read instead, if they have more points */

    /* Reading sets these, and `is_map` before the first row. */
    bool is_map; /* it holds shapes, and is no spreadsheet */
    bool has_lines;
};

/* Tells whether GDAL takes a file for shapes or for a spreadsheet. Plain tables are neither. */
bool points_recognize(const char *path);

/* Tells whether this is a GPX file with a track or a route. Only that is then read from it. */
bool points_form_track(const char *path);

/*
 * Passes each point to the reader, as table_visit() does. A row has lat and lon in WGS 84, or x and
 * y if the file has no coordinate system, and the attributes that are known columns. The points of
 * a line also have its number as `segment`. Without a height or altitude among the attributes, the
 * third coordinate counts, as the format defines it. That of GPX is ignored, because a satellite
 * fix is too rough.
 */
bool points_read(struct point_file *file, const struct row_visitor *rows);

#endif
