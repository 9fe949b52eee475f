#include "src/radio/world.h"

#include "src/radio/ground.h"
#include "src/radio/stations.h"

#include <math.h>
#include <stdlib.h>

static const double earth_radius_m = 6371e3;

/* Around a lone transmitter, when the scene says nothing else about the area. */
static const double lone_reach_m = 1000;

bool world_contains(const struct world *world, double x_m, double y_m)
{
    const struct rectangle *area = &world->area;
    const double slack_m = 1e-6;
    return x_m > area->from[X] - slack_m && x_m < area->to[X] + slack_m &&
           y_m > area->from[Y] - slack_m && y_m < area->to[Y] + slack_m;
}

double world_drop_m(const struct world *world, double x_m, double y_m)
{
    double east_m = x_m - world_center_m(world, X), north_m = y_m - world_center_m(world, Y);
    if (!world->has_ground)
        return 0;
    return (east_m * east_m + north_m * north_m) / (2 * earth_radius_m * world->scene->k_factor);
}

static bool choose_frame(struct world *world, const elevation_set *files, struct error *error)
{
    const struct radio_scene *scene = world->scene;
    const struct site *first = &scene->transmitters.items[0];
    struct place anchor = scene->area.has_center ? scene->area.center : first->place;
    struct origin origin = scene->area.has_center ? scene->area.origin : first->label.origin;
    const struct elevation_file *file = files->count ? &files->items[0] : NULL;
    if (file && !file->crs && anchor.is_geographic)
        return fail_at(error, origin,
                       "%s has no coordinate system, so places need x and y; or set terrain.crs",
                       file->path);
    if (file && file->in_degrees && !anchor.is_geographic)
        return fail_at(error, origin, "%s is in degrees, so this place needs lat and lon",
                       file->path);
    if (!frame_init(&world->frame, file ? file->crs : NULL, anchor))
        return fail_at(error, origin, "this place is outside the terrain's coordinate system");
    return true;
}

static void include(struct rectangle *rectangle, const double point_m[2])
{
    for (int axis = X; axis <= Y; axis++) {
        rectangle->from[axis] = fmin(rectangle->from[axis], point_m[axis]);
        rectangle->to[axis] = fmax(rectangle->to[axis], point_m[axis]);
    }
}

static const struct rectangle nothing = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static struct rectangle around_sites(const struct world *world)
{
    struct rectangle sites = nothing;
    for (size_t i = 0; i < world->scene->transmitters.count; i++)
        include(&sites, world->transmitters[i].at_m);
    for (size_t i = 0; i < world->scene->receivers.count; i++)
        include(&sites, world->receivers[i].at_m);
    return sites;
}

/* A margin that the user did not ask for should not hang over the edge of a single file. */
static void trim_to_file(struct world *world, const struct elevation_file *file,
                         const struct rectangle *sites)
{
    struct rectangle extent = nothing;
    for (int corner = 0; corner < 4; corner++) {
        double point_m[2];
        if (!frame_locate(&world->frame, elevation_corner(file, corner & 1, corner >> 1), point_m))
            return;
        include(&extent, point_m);
    }
    /* A file that spans a continent has corners that mean nothing in this frame. */
    if (fmax(file->size[0], file->size[1]) * file->pixel_m > 1e6)
        return;
    include(&extent, sites->from);
    include(&extent, sites->to);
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
    if (world->scene->receivers.count == 0)
        margin_m = fmax(margin_m, lone_reach_m);
    for (int axis = X; axis <= Y; axis++) {
        world->area.from[axis] = sites.from[axis] - margin_m;
        world->area.to[axis] = sites.to[axis] + margin_m;
    }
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
    const struct rectangle sites = around_sites(world);
    double center_m[2] = {(sites.from[X] + sites.to[X]) / 2, (sites.from[Y] + sites.to[Y]) / 2};
    if (spec->has_center && !frame_locate(&world->frame, spec->center, center_m))
        return fail_at(error, spec->origin, "the area's centre has no place on the map");
    for (int axis = X; axis <= Y; axis++) {
        world->area.from[axis] = center_m[axis] - spec->size_m[axis] / 2;
        world->area.to[axis] = center_m[axis] + spec->size_m[axis] / 2;
    }
    return true;
}

static bool place_obstacle(struct world *world, const struct obstacle_spec *spec,
                           struct notes *notes, struct error *error)
{
    struct rectangle plan = nothing;
    double from_m[2], to_m[2];
    if (!frame_locate(&world->frame, (struct place){false, spec->from[X], spec->from[Y]}, from_m) ||
        !frame_locate(&world->frame, (struct place){false, spec->to[X], spec->to[Y]}, to_m))
        return fail_at(error, spec->origin, "this obstacle has no place on the map");
    include(&plan, from_m);
    include(&plan, to_m);

    const struct rectangle *area = &world->area;
    if (plan.to[X] < area->from[X] || plan.from[X] > area->to[X] || plan.to[Y] < area->from[Y] ||
        plan.from[Y] > area->to[Y] || (world->has_ground && spec->to[Z] < world->survey.lowest_m))
        note_warning(notes, "%s:%d: this obstacle is outside the area or below the ground",
                     spec->origin.file, spec->origin.line);
    else
        LIST_ADD(&world->obstacles, (struct obstacle){spec,
                                                      {plan.from[X], plan.from[Y], spec->from[Z]},
                                                      {plan.to[X], plan.to[Y], spec->to[Z]}});
    return true;
}

bool world_build(struct world *world, const struct radio_scene *scene, struct notes *notes,
                 struct error *error)
{
    *world = (struct world){.scene = scene,
                            .wavelength_m = LIGHT_M_S / scene->frequency_hz,
                            .has_ground = scene->terrain.kind != TERRAIN_NONE};
    elevation_set files = {0};
    bool ok = (scene->terrain.kind != TERRAIN_FILES ||
               elevation_open(&files, &scene->terrain, notes, error)) &&
              choose_frame(world, &files, error) && stations_locate(world, &files, error) &&
              choose_area(world, &files, notes, error) &&
              stations_check_area(world, notes, error) && ground_load(world, &files, notes, error);
    elevation_close(&files);
    for (size_t i = 0; ok && i < scene->obstacles.count; i++)
        ok = place_obstacle(world, &scene->obstacles.items[i], notes, error);
    return ok && stations_stand(world, notes, error);
}

void world_free(struct world *world)
{
    frame_free(&world->frame);
    relief_free(&world->relief);
    free(world->transmitters);
    free(world->receivers);
    free(world->obstacles.items);
}
