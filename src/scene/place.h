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

    /*
     * These are the units that x and y were written in, and have been converted from to metres. A
     * bare number has 0, and is in the unit of the terrain's system.
     */
    double unit_m[2];
};

struct place place_read(const struct node *map, struct error *error);

/* Reads a row with PLACE_COLUMNS. If it has its place twice, the latitude and longitude count. */
struct place place_read_row(const struct node *row, struct error *error);

/* Returns the place of a list that starts with x and y, which have been read as `metres`. */
struct place place_of_list(const struct node *list, const double metres[2]);

/* Reads a place on a terrain profile, which has `x` alone. */
struct place place_read_on_profile(const struct node *map, struct error *error);

/* Returns the place with x and y in the unit of a projected system, which is `unit_m` long. */
struct place place_in_unit(struct place place, double unit_m);

/*
 * These are the columns for position and antenna height that tables share. `owner` lists the words
 * by which a heading may say whose they are.
 */
/* clang-format off */
#define PLACE_COLUMNS(owner) \
    {"lat", CELL_DEGREES, "latitude gps_lat gps_latitude", .overridden_by = "x", \
     .synonyms = "latitude lat", .qualifiers = "gps dec " owner}, \
    {"lon", CELL_DEGREES, "longitude lng long gps_lon gps_longitude", .overridden_by = "x", \
     .synonyms = "longitude lon long lng", .qualifiers = "gps dec " owner}, \
    {"x", CELL_NUMBER, "easting", .overridden_by = "lat"}, \
    {"y", CELL_NUMBER, "northing", .overridden_by = "lat"}, \
    {"lat_lon", .overridden_by = "lat x", .qualifiers = "gps coordinates " owner, \
     .synonyms = "lat_lon lat_long lat_lng latitude_longitude coordinates coordinate coords wkt " \
                 "geometry gps locator qth_locator maidenhead maidenhead_locator grid_locator " \
                 "grid_square qra position grid loc location qth"}, \
    {"lon_lat", .overridden_by = "lat x", .qualifiers = "gps coordinates " owner, \
     .synonyms = "lon_lat long_lat lng_lat longitude_latitude"}
#define LENGTH_UNITS "m meters metres ft feet"
#define HEIGHT_COLUMN(owner, other_synonyms) \
    {"height", CELL_NUMBER, "antenna_height ant_height mast_height agl height_agl antenna_height_agl " \
                            "height_above_ground", \
     .synonyms = "height ht hgt hagl rcagl agl mast_height tower_height " other_synonyms, \
     .units = LENGTH_UNITS, \
     .qualifiers = "antenna ant aerial agl above_ground above_ground_level " owner}
/* clang-format on */

#endif
