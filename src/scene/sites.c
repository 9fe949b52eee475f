#include "src/scene/sites.h"

#include "src/scene/table.h"
#include "src/scene/values.h"

#include <stdlib.h>

#define SITE_KEYS WORDS("name", "lat", "lon", "x", "y", "height", "altitude", "power")

struct place place_read(const struct node *map, struct error *error)
{
    const struct quantity coordinate = {UNIT_LENGTH, -1e8, 1e8};
    bool geographic = node_get(map, "lat") || node_get(map, "lon");
    if (geographic == (node_get(map, "x") || node_get(map, "y")))
        error_at(error, map->origin, "a place needs either lat and lon, or x and y");
    if (!geographic)
        return (struct place){false,
                              value_number(value_require(map, "x", error), coordinate, 0, error),
                              value_number(value_require(map, "y", error), coordinate, 0, error)};

    struct place place = {.is_geographic = true};
    place.y = value_number(value_require(map, "lat", error), (struct quantity){UNIT_NONE, -90, 90},
                           0, error);
    place.x = value_number(value_require(map, "lon", error),
                           (struct quantity){UNIT_NONE, -180, 360}, 0, error);
    if (place.x > 180)
        place.x -= 360;
    return place;
}

static void add_site(site_list *sites, const struct node *item, const char *prefix,
                     struct error *error)
{
    const struct node *height = node_get(item, "height"), *altitude = node_get(item, "altitude");
    struct site site = {.label = label_read(item, prefix, sites->count, error)};
    site.place = place_read(item, error);
    if (!height == !altitude)
        error_at(error, item->origin,
                 "a site needs either height (above ground) or altitude (above sea level)");
    site.has_altitude = altitude != NULL;
    site.z_m = value_number(height ? height : altitude, (struct quantity){UNIT_LENGTH, -1e6, 1e6},
                            0, error);
    site.power_dbm =
        value_number(node_get(item, "power"), (struct quantity){UNIT_POWER, -200, 200}, 30, error);
    LIST_ADD(sites, site);
}

static void read_list(site_list *sites, const struct node *list, const char *prefix,
                      struct error *error)
{
    for (size_t i = 0; i < value_count(list, error); i++)
        if (value_check_keys(&list->children.items[i], SITE_KEYS, error))
            add_site(sites, &list->children.items[i], prefix, error);
    labels_check_unique(sites->items, sites->count, sizeof *sites->items, error);
}

void transmitters_read(site_list *sites, const struct node *list, struct error *error)
{
    read_list(sites, list, "tx", error);
    if (list && sites->count == 0)
        error_at(error, list->origin, "a scene needs at least one transmitter");
}

void receivers_read(site_list *sites, const struct node *list, struct error *error)
{
    read_list(sites, list, "rx", error);
}

struct table_target {
    site_list *sites;
    struct error *error;
};

/* Site lists carry columns of their own, such as remarks, so unknown ones are no error here. */
static void add_row(void *context, const struct node *row)
{
    const struct table_target *target = context;
    if (!node_get(row, "lat") && !node_get(row, "x"))
        error_at(target->error, row->origin,
                 "this row has no lat and no x; the file's first line must name the columns, such "
                 "as name,lat,lon,height");
    for (size_t i = 0; i < row->children.count; i++) {
        const struct node *cell = &row->children.items[i];
        if (*cell->key && node_get(row, cell->key) != cell)
            error_at(target->error, row->origin, "two columns are named '%.60s'", cell->key);
    }
    add_site(target->sites, row, "rx", target->error);
}

void receivers_read_table(site_list *sites, const char *path, struct error *error)
{
    if (table_read(path, add_row, &(struct table_target){sites, error}, error) && sites->count == 0)
        error_set(error, ERROR_INPUT, "%s: there are no rows below the header", path);
    labels_check_unique(sites->items, sites->count, sizeof *sites->items, error);
}

void sites_free(site_list *sites)
{
    for (size_t i = 0; i < sites->count; i++)
        free(sites->items[i].label.name);
    free(sites->items);
}
