/* Reads a place from a map of keys or a row of a table, and rejects a mix of coordinate kinds. */
#include "src/scene/place.h"

#include "src/util/input/degrees.h"
#include "src/util/input/values.h"

#include <math.h>

static const struct quantity coordinate = {UNIT_LENGTH, -1e8, 1e8};

static const double foot_m = 0.3048;

static double unit_m_of(const struct node *node)
{
    const char *unit = value_unit(node);
    return *unit ? number_from_text(path_printf("1%s", unit).text, UNIT_LENGTH) : 0;
}

static struct place read_degrees(const struct node *map, struct error *error)
{
    struct place place = {.is_geographic = true};
    place.y = value_degrees(value_require(map, "lat", error), LATITUDE, error);
    place.x = value_degrees(value_require(map, "lon", error), LONGITUDE, error);
    return place;
}

struct place place_read(const struct node *map, struct error *error)
{
    bool geographic = node_get(map, "lat") || node_get(map, "lon");
    if (geographic == (node_get(map, "x") || node_get(map, "y")))
        error_at(error, map->origin, "a place needs either lat and lon, or x and y");
    if (geographic)
        return read_degrees(map, error);
    const struct node *x = value_require(map, "x", error), *y = value_require(map, "y", error);
    struct place place = {.unit_m = {unit_m_of(x), unit_m_of(y)}};
    place.x = value_number(x, coordinate, 0, error);
    place.y = value_number(y, coordinate, 0, error);
    return place;
}

struct place place_read_row(const struct node *row, struct error *error)
{
    if (node_get(row, "lat") || node_get(row, "lon"))
        return read_degrees(row, error);
    const struct node *lon_lat = node_get(row, "lon_lat");
    const struct node *pair = lon_lat ? lon_lat : node_get(row, "lat_lon");
    if (!pair || node_get(row, "x"))
        return place_read(row, error);
    double degrees[2];
    value_degree_pair(pair, lon_lat ? LONGITUDE : LATITUDE, degrees, error);
    return (struct place){true, .x = degrees[LONGITUDE], .y = degrees[LATITUDE]};
}

struct place place_of_list(const struct node *list, const double metres[2])
{
    const struct node *items = list->children.items;
    return (struct place){
        .x = metres[0], .y = metres[1], .unit_m = {unit_m_of(&items[0]), unit_m_of(&items[1])}};
}

struct place place_read_on_profile(const struct node *map, struct error *error)
{
    if (node_get(map, "lat") || node_get(map, "lon") ||
        value_number(node_get(map, "y"), coordinate, 0, error) != 0)
        error_at(error, map->origin, "a place on a profile has x alone: its distance along it");
    return (struct place){.x = value_number(value_require(map, "x", error), coordinate, 0, error)};
}

/*
 * Maps use several feet, which differ by some parts in a million, and so by metres in an easting.
 * On a system in any of them, plain feet are taken to be its own.
 */
static double in_unit(double length, double written_m, double unit_m)
{
    if (written_m == 0)
        return length;
    return length / (written_m == foot_m && fabs(unit_m / foot_m - 1) < 1e-4 ? foot_m : unit_m);
}

struct place place_in_unit(struct place place, double unit_m)
{
    return (struct place){place.is_geographic, .x = in_unit(place.x, place.unit_m[0], unit_m),
                          .y = in_unit(place.y, place.unit_m[1], unit_m)};
}
