/* Reads the DEM, the land cover, the foliage and the buildings at the points of a radial. */
#include "src/solvers/march/path.h"

#include "base/numbers.h"

#include <complex.h>

struct path_point path_point_at(const struct world *world, const double point_m[2])
{
    const double ground_m = dem_height(&world->dem, point_m[X], point_m[Y]);
    struct path_point point = {ground_m, (float)ground_m, (float)ground_m,
                               0,        -INFINITY,       &world->scene->ground};
    if (world->statistics.sea_share > 0 && dem_flags(&world->dem, point_m[X], point_m[Y]) & DEM_SEA)
        point.surface = material_named("sea");
    if (clutter_is_empty(world->clutter) && !world->clutter->cover.nodes)
        return point;

    const struct cover_class *class = cover_at(&world->clutter->cover, point_m);
    const struct shape *building = clutter_building_at(world->clutter, point_m);
    const struct canopy canopy = clutter_canopy_at(world->clutter, point_m);
    if (class && class->has_ground)
        point.surface = &class->ground;
    if (building && building->properties.top_m > ground_m) {
        point.top_m = (float)building->properties.top_m;
        point.loss_db_m = INFINITY;
    } else if (canopy.loss_db_m > 0 && canopy.top_m > 0) {
        point.base_m = (float)(ground_m + canopy.base_m);
        point.top_m = (float)(ground_m + canopy.top_m);
        point.loss_db_m = (float)canopy.loss_db_m;
    }
    return point;
}

static void set_ground(struct path_point *point, double ground_m)
{
    point->ground_m = ground_m;
    point->base_m = point->top_m = (float)ground_m;
}

/*
 * Takes the ground from the scene's profile itself, in the direction of the sign of `heading`. A
 * peak between two points raises the nearer one, so that a knife edge keeps its height.
 */
static void follow_profile(struct radial_path *path, double from_m, double heading)
{
    const struct terrain_spec *terrain = &path->world->scene->terrain;
    const struct profile_point *first = terrain->profile.items,
                               *last = first + terrain->profile.count - 1, *row = first;
    const double step_m = copysign(path->spacing_m, heading);
    for (int i = 0; i < path->count; i++) {
        const double x_m = fmin(fmax(from_m + i * step_m, first->distance_m), last->distance_m);
        while (row + 1 < last && row[1].distance_m <= x_m)
            row++;
        while (row > first && row->distance_m > x_m)
            row--;
        const double share = (x_m - row->distance_m) / (row[1].distance_m - row->distance_m);
        set_ground(&path->points[i],
                   row->elevation_m + share * (row[1].elevation_m - row->elevation_m));
    }
    for (row = first; row <= last; row++) {
        const double at = (row->distance_m - from_m) / step_m;
        if (at >= 1 && at < path->count - 1 &&
            row->elevation_m >
                fmax(path->points[(int)at].ground_m, path->points[(int)at + 1].ground_m))
            set_ground(&path->points[lround(at)], row->elevation_m);
    }
}

static void locate(const struct radial_path *path, int index, double point_m[2])
{
    for (int axis = X; axis <= Y; axis++)
        point_m[axis] = path->from_m[axis] + index * path->step_m[axis];
}

/* A building that falls between two points is put on the one that is nearer to the middle. */
static void add_thin_buildings(const struct radial_path *path, int index,
                               struct building_stack *stack)
{
    for (int i = max_int(index - 1, 0); i <= index && i + 1 < path->count; i++) {
        if (i + (2 * i < path->count - 1) != index)
            continue;
        struct edge step;
        locate(path, i, step.from);
        locate(path, i + 1, step.to);
        clutter_stack_across(path->world->clutter, step, stack);
    }
}

/* path_point_at() has already found the building that stands on the point itself. */
struct building_stack path_stack_at(const struct radial_path *path, int index)
{
    double point_m[2];
    locate(path, index, point_m);
    const struct clutter *clutter = path->world->clutter;
    struct building_stack stack = {0};
    if (clutter->has_raised)
        stack = stack_at(&clutter->buildings, point_m);
    add_thin_buildings(path, index, &stack);
    return stack;
}

static void add_buildings(struct radial_path *path)
{
    for (int i = 0; i < path->count; i++) {
        struct path_point *point = &path->points[i];
        const struct building_stack stack = path_stack_at(path, i);
        if (stack.standing && stack.standing->properties.top_m >
                                  (isinf(point->loss_db_m) ? point->top_m : point->ground_m)) {
            point->top_m = (float)stack.standing->properties.top_m;
            point->loss_db_m = INFINITY;
        }
        for (int j = 0; j < stack.raised_count; j++)
            point->raised_top_m = fmaxf(point->raised_top_m, (float)stack.raised[j].top_m);
    }
}

struct radial_path path_make(const struct world *world, const double from_m[2], double angle,
                             double range_m, double spacing_m)
{
    struct radial_path path = {world,
                               spacing_m,
                               max_int((int)ceil(range_m / spacing_m - 1e-6) + 1, 2),
                               NULL,
                               {from_m[X], from_m[Y]},
                               {spacing_m * cos(angle), spacing_m * sin(angle)}};
    path.points = allocate((size_t)path.count, sizeof *path.points);
    for (int i = 0; i < path.count; i++) {
        double point_m[2];
        locate(&path, i, point_m);
        path.points[i] = path_point_at(world, point_m);
    }
    if (world->clutter->buildings.all.count > 0)
        add_buildings(&path);
    if (world->is_planar)
        follow_profile(&path, from_m[X], path.step_m[X]);
    return path;
}

int path_index(const struct radial_path *path, double range_m)
{
    return clamp_int((int)lround(range_m / path->spacing_m), 0, path->count - 1);
}

double path_ground_m(const struct radial_path *path, double range_m)
{
    const double at = fmin(fmax(range_m / path->spacing_m, 0), path->count - 1);
    const struct path_point *before = &path->points[min_int((int)at, path->count - 2)];
    return before->ground_m +
           (at - (double)(before - path->points)) * (before[1].ground_m - before->ground_m);
}

double complex surface_admittance(const struct world *world, const struct material *surface)
{
    const double complex permittivity =
        conj(material_permittivity(surface, world->scene->frequency_hz));
    const double complex root = csqrt(permittivity - 1);
    return world->scene->polarization == POLARIZATION_HORIZONTAL ? root : root / permittivity;
}
