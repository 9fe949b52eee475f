/*
 * Most of this file is checks that catch misplaced sites before a long run: off the terrain,
 * outside the area, below the ground, or inside an obstacle, a building or a wall.
 */
#include "src/geo/world/stations.h"

#include <assert.h>
#include <math.h>

/* Surveys and elevation files commonly differ by up to this much. */
static const double altitude_tolerance_m = 10;

/* Returns a hint if a flipped sign or swapped coordinates would put the place on the terrain. */
static const char *coordinate_hint(const elevation_set *files, struct place place)
{
    if (!place.is_geographic)
        return "";
    if (elevation_covers(files, (struct place){.is_geographic = true, -place.x, place.y}))
        return "; check the sign of the longitude: east is positive, west is negative";
    if (elevation_covers(files, (struct place){.is_geographic = true, place.x, -place.y}))
        return "; check the sign of the latitude: north is positive, south is negative";
    if (elevation_covers(files, (struct place){.is_geographic = true, place.y, place.x}))
        return "; lat and lon seem to be swapped";
    return "";
}

static bool check_on_terrain(const struct world *world, const elevation_set *files,
                             const char *what, const struct label *label, struct place place,
                             struct error *error)
{
    struct place known = place;
    double point_m[2];
    if (!place.is_geographic && frame_locate(&world->frame, place, point_m))
        known = frame_place(&world->frame, point_m);
    if (files->count == 0 || world->scene->terrain.voids == VOIDS_SEA ||
        elevation_covers(files, known))
        return true;
    const struct elevation_file *file = &files->items[0];
    struct place a = elevation_corner(file, 0, 1), b = elevation_corner(file, 1, 0);
    return fail_at(
        error, label->origin,
        "%s '%.60s' at %s %.9g, %s %.9g is off the terrain (%s covers %s %.8g to %.8g, "
        "%s %.8g to %.8g%s)%s",
        what, label->name, place.is_geographic ? "lon" : "x", place.x,
        place.is_geographic ? "lat" : "y", place.y, file->path, a.is_geographic ? "lon" : "x", a.x,
        b.x, a.is_geographic ? "lat" : "y", a.y, b.y,
        files->count > 1
            ? ", and the other files miss it too; for a site at sea, set terrain.voids to sea"
            : "",
        coordinate_hint(files, place));
}

static bool locate(const struct world *world, const elevation_set *files, struct station *station,
                   struct error *error)
{
    const struct site *site = station->site;
    const struct terrain_spec *terrain = &world->scene->terrain;
    if (world->is_planar) {
        const double from_m = terrain->profile.items[0].distance_m;
        const double to_m = terrain->profile.items[terrain->profile.count - 1].distance_m;
        if (site->place.x < from_m || site->place.x > to_m)
            return fail_at(error, site->label.origin,
                           "site '%.60s' at x %g is off the profile (%s covers %g to %g m)",
                           site->label.name, site->place.x, terrain->paths.items[0], from_m, to_m);
    }
    if (site->place.is_geographic && !world->frame.crs)
        return fail_at(error, site->label.origin,
                       "site '%.60s' has lat and lon, but the scene is in local metres",
                       site->label.name);
    if (!check_on_terrain(world, files, "site", &site->label, site->place, error))
        return false;
    if (!frame_locate(&world->frame, site->place, station->at_m))
        return fail_at(error, site->label.origin,
                       "site '%.60s' is too far from the others to share a map; check the signs of "
                       "its latitude and longitude",
                       site->label.name);
    return true;
}

bool stations_locate(struct world *world, const elevation_set *files, struct error *error)
{
    const struct radio_scene *scene = world->scene;
    world->transmitter_count = scene->transmitters.count;
    world->receiver_count = scene->receivers.count;
    world->transmitters = allocate(world_station_count(world), sizeof *world->transmitters);
    world->receivers = world->transmitters + world->transmitter_count;
    for (size_t i = 0; i < scene->transmitters.count; i++)
        world->transmitters[i].site = &scene->transmitters.items[i];
    for (size_t i = 0; i < scene->receivers.count; i++)
        world->receivers[i].site = &scene->receivers.items[i];

    /*
     * The frame was chosen around the centre, so a mistake in that is reported before any site's.
     */
    const struct label center = {"center", scene->area.origin};
    if (scene->area.has_center && *coordinate_hint(files, scene->area.center) &&
        !check_on_terrain(world, files, "the area's", &center, scene->area.center, error))
        return false;
    for (size_t i = 0; i < world_station_count(world); i++)
        if (!locate(world, files, &world->transmitters[i], error))
            return false;
    return true;
}

/* Passes on the warnings from reading the sites, and adds those that depend on the frame. */
static void report_doubts(const struct world *world, struct notes *notes)
{
    const text_list *warnings = &world->scene->site_notes.warnings;
    for (size_t i = 0; i < warnings->count; i++)
        note_warning(notes, "%s", warnings->items[i]);
    const struct frame *frame = &world->frame;
    const struct place near = frame_place(frame, world->transmitters->at_m);
    struct warning_group in_degrees = {0}, in_other_unit = {0};
    for (size_t i = 0; i < world_station_count(world); i++) {
        const struct site *site = world->transmitters[i].site;
        const struct place *place = &site->place;
        if (place->is_geographic || place->unit_m[X] > 0 || !near.is_geographic)
            continue;
        if (site->is_from_file && place->x != floor(place->x) && place->y != floor(place->y) &&
            hypot(place->x - near.x, place->y - near.y) < 1)
            warning_group_add(&in_degrees, "'%.60s'", site->label.name);
        if (site->track_m > 0 && frame->terrain_unit_m != 1)
            warning_group_add(&in_other_unit, "'%.60s'", site->label.name);
    }
    note_warning_group(notes, &in_degrees, NULL,
                       "site(s) have an x and a y that look like degrees, but are read as lengths "
                       "(for degrees, head the columns lon and lat)");
    note_warning_group(notes, &in_other_unit, NULL,
                       "point(s) of a track are on terrain that is not in metres, so their spacing "
                       "and track_m are in its unit (for metres, head the columns as in 'x (ft)')");
}

bool stations_check_area(struct world *world, struct notes *notes, struct error *error)
{
    assert(world->transmitters);
    report_doubts(world, notes);
    const struct area_spec *area = &world->scene->area;
    size_t outside = 0;
    const struct label *first = NULL;
    for (size_t i = 0; i < world_station_count(world); i++) {
        struct station *station = &world->transmitters[i];
        const struct label *label = &station->site->label;
        station->in_area =
            world_contains(world, station->at_m[X], station->at_m[Y]) &&
            (area->size_count < 3 ||
             fabs(station->site->z_m - area->center_height_m) <= area->size_m[Z] / 2);
        if (station->in_area)
            continue;
        if (i < world->scene->transmitters.count)
            return fail_at(error, label->origin,
                           "transmitter '%.60s' is outside the area: %.0f m east and %.0f m north "
                           "of its centre, at a height of %g m",
                           label->name, station->at_m[X] - world_center_m(world, X),
                           station->at_m[Y] - world_center_m(world, Y), station->site->z_m);
        first = outside++ ? first : label;
    }
    if (first)
        note_warning(notes, "%zu receiver(s) are outside the area and get no value, first '%.60s'",
                     outside, first->name);
    return true;
}

static bool check_clear(const struct world *world, const struct station *station,
                        struct error *error)
{
    const struct label *label = &station->site->label;
    const double *at_m = station->at_m;
    if ((dem_flags(&world->dem, at_m[X], at_m[Y]) & (DEM_UNKNOWN | DEM_OUTSIDE)) == DEM_UNKNOWN)
        return fail_at(
            error, label->origin,
            "site '%.60s' is off the terrain: the file has no data around it; if that is "
            "sea, set terrain.voids to sea",
            label->name);
    if (world->has_ground && station->height_m <= 0)
        return fail_at(error, label->origin,
                       "site '%.60s' is %.4g m below ground, which is at %.1f m; it must be above",
                       label->name, fabs(station->height_m), at_m[Z] - station->height_m);
    if (world->scene->ceiling_m > 0 && station->height_m > world->scene->ceiling_m)
        return fail_at(error, label->origin, "site '%.60s' is %g m high, above the ceiling of %g m",
                       label->name, station->height_m, world->scene->ceiling_m);
    FOR_EACH (const struct obstacle, obstacle, &world->obstacles) {
        bool inside = true;
        for (int axis = 0; axis < AXES; axis++)
            inside &= at_m[axis] > obstacle->from_m[axis] && at_m[axis] < obstacle->to_m[axis];
        if (inside)
            return fail_at(error, label->origin, "site '%.60s' is inside the obstacle %s",
                           label->name, origin_phrase(obstacle->spec->origin).text);
    }
    return true;
}

/*
 * A transmitter inside a building or a wall is an error. A receiver there only gets no value,
 * because its position may come from an inexact satellite fix.
 */
static bool check_outdoors(const struct world *world, struct station *station,
                           struct warning_group *enclosed, struct error *error)
{
    const struct label *label = &station->site->label;
    const struct shape *building = clutter_building_around(world->clutter, station->at_m);
    const bool indoors = building != NULL;
    const struct shape *around =
        indoors ? building : clutter_wall_at(world->clutter, station->at_m);
    if (!around)
        return true;
    const char *what = indoors ? "building" : "wall";
    if (station < world->receivers)
        return fail_at(error, label->origin,
                       "transmitter '%.60s' is inside a %s, %s, which ends %.1f m above the ground "
                       "there; move it or raise it",
                       label->name, what, around->properties.name,
                       around->properties.top_m - station->at_m[Z] + station->height_m);
    station->is_enclosed = true;
    warning_group_add(enclosed, "'%.40s' in the %s %s", label->name, what, around->properties.name);
    return true;
}

/* An altitude that is listed beside a height may be that of the ground or that of the antenna. */
static void compare_altitude(const struct site *site, double ground_m, struct warning_group *odd)
{
    const double over_ground_m = site->listed_altitude_m - ground_m;
    if (site->has_listed_altitude && fabs(over_ground_m) > altitude_tolerance_m &&
        fabs(over_ground_m - site->z_m) > altitude_tolerance_m)
        warning_group_add(odd,
                          "'%.30s' with altitude %.0f m and height %.4g m, on terrain at %.0f m",
                          site->label.name, site->listed_altitude_m, site->z_m, ground_m);
}

bool stations_set_heights(struct world *world, struct notes *notes, struct error *error)
{
    assert(world->transmitters && world->dem.heights_m);
    struct warning_group on_voids = {0}, enclosed = {0}, assumed = {0}, odd = {0};
    for (size_t i = 0; i < world_station_count(world); i++) {
        struct station *station = &world->transmitters[i];
        const struct site *site = station->site;
        double ground_m = dem_height(&world->dem, station->at_m[X], station->at_m[Y]);
        station->height_m = site->has_altitude ? site->z_m - ground_m : site->z_m;
        station->at_m[Z] = ground_m + station->height_m;
        if (site->is_height_assumed)
            warning_group_add(&assumed, "'%.60s'", site->label.name);
        if (!station->in_area)
            continue;
        if (world->has_ground)
            compare_altitude(site, ground_m, &odd);
        if (!check_clear(world, station, error) ||
            !check_outdoors(world, station, &enclosed, error))
            return false;
        if (dem_flags(&world->dem, station->at_m[X], station->at_m[Y]) & DEM_FILLED)
            warning_group_add(&on_voids, "'%.60s'", site->label.name);
    }
    note_warning_group(
        notes, &assumed, NULL,
        "site(s) have no height in their file and are put 1.5 m above the ground (to "
        "choose, write {file: NAME, height: 10 m})");
    note_warning_group(notes, &odd, NULL,
                       "site(s) have an altitude that disagrees with the terrain, with or without "
                       "their height, and only the height is used");
    note_warning_group(notes, &on_voids, NULL, "site(s) stand on ground that was filled in");
    note_warning_group(notes, &enclosed, NULL,
                       "receiver(s) are inside a building or a wall and get no value");
    return true;
}
