/*
 * There is no frame yet when a track is read, so distances between geographic points use a local
 * flat-earth approximation. Resampling is linear along each leg.
 */
#include "src/scene/track.h"

#include "src/util/gdal/points.h"
#include "src/util/input/table.h"
#include "src/util/input/values.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_SPACED_POINTS = 1000000 };

static const struct column_kind columns[] = {
    PLACE_COLUMNS, HEIGHT_COLUMN, {"time", .aliases = "timestamp"}, {0}};

struct table_target {
    track *points;
    struct error *error;
};

static void add_row(void *context, const struct node *row)
{
    const struct table_target *target = context;
    const char *time = value_text(node_get(row, "time"), NULL, target->error);
    const struct waypoint point = {
        .place = place_read(row, target->error),
        .origin = row->origin,
        .height_m = value_of_key(row, "height", UNIT_LENGTH, -1e6, 1e6, NAN, target->error),
        .time = time ? text_printf("%s", time) : NULL};
    LIST_ADD(target->points, point);
    if (point.place.is_geographic != target->points->items[0].place.is_geographic)
        error_at(target->error, row->origin,
                 "a track has either lat and lon, or x and y, throughout");
}

/* Returns the difference in x. Between longitudes it takes the shorter way round. */
static double eastward(struct place from, struct place to)
{
    return from.is_geographic ? remainder(to.x - from.x, 360) : to.x - from.x;
}

static double leg_m(struct place from, struct place to)
{
    if (!from.is_geographic)
        return hypot(to.x - from.x, to.y - from.y);
    const double degree_m = 111195;
    return degree_m * hypot(eastward(from, to) * cos((from.y + to.y) * M_PI / 360), to.y - from.y);
}

static track resample(const track *points, double spacing_m)
{
    assert(points->count > 0 && spacing_m > 0);
    track spaced = {0};
    const struct waypoint *from = points->items, *last = &points->items[points->count - 1];
    for (size_t i = 0; (double)i * spacing_m <= last->along_m + 1e-6; i++) {
        struct waypoint point = {.along_m = (double)i * spacing_m};
        while (from + 1 < last && from[1].along_m <= point.along_m)
            from++;
        const struct waypoint *to = from < last ? from + 1 : from;
        const double fraction =
            (point.along_m - from->along_m) / fmax(to->along_m - from->along_m, 1e-9);
        point.origin = from->origin;
        point.place = from->place;
        point.place.x += fraction * eastward(from->place, to->place);
        point.place.y += fraction * (to->place.y - from->place.y);
        point.height_m = from->height_m + fraction * (to->height_m - from->height_m);
        LIST_ADD(&spaced, point);
    }
    return spaced;
}

bool track_read(track *points, const char *path, double spacing_m, struct error *error)
{
    *points = (track){0};
    if (!(path_is_point_file(path) ? points_read : table_read)(
            path, columns, add_row, &(struct table_target){points, error}, error))
        return false;
    if (points->count == 0)
        return fail_input(error, "%s: this track has no points", path);
    for (struct waypoint *point = points->items + 1; point < points->items + points->count; point++)
        point->along_m = point[-1].along_m + leg_m(point[-1].place, point->place);
    if (spacing_m <= 0)
        return true;
    if (points->items[points->count - 1].along_m / spacing_m > MAX_SPACED_POINTS)
        return fail_input(error, "%s: a spacing of %g m would make over %d points", path, spacing_m,
                          MAX_SPACED_POINTS);
    const track spaced = resample(points, spacing_m);
    track_free(points);
    *points = spaced;
    return true;
}

void track_free(track *points)
{
    for (size_t i = 0; i < points->count; i++)
        free(points->items[i].time);
    free(points->items);
}
