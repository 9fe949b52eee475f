/*
 * Every source of sites is turned into nodes, as if it were written in the scene, so that one
 * reader checks them all. A track becomes one site for each of its points.
 */
#include "src/scene/sites.h"

#include "base/numbers.h"
#include "src/scene/track.h"
#include "src/util/gdal/points.h"
#include "src/util/input/table.h"
#include "src/util/input/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RADIO_KEYS "name", "height", "altitude", "power", "channel", ANTENNA_KEYS

#define DEFAULT_KEYS "height", "altitude", "power", "channel", "gain", "cable_loss"

enum { MAX_SITES = 10000000 };

/* A track without heights is taken to be a hand-held radio, or an antenna on a car. */
static const double track_height_m = 1.5;

/* Site lists carry columns of their own, such as remarks, so other ones are no error. */
static const struct column_kind columns[] = {
    {"name", .aliases = "site_name station_name site station label site_id id"},
    PLACE_COLUMNS,
    HEIGHT_COLUMN,
    {"altitude", CELL_NUMBER, "alt asl amsl altitude_asl altitude_amsl height_asl height_amsl",
     .overridden_by = "height"},
    {"power", CELL_NUMBER, .aliases = "tx_power transmit_power"},
    {"channel", .cells = CELL_NUMBER},
    {"gain", CELL_NUMBER, .aliases = "antenna_gain"},
    {"cable_loss", CELL_NUMBER, .aliases = "feeder_loss"},
    {"pattern", .aliases = "antenna_pattern"},
    {"azimuth", .cells = CELL_NUMBER},
    {"tilt", CELL_NUMBER, .aliases = "downtilt"},
    {"beamwidth", CELL_NUMBER, .aliases = "horizontal_beamwidth"},
    {"vertical_beamwidth", .cells = CELL_NUMBER},
    {"front_to_back", .cells = CELL_NUMBER},
    {0},
};

struct site_target {
    site_list *sites;
    const char *prefix;
    const char *path; /* the file that is being read */
    const struct site_reader *reader;
    const struct node *entry; /* that file's entry in the scene; may be NULL */
};

/* Reads everything about a site except its name and place. */
static struct site read_radio(const struct site_target *target, const struct node *item)
{
    const struct site_reader *reader = target->reader;
    struct error *error = reader->error;
    const struct node *height = node_get(item, "height"), *altitude = node_get(item, "altitude");
    if (!height == !altitude && (height || !node_get(item, "track")))
        error_at(error, item->origin,
                 "a site needs either height (above ground) or altitude (above sea level)");
    struct site site = {.has_altitude = altitude != NULL, .track_m = NAN};
    site.z_m = value_number(height ? height : altitude, (struct quantity){UNIT_LENGTH, -1e6, 1e6},
                            NAN, error);
    site.power_dbm = value_of_key(item, "power", UNIT_POWER, -200, 200, 30, error);
    site.channel = (int)value_of_key(item, "channel", UNIT_WHOLE, 0, 1e9, 0, error);
    site.antenna = antenna_read(reader->antennas, item, target->path, reader->files, error);
    return site;
}

static void add_site(const struct site_target *target, const struct node *item)
{
    struct error *error = target->reader->error;
    const struct place place =
        target->reader->on_profile ? place_read_on_profile(item, error) : place_read(item, error);
    struct site site = read_radio(target, item);
    site.label = label_read(item, target->prefix, target->sites->count, error);
    site.place = place;
    LIST_ADD(target->sites, site);
}

static void add_track(const struct site_target *target, const struct node *item)
{
    const struct site_reader *reader = target->reader;
    struct error *error = reader->error;
    if (reader->on_profile)
        error_at(error, item->origin, "a profile has no tracks; list the sites by x");
    const struct site radio = read_radio(target, item);
    const char *name = value_text(node_get(item, "name"), NULL, error);
    const char *path = input_files_add(reader->files, target->path, node_get(item, "track"), error);
    const double spacing_m = value_of_key(item, "spacing", UNIT_LENGTH, 1e-3, 1e6, 0, error);
    track points = {0};
    if (!error->kind)
        track_read(&points, path, spacing_m, error);
    for (size_t i = 0; i < points.count; i++) {
        struct waypoint *point = &points.items[i];
        struct site site = radio;
        site.label.name = name ? text_printf("%s-%zu", name, i + 1)
                               : text_printf("%s%zu", target->prefix, target->sites->count + 1);
        site.label.origin = point->origin;
        site.place = point->place;
        if (isnan(site.z_m))
            site.z_m = isnan(point->height_m) ? track_height_m : point->height_m;
        site.track_m = point->along_m;
        site.time = point->time;
        point->time = NULL;
        LIST_ADD(target->sites, site);
    }
    track_free(&points);
}

/*
 * Adds a row of a file as a site. The file's entry in the scene supplies the keys that the row
 * lacks. Map files seldom have heights, so a height is assumed for them.
 */
static void add_row(void *context, const struct node *row)
{
    const struct site_target *target = context;
    if (!node_get(row, "lat") && !node_get(row, "x") && !node_get(row, "lon") &&
        !node_get(row, "y"))
        error_at(target->reader->error, row->origin,
                 "this row has no lat and no x; the file's header must name the columns, such as "
                 "name,lat,lon,height");
    struct node cells[COUNT_OF(columns)], merged = {NODE_MAP, row->origin, .children.items = cells};
    for (size_t i = 0; i < row->children.count; i++)
        cells[merged.children.count++] = row->children.items[i];
    const bool has_z = node_get(row, "height") || node_get(row, "altitude");
    for (const char *const *key = WORDS(DEFAULT_KEYS); *key; key++) {
        const struct node *fallback = node_get(target->entry, *key);
        if (fallback && !node_get(row, *key) &&
            !(has_z && (!strcmp(*key, "height") || !strcmp(*key, "altitude"))))
            cells[merged.children.count++] = *fallback;
    }
    const bool is_assumed = path_is_point_file(target->path) && !node_get(&merged, "height") &&
                            !node_get(&merged, "altitude");
    if (is_assumed)
        cells[merged.children.count++] =
            (struct node){.origin = row->origin, .key = "height", .text = "1.5"};
    add_site(target, &merged);
    target->sites->items[target->sites->count - 1].is_height_assumed = is_assumed;
}

static void add_file(struct site_target target, const struct node *name)
{
    struct error *error = target.reader->error;
    const size_t before = target.sites->count;
    const char *path = input_files_add(target.reader->files, target.path, name, error);
    if (!target.entry && points_form_track(path)) {
        struct node entry = {.origin = name->origin, .key = "track", .text = name->text};
        add_track(&target, &(struct node){NODE_MAP, name->origin, .children = {&entry, 1, 1}});
        return;
    }
    target.path = path;
    if (!error->kind &&
        (path_is_point_file(path) ? points_read : table_read)(path, columns, add_row, &target,
                                                              error) &&
        target.sites->count == before)
        error_set(error, ERROR_INPUT, "%s: there are no %s", path,
                  path_is_point_file(path) ? "points in it" : "rows below the header");
}

static void add_item(const struct site_target *target, const struct node *item)
{
    struct error *error = target->reader->error;
    if (target->sites->count > MAX_SITES) {
        error_at(error, item->origin, "there are more than %d sites", MAX_SITES);
    } else if (node_get(item, "file")) {
        struct site_target file = *target;
        file.entry = item;
        if (value_check_keys(item, WORDS("file", DEFAULT_KEYS), error))
            add_file(file, node_get(item, "file"));
    } else if (node_get(item, "track")) {
        if (value_check_keys(item, WORDS(RADIO_KEYS, "track", "spacing"), error))
            add_track(target, item);
    } else if (value_check_keys(item, WORDS(RADIO_KEYS, "lat", "lon", "x", "y", "track"), error)) {
        add_site(target, item);
    }
}

void sites_read(site_list *sites, const struct node *node, const char *prefix,
                const struct site_reader *reader)
{
    const struct site_target target = {sites, prefix, reader->scene_path, reader, NULL};
    if (!node)
        return;
    if (node->kind == NODE_TEXT)
        add_file(target, node);
    else if (node_get(node, "track") || node_get(node, "file"))
        add_item(&target, node);
    else
        for (size_t i = 0; i < value_count(node, reader->error) && !reader->error->kind; i++)
            add_item(&target, &node->children.items[i]);
    labels_check_unique(sites->items, sites->count, sizeof *sites->items, reader->error);
}

void sites_free(site_list *sites)
{
    for (size_t i = 0; i < sites->count; i++) {
        free(sites->items[i].label.name);
        free(sites->items[i].time);
    }
    free(sites->items);
}
