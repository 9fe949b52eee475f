/*
 * A point on the map as the user wrote it: latitude and longitude, or x and y. It becomes metres
 * only when a frame is chosen (src/geo/terrain/frame.h).
 */
#ifndef SRC_SCENE_PLACE_H
#define SRC_SCENE_PLACE_H

#include "src/util/input/node.h"

struct place {
    bool is_geographic;
    double x, y; /* longitude and latitude, if geographic */
};

struct place place_read(const struct node *map, struct error *error);

/* Reads a place on a terrain profile, which has `x` alone. */
struct place place_read_on_profile(const struct node *map, struct error *error);

/* These are the columns for position and antenna height that site lists and tracks share. */
/* clang-format off */
#define PLACE_COLUMNS \
    {"lat", CELL_DEGREES, "latitude gps_lat gps_latitude", .overridden_by = "x"}, \
    {"lon", CELL_DEGREES, "longitude lng long gps_lon gps_longitude", .overridden_by = "x"}, \
    {"x", CELL_NUMBER, "easting", .overridden_by = "lat"}, \
    {"y", CELL_NUMBER, "northing", .overridden_by = "lat"}
#define HEIGHT_COLUMN \
    {"height", CELL_NUMBER, "antenna_height ant_height mast_height agl height_agl antenna_height_agl " \
                            "height_above_ground", .overridden_by = "altitude"}
/* clang-format on */

#endif
