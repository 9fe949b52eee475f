/*
 * Builds a world in order: frame, positions of the stations, area, ground, clutter, and heights of
 * the stations. If the scene gives no area, one is chosen around the sites.
 */
#include "src/geo/world/world.h"

#include "src/geo/clutter/vector.h"
#include "src/geo/world/ground.h"
#include "src/geo/world/load_clutter.h"
#include "src/geo/world/stations.h"

#include <assert.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

static const double earth_radius_m = 6371e3;

/* A scene with a map but no receivers and no area is mapped this far around its transmitters. */
static const double default_range_m = 1000;

bool world_is_built_up(const struct world *world)
{
    return world->obstacles.count || world->clutter->buildings.all.count ||
           world->clutter->slabs.count;
}

double world_earth_radius_m(const struct world *world)
{
    return earth_radius_m * world->scene->k_factor;
}

bool world_contains(const struct world *world, double x_m, double y_m)
{
    const struct rectangle *area = &world->area;
    const double slack_m = 1e-6, radius_m = world->scene->area.radius_m;
    if (radius_m > 0 && !world->is_planar) {
        const double east_m = x_m - world_center_m(world, X),
                     north_m = y_m - world_center_m(world, Y);
        return sqrt(east_m * east_m + north_m * north_m) < radius_m + slack_m;
    }
    return x_m > area->from[X] - slack_m && x_m < area->to[X] + slack_m &&
           y_m > area->from[Y] - slack_m && y_m < area->to[Y] + slack_m;
}

bool world_is_mapped(const struct world *world, const double point_m[2])
{
    return !(dem_flags(&world->dem, point_m[X], point_m[Y]) & DEM_UNKNOWN) &&
           (world->scene->area.radius_m == 0 || world->is_planar ||
            world_contains(world, point_m[X], point_m[Y]));
}

double world_curvature_drop_m(const struct world *world, double x_m, double y_m)
{
    double east_m = x_m - world_center_m(world, X), north_m = y_m - world_center_m(world, Y);
    if (!world->has_ground)
        return 0;
    return (east_m * east_m + north_m * north_m) / (2 * world_earth_radius_m(world));
}

static bool choose_frame(struct world *world, elevation_set *files, struct error *error)
{
    const struct radio_scene *scene = world->scene;
    const struct site *first = &scene->transmitters.items[0];
    struct place anchor = scene->area.has_center ? scene->area.center : first->place;
    struct origin origin = scene->area.has_center ? scene->area.origin : first->label.origin;
    elevation_start_at(files, anchor);
    const struct elevation_file *file = files->count ? &files->items[0] : NULL;
    if (file && !file->crs && anchor.is_geographic)
        return fail_at(error, origin,
                       "%s has no coordinate system, so places need x and y; or set terrain.crs",
                       file->path);
    if (file && file->in_degrees && !anchor.is_geographic)
        return fail_at(error, origin, "%s is in degrees, so this place needs lat and lon",
                       file->path);
    /* Where no terrain says what x and y are, the first layer may. */
    void *layer_crs = !file && !anchor.is_geographic && scene->layers.vectors.count
                          ? vector_projected_crs(scene->layers.vectors.items)
                          : NULL;
    const bool ok = frame_init(&world->frame, file ? file->crs : layer_crs, anchor);
    OSRDestroySpatialReference(layer_crs);
    if (!ok)
        return fail_at(error, origin, "this place is outside the coordinate system of the %s",
                       file ? "terrain" : "first layer");
    return true;
}

static struct rectangle around_sites(const struct world *world)
{
    struct rectangle sites = rectangle_empty();
    for (size_t i = 0; i < world_station_count(world); i++)
        rectangle_include(&sites, world->transmitters[i].at_m);
    const struct views *views = &world->scene->views;
    for (size_t i = 0; i < 2 * views->slices.count; i++) {
        const struct slice_spec *slice = &views->slices.items[i / 2];
        double end_m[2];
        if (frame_locate(&world->frame, i % 2 ? slice->to : slice->from, end_m))
            rectangle_include(&sites, end_m);
    }
    return sites;
}

/* A margin that the user did not ask for should not hang over the edge of a single file. */
static void trim_to_file(struct world *world, const struct elevation_file *file,
                         const struct rectangle *sites)
{
    struct rectangle extent = rectangle_empty();
    for (int corner = 0; corner < 4; corner++) {
        double point_m[2];
        if (!frame_locate(&world->frame, elevation_corner(file, corner & 1, corner >> 1), point_m))
            return;
        rectangle_include(&extent, point_m);
    }
    /* A file that spans a continent has corners that mean nothing in this frame. */
    if (fmax(file->size[0], file->size[1]) * file->pixel_m > 1e6)
        return;
    rectangle_include(&extent, sites->from);
    rectangle_include(&extent, sites->to);
    for (int axis = X; axis <= Y; axis++) {
        world->area.from[axis] = fmax(world->area.from[axis], extent.from[axis]);
        world->area.to[axis] = fmin(world->area.to[axis], extent.to[axis]);
    }
}

/* The margin holds the first few Fresnel zones of the longest path. */
static void surround_sites(struct world *world, const elevation_set *files)
{
    const struct rectangle sites = around_sites(world);
    double span_m = hypot(sites.to[X] - sites.from[X], sites.to[Y] - sites.from[Y]);
    double margin_m = fmax(0.1 * span_m, 1.5 * sqrt(world->wavelength_m * span_m));
    margin_m = fmax(margin_m, 2 * world->wavelength_m);
    if (world->receiver_count == 0 && world->has_map)
        margin_m = fmax(margin_m, default_range_m);
    world->area = sites;
    rectangle_grow(&world->area, margin_m);
    if (files->count == 1)
        trim_to_file(world, &files->items[0], &sites);
}

static bool choose_area(struct world *world, const elevation_set *files, struct notes *notes,
                        struct error *error)
{
    const struct area_spec *spec = &world->scene->area;
    if (spec->size_count == 0) {
        surround_sites(world, files);
        return true;
    }
    if (spec->size_count == 3 && world->scene->has_map &&
        fabs(world->scene->map_height_m - spec->center_height_m) > spec->size_m[Z] / 2)
        note_warning(
            notes,
            "the map, at a height of %g m, is outside the area and stays empty; set map.height",
            world->scene->map_height_m);
    struct rectangle sites = spec->radius_m > 0 ? rectangle_empty() : around_sites(world);
    for (size_t i = 0; i < world->transmitter_count; i++)
        rectangle_include(&sites, world->transmitters[i].at_m);
    double center_m[2] = {(sites.from[X] + sites.to[X]) / 2, (sites.from[Y] + sites.to[Y]) / 2};
    if (spec->has_center && !frame_locate(&world->frame, spec->center, center_m))
        return fail_at(error, spec->origin, "the area's centre has no place on the map");
    for (int axis = X; axis <= Y; axis++) {
        world->area.from[axis] = center_m[axis] - spec->size_m[axis] / 2;
        world->area.to[axis] = center_m[axis] + spec->size_m[axis] / 2;
    }
    return true;
}

/* A profile is mapped from end to end, unless the scene gives an area. */
static void fit_area_to_profile(struct world *world)
{
    const struct terrain_spec *terrain = &world->scene->terrain;
    struct rectangle *area = &world->area;
    if (world->has_map && world->scene->area.size_count == 0)
        *area = (struct rectangle){{-INFINITY, 0}, {INFINITY, 0}};
    area->from[X] = fmax(area->from[X], terrain->profile.items[0].distance_m);
    area->to[X] = fmin(area->to[X], terrain->profile.items[terrain->profile.count - 1].distance_m);
    area->from[Y] = area->to[Y] = 0;
}

static bool check_profile_overlap(const struct world *world, struct error *error)
{
    const struct terrain_spec *terrain = &world->scene->terrain;
    if (!world->is_planar || world_size_m(world, X) > 1e-6)
        return true;
    return fail_at(
        error, world->scene->area.origin,
        "the area only touches the profile, which runs from %g to %g m; they must overlap",
        terrain->profile.items[0].distance_m,
        terrain->profile.items[terrain->profile.count - 1].distance_m);
}

bool world_build(struct world *world, const struct radio_scene *scene, struct notes *notes,
                 struct error *error)
{
    assert(scene->transmitters.count > 0);
    *world = (struct world){.scene = scene,
                            .wavelength_m = LIGHT_M_S / scene->frequency_hz,
                            .has_ground = scene->terrain.kind != TERRAIN_NONE,
                            .has_map = scene->has_map,
                            .is_planar = scene->terrain.kind == TERRAIN_PROFILE,
                            .clutter = allocate(1, sizeof *world->clutter)};
    elevation_set files = {0};
    bool ok = (scene->terrain.kind != TERRAIN_FILES ||
               elevation_open(&files, &scene->terrain, notes, error)) &&
              choose_frame(world, &files, error) && stations_locate(world, &files, error) &&
              choose_area(world, &files, notes, error);
    if (ok && world->is_planar)
        fit_area_to_profile(world);
    ok = ok && stations_check_area(world, notes, error) && check_profile_overlap(world, error) &&
         ground_load(world, &files, notes, error);
    elevation_close(&files);
    return ok && world_load_clutter(world, notes, error) &&
           stations_set_heights(world, notes, error);
}

void world_free(struct world *world)
{
    dem_free(&world->dem);
    free(world->transmitters);
    if (world->is_radial || !world->clutter)
        return;
    frame_free(&world->frame);
    free(world->obstacles.items);
    clutter_free(world->clutter);
    free(world->clutter);
}
