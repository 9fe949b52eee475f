/*
 * There is no frame yet when a track is read, so distances between geographic points use a local
 * flat-earth approximation. Resampling is linear along each leg. A gap counts in the distance along
 * the track, but gets no points.
 */
#include "src/scene/track.h"

#include "base/hash.h"
#include "src/scene/site_file.h"
#include "src/util/input/values.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_SPACED_POINTS = 1000000 };

/* The synonyms include the names that GDAL gives to the parts of a GPX file. */
static const struct column_kind columns[] = {
    PLACE_COLUMNS(""),
    HEIGHT_COLUMN("", ""),
    {"time", .aliases = "timestamp"},
    {"track_id", .synonyms = "track_id track_fid route_fid track_number track_name"},
    {"segment", .synonyms = "segment_id track_seg_id"},
    {0}};

struct table_target {
    track *points;
    uint64_t part; /* a hash of the last row's track and segment */
    struct error *error;
};

static void add_row(void *context, const struct node *row)
{
    struct table_target *target = context;
    struct error *error = target->error;
    const char *time = value_text(node_get(row, "time"), NULL, error);
    const uint64_t part = hash_text(hash_text(0, value_text(node_get(row, "track_id"), "", error)),
                                    value_text(node_get(row, "segment"), "", error));
    const struct waypoint point = {
        .place = place_read_row(row, error),
        .origin = row->origin,
        .height_m = value_of_key(row, "height", UNIT_LENGTH, -1e6, 1e6, NAN, error),
        .follows_gap = part != target->part,
        .has_altitude = node_get(row, "altitude") != NULL,
        .time = time ? text_printf("%s", time) : NULL};
    target->part = part;
    LIST_ADD(target->points, point);
    if (point.place.is_geographic != target->points->items[0].place.is_geographic)
        error_at(error, row->origin, "a track has either lat and lon, or x and y, throughout");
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

/* Adds evenly spaced points along a part of a track that has no gap. */
static void resample(track *spaced, const struct waypoint *from, const struct waypoint *last,
                     double spacing_m)
{
    assert(from <= last && spacing_m > 0);
    const double start_m = from->along_m;
    for (size_t i = 0; start_m + (double)i * spacing_m <= last->along_m + 1e-6; i++) {
        struct waypoint point = {.along_m = start_m + (double)i * spacing_m};
        while (from + 1 < last && from[1].along_m <= point.along_m)
            from++;
        const struct waypoint *to = from < last ? from + 1 : from;
        const double fraction =
            (point.along_m - from->along_m) / fmax(to->along_m - from->along_m, 1e-9);
        point.origin = from->origin;
        point.place = from->place;
        point.has_altitude = from->has_altitude;
        point.place.x += fraction * eastward(from->place, to->place);
        point.place.y += fraction * (to->place.y - from->place.y);
        point.height_m = from->height_m + fraction * (to->height_m - from->height_m);
        LIST_ADD(spaced, point);
    }
}

/* Returns false if that would make too many points. */
static bool space_evenly(track *points, double spacing_m)
{
    track spaced = {0};
    const struct waypoint *first = points->items, *end = points->items + points->count;
    for (const struct waypoint *last = first; last < end; last++) {
        if (last + 1 < end && !last[1].follows_gap)
            continue;
        if ((double)spaced.count + (last->along_m - first->along_m) / spacing_m > MAX_SPACED_POINTS)
            break;
        resample(&spaced, first, last, spacing_m);
        first = last + 1;
    }
    const bool is_complete = first == end;
    track_free(points);
    *points = spaced;
    return is_complete;
}

bool track_read(track *points, const char *path, const char *layer, double spacing_m,
                struct notes *notes, struct error *error)
{
    *points = (track){0};
    struct table_target target = {points, 0, error};
    if (!site_file_read(&(struct point_file){path, layer, .is_track = true},
                        &(struct row_visitor){columns, add_row, &target, notes, error}))
        return false;
    if (points->count == 0)
        return fail_input(error, "%s: this track has no points", path);
    for (struct waypoint *point = points->items + 1; point < points->items + points->count;
         point++) {
        const double length_m = leg_m(point[-1].place, point->place);
        point->along_m = point[-1].along_m + length_m;
        point->follows_gap &= length_m > 0;
    }
    if (spacing_m > 0 && !space_evenly(points, spacing_m))
        return fail_input(error, "%s: a spacing of %g m would make over %d points", path, spacing_m,
                          MAX_SPACED_POINTS);
    return true;
}

void track_free(track *points)
{
    for (size_t i = 0; i < points->count; i++)
        free(points->items[i].time);
    free(points->items);
}
