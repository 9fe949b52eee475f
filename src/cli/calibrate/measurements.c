/*
 * Each row is assigned to a transmitter, a group and the nearest pixel that has a value. Rows that
 * do not fit the run are left out, with one warning for each reason.
 */
#include "src/cli/calibrate/measurements.h"

#include "base/numbers.h"
#include "src/scene/place.h"
#include "src/util/input/table.h"
#include "src/util/input/values.h"

#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

enum { MAX_GROUPS = 500, MAX_SEARCH_PIXELS = 20 };

/*
 * A satellite fix may be this far off, and so fall inside a building that the receiver was beside.
 */
static const double fix_error_m = 10;

static const double frequency_tolerance = 0.02;

static const struct column_kind columns[] = {
    {"x_m", .cells = CELL_NUMBER},
    {"y_m", .cells = CELL_NUMBER},
    PLACE_COLUMNS("rx"),
    {"distance_m", CELL_NUMBER, .aliases = "distance"},
    {"path_loss_db", CELL_NUMBER, "path_loss pathloss loss",
     .overridden_by = "power_dbm level_dbm rssi_dbm rssi level_db"},
    {"power_dbm", CELL_NUMBER, "power rx_power received_power signal signal_strength",
     .overridden_by = "level_dbm rssi_dbm rssi level_db"},
    {"level_dbm", .cells = CELL_NUMBER},
    {"rssi_dbm", .cells = CELL_NUMBER},
    {"rssi", .cells = CELL_NUMBER},
    {"level_db", .cells = CELL_NUMBER},
    {"frequency_mhz", CELL_NUMBER, "frequency freq", .unit = "MHz"},
    {"transmitter", .aliases = "tx", .overridden_by = "site"},
    {.key = "site"},
    {.key = "group"},
    {.key = "campaign"},
    {.key = "session"},
    {.key = "month"},
    {.key = "device"},
    {0},
};

struct reader {
    struct measurements *measurements;
    const struct stored_run *run;
    struct warning_group other_frequency, other_site, off_map, no_value, moved, unmeasured;
    struct error *error;
};

static const struct node *first_of(const struct node *row, const char *const *keys)
{
    while (*keys && !node_get(row, *keys))
        keys++;
    return *keys ? node_get(row, *keys) : NULL;
}

/* Returns the index of a row's transmitter, or SIZE_MAX if the run has none of that name. */
static size_t find_source(const struct reader *reader, const struct node *row)
{
    const struct stored_run *run = reader->run;
    const struct node *name = first_of(row, WORDS("transmitter", "site"));
    if (!name && run->source_count > 1)
        error_at(reader->error, row->origin,
                 "the run has several transmitters, so each row must name one in a column "
                 "'transmitter' or 'site'");
    for (size_t i = 0; i < run->source_count; i++)
        if (!name || value_is(name, run->sources[i].name))
            return i;
    return SIZE_MAX;
}

static size_t find_group(const struct reader *reader, const struct node *row, size_t source)
{
    char name[200] = "";
    for (const char *const *key = WORDS("group", "campaign", "session", "month", "device"); *key;
         key++)
        if (node_get(row, *key))
            snprintf(name + strlen(name), sizeof name - strlen(name), "%s%s", *name ? " " : "",
                     node_get(row, *key)->text);
    struct measurements *measurements = reader->measurements;
    for (size_t i = 0; i < measurements->groups.count; i++)
        if (measurements->groups.items[i].source == source &&
            !strcmp(measurements->groups.items[i].name, name))
            return i;
    if (measurements->groups.count == MAX_GROUPS)
        error_at(reader->error, row->origin,
                 "there are more than %d groups, each with an offset to fit", MAX_GROUPS);
    LIST_ADD(&measurements->groups, (struct group){source, text_printf("%s", name)});
    return measurements->groups.count - 1;
}

static void locate(const struct reader *reader, const struct node *row, double at_m[2])
{
    const struct quantity coordinate = {UNIT_LENGTH, -1e8, 1e8};
    const struct node *x = first_of(row, WORDS("x_m", "x")), *y = first_of(row, WORDS("y_m", "y"));
    if (reader->run->is_profile) {
        at_m[X] = value_number(x ? x : value_require(row, "distance_m", reader->error), coordinate,
                               0, reader->error);
        at_m[Y] = 0;
    } else if (x && y && !node_get(row, "lat")) {
        at_m[X] = value_number(x, coordinate, 0, reader->error);
        at_m[Y] = value_number(y, coordinate, 0, reader->error);
    } else {
        const struct place place = place_read_row(row, reader->error);
        at_m[X] = place.x;
        at_m[Y] = place.y;
        if (!reader->run->from_geographic)
            error_at(reader->error, row->origin,
                     "this row has lat and lon, but the run is in local metres");
        else if (!OCTTransform(reader->run->from_geographic, 1, &at_m[X], &at_m[Y], NULL))
            at_m[X] = INFINITY;
    }
}

/* Returns the nearest pixel that has a value, or SIZE_MAX if none is close enough. */
static size_t find_pixel(struct reader *reader, const struct measurement *point)
{
    const struct pixels *pixels = &reader->run->pixels;
    const float *loss_db = reader->run->loss_db + point->source * pixels_count(pixels);
    double at[2];
    pixels_locate(pixels, point->at_m, at);
    if (!(at[X] > -1 && at[X] < pixels->width && at[Y] > -1 && at[Y] < pixels->height)) {
        warning_group_add(&reader->off_map, "on line %d", point->line);
        return SIZE_MAX;
    }
    const int column = clamp_int((int)lround(at[X]), 0, pixels->width - 1),
              row = clamp_int((int)lround(at[Y]), 0, pixels->height - 1);
    size_t nearest = (size_t)row * pixels->width + column;
    if (!isnan(loss_db[nearest]))
        return nearest;
    double min_distance = fmin(fmax(fix_error_m / pixels->size_m, 1.5), MAX_SEARCH_PIXELS);
    const int reach = (int)min_distance + 1;
    nearest = SIZE_MAX;
    for (int y = max_int(row - reach, 0); y < min_int(row + reach + 1, pixels->height); y++) {
        for (int x = max_int(column - reach, 0); x < min_int(column + reach + 1, pixels->width);
             x++) {
            if (!isnan(loss_db[(size_t)y * pixels->width + x]) &&
                hypot(x - at[X], y - at[Y]) < min_distance) {
                min_distance = hypot(x - at[X], y - at[Y]);
                nearest = (size_t)y * pixels->width + x;
            }
        }
    }
    warning_group_add(nearest == SIZE_MAX ? &reader->no_value : &reader->moved, "on line %d",
                      point->line);
    return nearest;
}

static bool is_for_this_run(struct reader *reader, const struct node *row, size_t source)
{
    const double frequency_hz = reader->run->frequency_hz;
    const double measured_hz =
        value_of_key(row, "frequency_mhz", UNIT_FREQUENCY, 0, 1e12, frequency_hz, reader->error);
    if (fabs(measured_hz / frequency_hz - 1) > frequency_tolerance)
        warning_group_add(&reader->other_frequency, "on line %d", row->origin.line);
    else if (source == SIZE_MAX)
        warning_group_add(&reader->other_site, "'%.60s' on line %d",
                          first_of(row, WORDS("transmitter", "site"))->text, row->origin.line);
    else
        return true;
    return false;
}

static void add_row(void *context, const struct node *row)
{
    struct reader *reader = context;
    const struct stored_run *run = reader->run;
    struct measurement point = {.line = row->origin.line, .source = find_source(reader, row)};
    const struct node *value = first_of(
        row, WORDS("path_loss_db", "power_dbm", "level_dbm", "rssi_dbm", "rssi", "level_db"));
    if (!value) {
        warning_group_add(&reader->unmeasured, "on line %d", point.line);
        return;
    }
    if (!is_for_this_run(reader, row, point.source))
        return;
    locate(reader, row, point.at_m);
    const bool is_power =
        strcmp(value->key, "path_loss_db") != 0 && strcmp(value->key, "level_db") != 0;
    point.measured_db =
        value_number(value, (struct quantity){is_power ? UNIT_POWER : UNIT_DECIBELS, -400, 400}, 0,
                     reader->error);
    const size_t pixel = reader->error->kind ? SIZE_MAX : find_pixel(reader, &point);
    if (pixel == SIZE_MAX)
        return;
    const size_t index = point.source * pixels_count(&run->pixels) + pixel;
    const struct stored_source *source = &run->sources[point.source];
    if (strcmp(value->key, "path_loss_db") != 0)
        point.measured_db = source->power_dbm +
                            (run->gain_db ? run->gain_db[index] : source->gain_db) -
                            point.measured_db;
    reader->measurements->are_absolute &= strcmp(value->key, "level_db") != 0;
    point.group = find_group(reader, row, point.source);
    point.range_m = stored_run_range_m(run, point.source, pixel);
    point.predicted_db = run->loss_db[index];
    point.excess_db = point.predicted_db - stored_run_free_space_db(run, point.range_m);
    LIST_ADD(&reader->measurements->points, point);
    rectangle_include(&reader->measurements->extent, point.at_m);
}

bool measurements_read(struct measurements *measurements, const char *path,
                       const struct stored_run *run, struct notes *notes, struct error *error)
{
    *measurements = (struct measurements){.extent = rectangle_empty(), .are_absolute = true};
    struct reader reader = {.measurements = measurements, .run = run, .error = error};
    if (!table_read(path, columns, add_row, &reader, error))
        return false;
    note_warning_group(notes, &reader.unmeasured, path,
                       "row(s) have no path_loss_db, power_dbm or level_db, and are left out");
    note_warning_group(notes, &reader.other_frequency, path,
                       "row(s) are at another frequency, and are left out");
    note_warning_group(notes, &reader.other_site, path,
                       "row(s) name a transmitter that the run lacks, and are left out");
    note_warning_group(notes, &reader.off_map, path, "row(s) lie off the map, and are left out");
    note_warning_group(notes, &reader.no_value, path,
                       "row(s) lie where the map has no value nearby, and are left out");
    note_warning_group(
        notes, &reader.moved, path,
        "row(s) lie where the map has no value, as in a building, and take the nearest one");
    return true;
}

void measurements_free(struct measurements *measurements)
{
    for (size_t i = 0; i < measurements->groups.count; i++)
        free(measurements->groups.items[i].name);
    free(measurements->groups.items);
    free(measurements->points.items);
}
