/* Reads a place from a map of keys or a row of a table, and rejects a mix of coordinate kinds. */
#include "src/scene/place.h"

#include "src/util/input/degrees.h"
#include "src/util/input/values.h"

static const struct quantity coordinate = {UNIT_LENGTH, -1e8, 1e8};

struct place place_read(const struct node *map, struct error *error)
{
    bool geographic = node_get(map, "lat") || node_get(map, "lon");
    if (geographic == (node_get(map, "x") || node_get(map, "y")))
        error_at(error, map->origin, "a place needs either lat and lon, or x and y");
    if (!geographic)
        return (struct place){false,
                              value_number(value_require(map, "x", error), coordinate, 0, error),
                              value_number(value_require(map, "y", error), coordinate, 0, error)};

    struct place place = {.is_geographic = true};
    place.y = value_degrees(value_require(map, "lat", error), LATITUDE, error);
    place.x = value_degrees(value_require(map, "lon", error), LONGITUDE, error);
    return place;
}

struct place place_read_on_profile(const struct node *map, struct error *error)
{
    if (node_get(map, "lat") || node_get(map, "lon") ||
        value_number(node_get(map, "y"), coordinate, 0, error) != 0)
        error_at(error, map->origin, "a place on a profile has x alone: its distance along it");
    return (struct place){false, value_number(value_require(map, "x", error), coordinate, 0, error),
                          0};
}
