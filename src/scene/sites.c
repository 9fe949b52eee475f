/*
 * Every source of sites is turned into nodes, as if it were written in the scene, so that one
 * reader checks them all. A track becomes one site for each of its points.
 */
#include "src/scene/sites.h"

#include "src/scene/site_file.h"
#include "src/scene/site_row.h"
#include "src/scene/track.h"
#include "src/util/input/degrees.h"
#include "src/util/input/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define RADIO_KEYS "name", "height", "altitude", POWER_KEYS, "channel", ANTENNA_KEYS

enum { MAX_SITES = 10000000 };

/* A locator of up to this many characters stands for a square of several kilometres. */
enum { COARSE_LOCATOR_LENGTH = 6 };

/* A track without heights is taken to be a hand-held radio, or an antenna on a car. */
static const double track_height_m = 1.5;

static const char *const prefixes[] = {[SITE_TRANSMITS] = "tx", [SITE_RECEIVES] = "rx"};
static const char *const plurals[] = {
    [SITE_TRANSMITS] = "transmitters", [SITE_RECEIVES] = "receivers"};

struct site_target {
    site_list *sites;
    enum site_role role;
    const struct site_reader *reader;
    struct warning_group unlikely_power, conflicting_power, no_pattern, coarse, renamed;
};

struct file_target {
    struct site_target *target;
    struct point_file file;
    const struct node *entry; /* the file's entry in the scene; may be NULL */
    struct warning_group no_power;
};

static double read_power(struct site_target *target, const struct node *item,
                         const struct antenna *antenna)
{
    const struct power power = power_read(item, antenna, target->reader->error);
    struct origin origin = item->origin;
    origin.file = path_name(origin.file);
    if (target->role == SITE_TRANSMITS && power.is_unlikely)
        warning_group_add(&target->unlikely_power, "%.4g dBm, which is %s, at %s", power.stated_dbm,
                          format_amount(pow(10, power.stated_dbm / 10 - 3), "W").text,
                          origin_text(origin).text);
    if (target->role == SITE_TRANSMITS && power.is_in_conflict)
        warning_group_add(&target->conflicting_power, "at %s", origin_text(origin).text);
    return power.output_dbm;
}

/* Reads all about a site except its name and place. A pattern's path is relative to `beside`. */
static struct site read_radio(struct site_target *target, const struct node *item,
                              const char *beside)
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
    site.channel = (int)value_of_key(item, "channel", UNIT_WHOLE, 0, 1e9, 0, error);
    site.antenna = antenna_read(reader->antennas, item, beside, reader->files, error);
    site.power_dbm = read_power(target, item, site.antenna);
    return site;
}

static struct site *add_site(struct site_target *target, const struct node *item,
                             struct place place, const char *beside)
{
    struct site site = read_radio(target, item, beside);
    site.label =
        label_read(item, prefixes[target->role], target->sites->count, target->reader->error);
    site.place = place;
    LIST_ADD(target->sites, site);
    return &target->sites->items[target->sites->count - 1];
}

static void add_track(struct site_target *target, const struct node *item)
{
    const struct site_reader *reader = target->reader;
    struct error *error = reader->error;
    if (reader->on_profile)
        error_at(error, item->origin, "a profile has no tracks; list the sites by x");
    const struct site radio = read_radio(target, item, reader->scene_path);
    const char *name = value_text(node_get(item, "name"), NULL, error);
    const char *layer = value_text(node_get(item, "layer"), NULL, error);
    const char *path =
        input_files_add(reader->files, reader->scene_path, node_get(item, "track"), error);
    const double spacing_m = value_of_key(item, "spacing", UNIT_LENGTH, 1e-3, 1e6, 0, error);
    track points = {0};
    if (!error->kind)
        track_read(&points, path, layer, spacing_m, reader->notes, error);
    if (points.count > 0 && points.items->has_altitude && isnan(radio.z_m))
        note_warning(reader->notes,
                     "%s: the altitudes of a track are not used, so it is put %g m above the "
                     "ground; give it a height or an altitude",
                     path, track_height_m);
    for (size_t i = 0; i < points.count; i++) {
        struct waypoint *point = &points.items[i];
        struct site site = radio;
        site.label.name =
            name ? text_printf("%s-%zu", name, i + 1)
                 : text_printf("%s%zu", prefixes[target->role], target->sites->count + 1);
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

static void note_doubts(struct file_target *source, const struct node *row, const struct node *keys,
                        const char *name)
{
    struct site_target *target = source->target;
    const struct node *pair = node_get(row, "lat_lon");
    const int length = pair && !node_get(row, "lat") ? locator_length(pair->text) : 0;
    if (length > 0 && length <= COARSE_LOCATOR_LENGTH)
        warning_group_add(&target->coarse, "'%.60s'", name);
    if (node_get(row, "azimuth") && !node_get(keys, "pattern"))
        warning_group_add(&target->no_pattern, "'%.60s'", name);
    if (target->role == SITE_TRANSMITS && power_key_count(keys) == 0)
        warning_group_add(&source->no_power, "'%.60s'", name);
}

static void add_row(void *context, const struct node *row)
{
    struct file_target *source = context;
    const struct site_reader *reader = source->target->reader;
    bool has_place = false;
    for (const char *const *key = WORDS(POINT_KEYS); *key && !has_place; key++)
        has_place = node_get(row, *key) != NULL;
    if (!has_place)
        error_at(reader->error, row->origin,
                 "this row has no lat and no x; the file's header must name the columns, such as "
                 "name,lat,lon,height");
    if (source->target->sites->count >= MAX_SITES)
        error_at(reader->error, row->origin, "there are more than %d sites", MAX_SITES);
    struct site_row keys;
    site_row_make(&keys, row, source->entry, source->file.is_map);
    const struct place place =
        (reader->on_profile ? place_read_on_profile : place_read_row)(row, reader->error);
    struct site *site = add_site(source->target, &keys.map, place,
                                 node_get(row, "pattern") ? source->file.path : reader->scene_path);
    site->is_from_file = true;
    site->is_height_assumed = keys.is_height_assumed;
    site->has_listed_altitude = isfinite(keys.listed_altitude_m);
    site->listed_altitude_m = keys.listed_altitude_m;
    note_doubts(source, row, &keys.map, site->label.name);
}

/* Reads a file as a track, with the other keys of its entry. */
static void add_file_as_track(struct site_target *target, const struct node *entry,
                              const struct node *name)
{
    struct node item = {NODE_MAP, .origin = name->origin};
    LIST_ADD(&item.children,
             (struct node){.origin = name->origin, .key = "track", .text = name->text});
    for (size_t i = 0; entry && i < entry->children.count; i++)
        LIST_ADD(&item.children, entry->children.items[i]);
    add_track(target, &item);
    free(item.children.items);
}

/* SPLAT! takes a transmitter's ERP and its pattern from files that are named like its QTH file. */
static void note_splat_files(const struct file_target *source)
{
    const char *path = source->file.path;
    const struct {
        const char *ending, *key;
        bool is_given;
    } files[] = {{"lrp", "erp", power_key_count(source->entry) > 0},
                 {"az", "pattern", node_get(source->entry, "pattern") != NULL}};
    for (size_t i = 0; i < 2; i++) {
        const struct path other =
            path_printf("%.*s%s", (int)(strlen(path) - strlen("qth")), path, files[i].ending);
        if (!files[i].is_given && access(other.text, F_OK) == 0)
            note_warning(source->target->reader->notes,
                         "%s is not read; for its %s, write {file: %s, %s: ...}", other.text,
                         files[i].key, path_name(path), files[i].key);
    }
}

/* If a file's first row is refused, the cause is often a heading that the last warning names. */
static void add_last_warning(const struct notes *notes, struct error *error)
{
    const struct error first = *error;
    *error = (struct error){0};
    error_set(error, first.kind, "%s (%s)", first.message,
              notes->warnings.items[notes->warnings.count - 1]);
}

static void add_file(struct site_target *target, const struct node *entry, const struct node *name)
{
    const struct site_reader *reader = target->reader;
    struct error *error = reader->error;
    const size_t before = target->sites->count;
    const char *path = input_files_add(reader->files, reader->scene_path, name, error);
    const char *layer = value_text(node_get(entry, "layer"), NULL, error);
    if (!entry && points_form_track(path)) {
        add_file_as_track(target, entry, name);
        return;
    }
    struct file_target source = {
        target, {path, layer, .usual_layer = plurals[target->role]}, .entry = entry};
    const struct row_visitor rows = {site_columns(target->role), add_row, &source, reader->notes,
                                     error};
    const size_t warnings = reader->notes->warnings.count;
    const bool ok = !error->kind && site_file_read(&source.file, &rows);
    const size_t added = target->sites->count - before;
    if (!ok && added == 1 && reader->notes->warnings.count > warnings)
        add_last_warning(reader->notes, error);
    if (!ok)
        return;
    if (added == 0 && source.file.has_lines)
        add_file_as_track(target, entry, name);
    else if (added == 0)
        error_set(error, ERROR_INPUT, "%s: there are no %s", path,
                  source.file.is_map ? "points in it" : "rows below the header");
    if (source.no_power.count < added)
        note_warning_group(reader->notes, &source.no_power, path,
                           "transmitter(s) have no power, unlike the others, and get 1 W");
    if (target->role == SITE_TRANSMITS && path_ends_with(path, ".qth"))
        note_splat_files(&source);
}

static void add_item(struct site_target *target, const struct node *item)
{
    const struct site_reader *reader = target->reader;
    struct error *error = reader->error;
    if (target->sites->count > MAX_SITES) {
        error_at(error, item->origin, "there are more than %d sites", MAX_SITES);
    } else if (power_key_count(item) > 1) {
        error_at(error, item->origin, "a site has only one of power, erp and eirp");
    } else if (node_get(item, "file")) {
        if (value_check_keys(item, WORDS("file", DEFAULT_KEYS, "layer"), error))
            add_file(target, item, node_get(item, "file"));
    } else if (node_get(item, "track")) {
        if (value_check_keys(item, WORDS(RADIO_KEYS, "track", "spacing", "layer"), error))
            add_track(target, item);
    } else if (value_check_keys(item, WORDS(RADIO_KEYS, "lat", "lon", "x", "y", "track"), error)) {
        add_site(target, item,
                 (reader->on_profile ? place_read_on_profile : place_read)(item, error),
                 reader->scene_path);
    }
}

struct named_site {
    const char *name; /* as it was read */
    struct site *site;
};

static int compare_names(const void *left, const void *right)
{
    return strcmp(((const struct named_site *)left)->name,
                  ((const struct named_site *)right)->name);
}

/* Of the sites with one name, one that the scene names comes first, and then the earliest. */
static int compare_claims(const void *left, const void *right)
{
    const struct site *a = ((const struct named_site *)left)->site,
                      *b = ((const struct named_site *)right)->site;
    const int order = compare_names(left, right);
    if (order || a->is_from_file != b->is_from_file)
        return order ? order : a->is_from_file - b->is_from_file;
    return (a > b) - (a < b);
}

/* A name that a file repeats gets a number. One that the scene itself repeats is an error. */
static void tell_names_apart(struct site_target *target)
{
    const site_list *sites = target->sites;
    struct named_site *sorted = allocate(sites->count, sizeof *sorted);
    for (size_t i = 0; i < sites->count; i++)
        sorted[i] = (struct named_site){sites->items[i].label.name, &sites->items[i]};
    qsort(sorted, sites->count, sizeof *sorted, compare_claims);
    text_list replaced = {0};
    bool are_unique = true;
    for (size_t i = 1, number = 1; i < sites->count && are_unique; i++) {
        if (compare_names(&sorted[i - 1], &sorted[i]) != 0) {
            number = 1;
            continue;
        }
        struct label *label = &sorted[i].site->label;
        are_unique = sorted[i].site->is_from_file;
        if (!are_unique)
            break;
        do {
            LIST_ADD(&replaced, label->name);
            label->name = text_printf("%s (%zu)", sorted[i].name, ++number);
        } while (bsearch(&(struct named_site){label->name, NULL}, sorted, sites->count,
                         sizeof *sorted, compare_names));
        warning_group_add(&target->renamed, "'%.100s'", label->name);
    }
    text_list_free(&replaced);
    free(sorted);
    if (!are_unique)
        labels_check_unique(sites->items, sites->count, sizeof *sites->items,
                            target->reader->error);
}

static void report(const struct site_target *target)
{
    struct notes *notes = target->reader->notes;
    const char *list = plurals[target->role];
    note_warning_group(notes, &target->unlikely_power, list,
                       "site(s) have a power that hardly any radio has (a number without a unit "
                       "is in dBm; for watts, write W)");
    note_warning_group(notes, &target->conflicting_power, list,
                       "site(s) have an ERP or EIRP that their other figures do not add up to, "
                       "and it counts instead of their power");
    note_warning_group(notes, &target->no_pattern, list,
                       "site(s) have an azimuth but no pattern, so it is not used (to give one, "
                       "write {file: NAME, pattern: sector})");
    note_warning_group(notes, &target->coarse, list,
                       "site(s) are put in the middle of a locator's square, which may be "
                       "kilometres from their place");
    note_warning_group(notes, &target->renamed, list,
                       "site(s) repeat a name, and are told apart by a number");
}

void sites_read(site_list *sites, const struct node *node, enum site_role role,
                const struct site_reader *reader)
{
    struct site_target target = {sites, role, .reader = reader};
    if (!node)
        return;
    if (node->kind == NODE_TEXT)
        add_file(&target, NULL, node);
    else if (node_get(node, "track") || node_get(node, "file"))
        add_item(&target, node);
    else
        for (size_t i = 0; i < value_count(node, reader->error) && !reader->error->kind; i++)
            add_item(&target, &node->children.items[i]);
    tell_names_apart(&target);
    report(&target);
}

void sites_free(site_list *sites)
{
    for (size_t i = 0; i < sites->count; i++) {
        free(sites->items[i].label.name);
        free(sites->items[i].time);
    }
    free(sites->items);
}
