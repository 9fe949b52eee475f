/*
 * Rays are placed first, and each is then lengthened to reach the furthest pixel or receiver that
 * is interpolated from it. A radial's world is a copy of the whole one with a DEM of one row.
 */
#include "src/solvers/lattice/radials/fan.h"

#include "src/geo/world/ground.h"

#include <assert.h>
#include <stdlib.h>

/* The cost is estimated from this many rays of this many transmitters. */
enum { SAMPLED_RAYS = 16, SAMPLED_SENDERS = 4 };

static double angle_to(const struct fan *fan, const double point_m[2])
{
    const double angle =
        atan2(point_m[Y] - fan->sender->at_m[Y], point_m[X] - fan->sender->at_m[X]);
    return angle < 0 ? angle + 2 * M_PI : angle;
}

double fan_range_m(const struct fan *fan, const double point_m[2])
{
    return hypot(point_m[X] - fan->sender->at_m[X], point_m[Y] - fan->sender->at_m[Y]);
}

static double angle_from(double from, double to)
{
    return to >= from ? to - from : to - from + 2 * M_PI;
}

struct ray_bracket fan_find(const struct fan *fan, const double point_m[2])
{
    assert(fan->rays.count > 0);
    const double angle = angle_to(fan, point_m);
    const struct ray *rays = fan->rays.items;
    const size_t count = fan->rays.count;
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (rays[middle].angle <= angle)
            low = middle + 1;
        else
            high = middle;
    }
    const size_t before = (low ? low : count) - 1, after = low < count ? low : 0;
    const double span = angle_from(rays[before].angle, rays[after].angle);
    return (struct ray_bracket){{before, after},
                                span > 0 ? angle_from(rays[before].angle, angle) / span : 0};
}

static bool passes_through(const struct fan *fan, const struct ray *ray, const double point_m[2],
                           double cell_m)
{
    return fabs(remainder(ray->angle - angle_to(fan, point_m), 2 * M_PI)) *
               fan_range_m(fan, point_m) <
           cell_m / 2;
}

/*
 * Adds a ray for each receiver that none passes through. Returns false if `max_rays` are too few.
 */
static bool add_receiver_rays(struct fan *fan, size_t max_rays, double cell_m)
{
    for (size_t i = 0; i < fan->receiver_count; i++) {
        const double *at_m = fan->receivers[i].at_m;
        bool served = !fan->receivers[i].in_area;
        for (size_t ray = fan->rays.count; ray-- > 0 && !served;)
            served = passes_through(fan, &fan->rays.items[ray], at_m, cell_m);
        if (!served && fan->rays.count == max_rays)
            return false;
        if (!served)
            LIST_ADD(&fan->rays, (struct ray){angle_to(fan, at_m), 0});
    }
    return true;
}

static int compare_rays(const void *left, const void *right)
{
    const struct ray *a = left, *b = right;
    return (a->angle > b->angle) - (a->angle < b->angle);
}

static double range_to_edge_m(const struct fan *fan, double angle)
{
    const double heading[2] = {cos(angle), sin(angle)};
    const struct rectangle *area = &fan->world->area;
    double range_m = INFINITY;
    for (int axis = X; axis <= Y; axis++)
        if (fabs(heading[axis]) > 1e-9)
            range_m = fmin(range_m, ((heading[axis] > 0 ? area->to : area->from)[axis] -
                                     fan->sender->at_m[axis]) /
                                        heading[axis]);
    return range_m;
}

static void lengthen(struct fan *fan, size_t ray, double range_m)
{
    fan->rays.items[ray].range_m = fmax(fan->rays.items[ray].range_m, fmax(range_m, 1e-3));
}

/* A ray must reach every pixel on the way to either neighbour. */
static void reach_edges(struct fan *fan)
{
    const struct rectangle *area = &fan->world->area;
    const size_t count = fan->rays.count;
    for (size_t i = 0; i < count; i++)
        for (size_t ray = i + count - 1; ray <= i + count + 1; ray++)
            lengthen(fan, ray % count, range_to_edge_m(fan, fan->rays.items[i].angle));
    for (int i = 0; i < 8; i++) {
        const double corner_m[2] = {(i & 1 ? area->to : area->from)[X],
                                    (i & 2 ? area->to : area->from)[Y]};
        lengthen(fan, fan_find(fan, corner_m).rays[i / 4], fan_range_m(fan, corner_m));
    }
}

void fan_spread(struct fan *fan, int radials, double cell_m)
{
    fan->brackets = allocate(fan->receiver_count, sizeof *fan->brackets);
    if (!fan->sender->in_area || fan->sender->is_enclosed)
        return;
    if (fan->has_map || !add_receiver_rays(fan, (size_t)radials, cell_m)) {
        fan->rays.count = 0;
        for (int i = 0; i < radials; i++)
            LIST_ADD(&fan->rays, (struct ray){2 * M_PI * i / radials, 0});
        if (fan->has_map)
            add_receiver_rays(fan, 2 * (size_t)radials, cell_m);
    }
    if (fan->rays.count == 0)
        return;
    qsort(fan->rays.items, fan->rays.count, sizeof *fan->rays.items, compare_rays);
    if (fan->has_map)
        reach_edges(fan);
    for (size_t i = 0; i < fan->receiver_count; i++) {
        const double *at_m = fan->receivers[i].at_m;
        struct ray_bracket *bracket = &fan->brackets[i];
        *bracket = fan_find(fan, at_m);
        const size_t nearer = bracket->rays[bracket->share > 0.5];
        if (!fan->has_map && passes_through(fan, &fan->rays.items[nearer], at_m, cell_m))
            *bracket = (struct ray_bracket){{nearer, nearer}, 0};
        for (int side = 0; side < 2 && fan->receivers[i].in_area; side++)
            lengthen(fan, bracket->rays[side], fan_range_m(fan, at_m));
    }
}

void fan_free(struct fan *fan)
{
    free(fan->rays.items);
    free(fan->brackets);
}

bool fan_serves(const struct fan *fan, size_t ray, size_t receiver, int *side)
{
    const size_t *rays = fan->brackets[receiver].rays;
    *side = rays[0] != ray;
    return fan->receivers[receiver].in_area && rays[*side] == ray;
}

/* Moves a station onto a radial, where it keeps its height above the ground. */
static struct station station_on(const struct world *radial, const struct station *station,
                                 double x_m)
{
    struct station moved = *station;
    moved.at_m[X] = x_m;
    moved.at_m[Y] = 0;
    moved.at_m[Z] = dem_height(&radial->dem, x_m, 0) + station->height_m;
    return moved;
}

void fan_make_radial(struct world *radial, const struct fan *fan, size_t ray, double cell_m)
{
    assert(ray < fan->rays.count);
    const struct world *world = fan->world;
    const struct ray *along = &fan->rays.items[ray];
    *radial = *world;
    radial->is_planar = radial->is_radial = true;
    radial->has_map = fan->has_map;
    radial->area = (struct rectangle){{-(RADIAL_SENDER_COLUMN + 0.5) * cell_m, 0},
                                      {(ceil(along->range_m / cell_m) + 2.5) * cell_m, 0}};
    for (int axis = X; axis <= Y; axis++) {
        radial->radial_origin_m[axis] = fan->sender->at_m[axis];
        radial->heading[axis] = axis == X ? cos(along->angle) : sin(along->angle);
    }
    struct dem *dem = &radial->dem;
    const double spacing_m = terrain_has_elevations(&world->scene->terrain)
                                 ? world->dem.spacing_m / 2
                                 : world_size_m(radial, X);
    *dem = dem_make_row(radial->area.from[X], radial->area.to[X], spacing_m);
    for (int node = 0; node < dem->size[X]; node++) {
        double point_m[2];
        world_frame_point(radial, dem->origin_m[X] + node * spacing_m, 0, point_m);
        dem->heights_m[node] = (float)dem_height(&world->dem, point_m[X], point_m[Y]);
        dem->flags[node] = dem_flags(&world->dem, point_m[X], point_m[Y]) & DEM_SEA;
    }
    radial->statistics = ground_statistics_of(radial);

    LIST(struct station) stations = {0};
    LIST_ADD(&stations, station_on(radial, fan->sender, 0));
    int side;
    for (size_t i = 0; i < fan->receiver_count; i++)
        if (fan_serves(fan, ray, i, &side))
            LIST_ADD(&stations, station_on(radial, &fan->receivers[i],
                                           fan_range_m(fan, fan->receivers[i].at_m)));
    radial->transmitters = stations.items;
    radial->receivers = stations.items + 1;
    radial->transmitter_count = 1;
    radial->receiver_count = stations.count - 1;
}

static struct fan sample_fan(const struct world *world, size_t sample, int radials, double cell_m)
{
    const size_t samples =
        world->transmitter_count < SAMPLED_SENDERS ? world->transmitter_count : SAMPLED_SENDERS;
    struct fan fan = {
        .world = world,
        .sender = &world->transmitters[sample % samples * world->transmitter_count / samples],
        .receivers = world->scene->has_link_matrix ? world->transmitters : world->receivers,
        .receiver_count =
            world->scene->has_link_matrix ? world_station_count(world) : world->receiver_count,
        .has_map = world->has_map};
    fan_spread(&fan, radials, cell_m);
    return fan;
}

/* Returns the longest ray of the sampled transmitters, and gives its sender. */
static struct ray longest_ray(const struct world *world, const struct station **sender)
{
    struct ray longest = {0, world->wavelength_m};
    *sender = world->transmitters;
    for (size_t i = 0; i < SAMPLED_SENDERS && i < world->transmitter_count; i++) {
        struct fan fan = sample_fan(world, i, 360, 0);
        for (size_t ray = 0; ray < fan.rays.count; ray++) {
            if (fan.rays.items[ray].range_m > longest.range_m) {
                longest = fan.rays.items[ray];
                *sender = fan.sender;
            }
        }
        fan_free(&fan);
    }
    return longest;
}

double fan_longest_m(const struct world *world)
{
    const struct station *sender;
    return longest_ray(world, &sender).range_m;
}

void fan_make_longest(struct world *radial, const struct world *world, double cell_m)
{
    struct fan fan = {.world = world, .has_map = world->has_map};
    struct ray ray = longest_ray(world, &fan.sender);
    fan.rays.items = &ray;
    fan.rays.count = 1;
    fan_make_radial(radial, &fan, 0, cell_m);
}

/* Sums the work of a fan's radials. The memory is that of the largest one. */
static struct cost cost_of_fan(const struct fan *fan, double cell_m)
{
    struct cost sum = {0};
    const size_t stride = fan->rays.count / SAMPLED_RAYS + 1;
    for (size_t ray = 0; ray < fan->rays.count; ray += stride) {
        struct world radial;
        struct grid grid;
        fan_make_radial(&radial, fan, ray, cell_m);
        const struct cost cost =
            grid_make(&grid, &radial, cell_m)
                ? cost_of(&radial, &grid)
                : (struct cost){.nominal_updates = INFINITY, .demand.bytes = INFINITY};
        const double rays = fmin((double)stride, (double)(fan->rays.count - ray));
        sum.nominal_updates += rays * cost.nominal_updates;
        sum.demand.cell_updates += rays * cost.demand.cell_updates;
        sum.demand.speed = cost.demand.speed;
        sum.demand.bytes = fmax(sum.demand.bytes, cost.demand.bytes);
        world_free(&radial);
    }
    return sum;
}

struct cost fan_cost(const struct world *world, double cell_m, int radials)
{
    struct cost costliest = {0};
    for (size_t i = 0; i < SAMPLED_SENDERS && i < world->transmitter_count; i++) {
        struct fan fan = sample_fan(world, i, radials, cell_m);
        const struct cost cost = cost_of_fan(&fan, cell_m);
        costliest = cost.nominal_updates >= costliest.nominal_updates ? cost : costliest;
        fan_free(&fan);
    }
    return costliest;
}
