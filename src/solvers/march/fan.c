/*
 * The even radials come first, then those of the receivers, and last those of the pictures. A
 * radial is as long as the farthest pixel or receiver that it serves.
 */
#include "src/solvers/march/fan.h"

#include "base/numbers.h"

#include <assert.h>
#include <stdlib.h>

/* Receivers that are no further than this from one line share a radial. */
static const double same_line_m = 0.25;

/*
 * A picture needs no shorter steps than the first of these. One that is more wavelengths high than
 * the last gets longer ones and a narrower band, up to the second, so that it costs no more.
 */
static const double picture_steps_m[2] = {20, 160}, picture_wavelengths = 6000;

bool world_is_uniform(const struct world *world)
{
    return world->scene->terrain.kind == TERRAIN_FLAT && clutter_is_empty(world->clutter) &&
           !world->clutter->cover.nodes;
}

double fan_reach_m(const struct world *world, const double from_m[2])
{
    const double east_m = fabs(from_m[X] - world_center_m(world, X)),
                 north_m = fabs(from_m[Y] - world_center_m(world, Y));
    if (world->scene->area.radius_m > 0)
        return hypot(east_m, north_m) + world->scene->area.radius_m;
    return hypot(east_m + world_size_m(world, X) / 2, north_m + world_size_m(world, Y) / 2);
}

static double range_to_m(const struct march_fan *fan, const double point_m[2])
{
    return hypot(point_m[X] - fan->sender->at_m[X], point_m[Y] - fan->sender->at_m[Y]);
}

static double angle_to(const struct march_fan *fan, const double point_m[2])
{
    const double angle =
        atan2(point_m[Y] - fan->sender->at_m[Y], point_m[X] - fan->sender->at_m[X]);
    return angle < 0 ? angle + 2 * M_PI : angle;
}

struct radial_pair fan_locate(const struct march_fan *fan, const double point_m[2])
{
    const double range_m = range_to_m(fan, point_m);
    const size_t count = (size_t)fan->even_count;
    const double at = angle_to(fan, point_m) / (2 * M_PI) * (double)count;
    const size_t before = (size_t)(at + 1e-9);
    return (struct radial_pair){
        {before % count, (before + 1) % count}, fmax(at - (double)before, 0), range_m};
}

static double range_to_edge_m(const struct march_fan *fan, double angle)
{
    const struct world *world = fan->plan->world;
    const double heading[2] = {cos(angle), sin(angle)}, radius_m = world->scene->area.radius_m;
    double range_m = INFINITY, along_m = 0, squares = 0;
    for (int axis = X; axis <= Y; axis++) {
        const double to_center_m = world_center_m(world, axis) - fan->sender->at_m[axis];
        along_m += to_center_m * heading[axis];
        squares += to_center_m * to_center_m;
        if (fabs(heading[axis]) > 1e-9)
            range_m = fmin(range_m, ((heading[axis] > 0 ? world->area.to : world->area.from)[axis] -
                                     fan->sender->at_m[axis]) /
                                        heading[axis]);
    }
    return radius_m > 0 ? along_m + sqrt(fmax(radius_m * radius_m - squares + along_m * along_m, 0))
                        : range_m;
}

static void lengthen(struct march_fan *fan, size_t radial, double range_m)
{
    fan->radials.items[radial].range_m =
        fmax(fan->radials.items[radial].range_m, fmax(range_m, 1e-3));
}

static void reach_edge(struct march_fan *fan, double angle)
{
    const double *from_m = fan->sender->at_m,
                 range_m = range_to_edge_m(fan, angle) + (RINGS_A_PIXEL + 1) * fan->ring_m;
    const struct radial_pair pair = fan_locate(
        fan, (double[]){from_m[X] + range_m * cos(angle), from_m[Y] + range_m * sin(angle)});
    for (int side = 0; side < (fan->plan->world->is_planar ? 1 : 2); side++)
        lengthen(fan, pair.radials[side], range_m);
}

/* Between two radials, the edge is farthest beside one of them or at a corner. */
static void add_even_radials(struct march_fan *fan)
{
    const struct world *world = fan->plan->world;
    const struct rectangle *area = &world->area;
    const int count = fan->even_count = world->is_planar ? 2 : fan->plan->estimate.radials;
    assert(count > 0);
    for (int i = 0; i < count; i++)
        LIST_ADD(&fan->radials,
                 (struct radial){2 * M_PI * i / count, .step_m = fan->plan->estimate.map_step_m,
                                 .ring_m = fan->ring_m});
    if (fan->ring_m == 0)
        return;
    for (int i = 0; i < count; i++)
        for (int side = -1; side <= 1; side += 2)
            reach_edge(fan, fan->radials.items[i].angle + (world->is_planar ? 0 : side * 1e-7));
    for (int i = 0; i < 4 && !world->is_planar; i++)
        reach_edge(fan, angle_to(fan, (double[]){(i & 1 ? area->to : area->from)[X],
                                                 (i & 2 ? area->to : area->from)[Y]}));
    /* The farthest point of a disc lies beyond its centre. */
    if (!world->is_planar)
        reach_edge(fan,
                   angle_to(fan, (double[]){world_center_m(world, X), world_center_m(world, Y)}));
}

static int compare_links(const void *left, const void *right)
{
    const struct fan_link *a = left, *b = right;
    if (a->radial != b->radial)
        return a->radial < b->radial ? -1 : 1;
    if (a->range_m != b->range_m)
        return a->range_m < b->range_m ? -1 : 1;
    return (a->receiver > b->receiver) - (a->receiver < b->receiver);
}

struct bearing {
    double angle, range_m;
    size_t receiver;
    bool starts_line;
};

static int compare_bearings(const void *left, const void *right)
{
    const struct bearing *a = left, *b = right;
    return a->angle != b->angle ? compare_doubles(&a->angle, &b->angle)
                                : (a->receiver > b->receiver) - (a->receiver < b->receiver);
}

typedef LIST(struct bearing) bearing_list;

/* Lists the receivers that can get a level, by angle. Returns on how many lines they lie. */
static int list_bearings(bearing_list *bearings, const struct march_fan *fan)
{
    const struct site_roles *roles = &fan->plan->roles;
    const bool is_uniform = world_is_uniform(fan->plan->world);
    for (size_t i = 0; i < roles->receiver_count; i++) {
        const struct station *receiver = &roles->receivers[i];
        if (receiver->in_area && !receiver->is_enclosed && receiver != fan->sender)
            LIST_ADD(bearings, (struct bearing){is_uniform ? 0 : angle_to(fan, receiver->at_m),
                                                range_to_m(fan, receiver->at_m), i, false});
    }
    LIST_SORT(bearings, compare_bearings);
    int lines = 0;
    for (size_t i = 0, first = 0; i < bearings->count; i++) {
        struct bearing *bearing = &bearings->items[i];
        bearing->starts_line = i == 0 || (bearing->angle - bearings->items[first].angle) *
                                                 fmax(bearing->range_m, 100) >
                                             same_line_m;
        first = bearing->starts_line ? i : first;
        lines += bearing->starts_line;
    }
    return lines;
}

static void add_links(struct march_fan *fan, const bearing_list *bearings, bool are_interpolated)
{
    for (size_t i = 0; i < bearings->count; i++) {
        const struct bearing *bearing = &bearings->items[i];
        if (!are_interpolated && bearing->starts_line)
            LIST_ADD(&fan->radials,
                     (struct radial){bearing->angle, .step_m = fan->plan->estimate.link_step_m});
        const struct radial_pair pair =
            are_interpolated ? fan_locate(fan, fan->plan->roles.receivers[bearing->receiver].at_m)
                             : (struct radial_pair){.radials = {fan->radials.count - 1}};
        for (int side = 0; side <= are_interpolated; side++) {
            LIST_ADD(&fan->links,
                     (struct fan_link){pair.radials[side], bearing->receiver, bearing->range_m,
                                       side ? pair.share : 1 - pair.share});
            lengthen(fan, pair.radials[side], bearing->range_m);
        }
    }
    LIST_SORT(&fan->links, compare_links);
    for (size_t i = fan->links.count; i-- > 0;) {
        struct radial *radial = &fan->radials.items[fan->links.items[i].radial];
        radial->first_link = i;
        radial->link_count++;
    }
}

/* The slice of a profile lies on both sides of the sender, and takes a radial to each end. */
static void add_pictures(struct march_fan *fan, size_t run)
{
    const struct view_plan *views = &fan->plan->views;
    FOR_EACH (const struct slice, slice, &views->slices) {
        const double *ends_m[2] = {slice->from_m, slice->to_m};
        const double wavelengths =
            (slice->altitudes_m[1] - slice->altitudes_m[0]) / fan->plan->world->wavelength_m;
        const double step_m = fmin(picture_steps_m[0] * fmax(wavelengths / picture_wavelengths, 1),
                                   picture_steps_m[1]);
        for (int end = 0; end < 2 && slice->transmitter == run; end++)
            if (range_to_m(fan, ends_m[end]) > 0)
                LIST_ADD(&fan->radials,
                         (struct radial){angle_to(fan, ends_m[end]), range_to_m(fan, ends_m[end]),
                                         step_m, slice->columns[1].distance_m, .slice = slice});
    }
}

static void place_values(struct march_fan *fan, bool has_views)
{
    for (int i = 0; i < fan->even_count && fan->ring_m > 0; i++) {
        struct radial *radial = &fan->radials.items[i];
        radial->first_ring = fan->value_count;
        radial->rings = (int)(radial->range_m / fan->ring_m) + 2;
        radial->range_m = (radial->rings - 1) * fan->ring_m;
        fan->value_count += (size_t)radial->rings;
    }
    fan->first_link_value = fan->value_count;
    fan->first_slice_value = fan->first_link_value + fan->links.count;
    fan->value_count = fan->first_slice_value + (has_views ? fan->plan->views.slice_points : 0);
}

struct march_fan march_fan_make(const struct plan *plan, size_t run)
{
    struct march_fan fan = {plan, .sender = &plan->roles.senders[run]};
    if (!fan.sender->in_area || fan.sender->is_enclosed)
        return fan;
    if (plan->world->has_map && run < plan->roles.mapped)
        fan.ring_m = plan->estimate.resolution_m / RINGS_A_PIXEL;
    bearing_list bearings = {0};
    const bool are_interpolated =
        list_bearings(&bearings, &fan) > max_int(plan->estimate.radials, 2);
    if (fan.ring_m > 0 || are_interpolated)
        add_even_radials(&fan);
    add_links(&fan, &bearings, are_interpolated);
    add_pictures(&fan, run);
    place_values(&fan, run == 0);
    free(bearings.items);
    return fan;
}

void march_fan_free(struct march_fan *fan)
{
    free(fan->radials.items);
    free(fan->links.items);
}
