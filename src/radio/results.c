#include "src/radio/results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const link_status_names[] = {"ok", "outside_area", "too_close", "in_obstacle",
                                         "below_floor"};

/* Nearer than this many wavelengths, path loss is not defined by the far field. */
static const double near_field = 0.5;

size_t results_pixels(const struct world *world, const struct grid *grid)
{
    if (!world->scene->has_map)
        return 0;
    return (size_t)box_length(&grid->inner, X) * (size_t)box_length(&grid->inner, Y);
}

int64_t results_pixel_target(const struct grid *grid, int x, int y)
{
    const struct box *inner = &grid->inner;
    return (int64_t)(inner->to[Y] - 1 - y) * box_length(inner, X) + x - inner->from[X];
}

double results_corner(const struct world *world, const struct grid *grid, size_t receiver,
                      int corner, int column[2])
{
    double at[AXES], weight = 1;
    grid_locate(grid, world, world->receivers[receiver].at_m, at);
    for (int axis = X; axis <= Y; axis++) {
        column[axis] = (int)floor(at[axis]) + (corner >> axis & 1);
        weight *= 1 - fabs(at[axis] - column[axis]);
    }
    return weight;
}

void results_init(struct radio_results *results, const struct world *world, const struct grid *grid)
{
    const size_t transmitters = world->scene->transmitters.count;
    const size_t receivers = world->scene->receivers.count;
    const size_t values = transmitters * results_pixels(world, grid);
    *results = (struct radio_results){
        .world = world,
        .grid = grid,
        .map_db = allocate(values, sizeof *results->map_db),
        .links = allocate(transmitters * receivers, sizeof *results->links),
        .corners = allocate(receivers * RECEIVER_CORNERS, sizeof *results->corners),
    };
    for (size_t i = 0; i < values; i++)
        results->map_db[i] = NAN;
}

void results_free(struct radio_results *results)
{
    free(results->map_db);
    free(results->links);
    free(results->corners);
}

static double distance_m(const struct radio_results *results, const double to_m[AXES])
{
    const double *from_m = results->world->transmitters[results->transmitter].at_m;
    return hypot(hypot(to_m[X] - from_m[X], to_m[Y] - from_m[Y]), to_m[Z] - from_m[Z]);
}

double results_free_space_db(const struct world *world, double range_m)
{
    return 20 * log10(4 * M_PI * fmax(range_m / world->wavelength_m, near_field));
}

/* The true free-space loss, plus what the grid lost against its own free space. */
static double path_loss_db(const struct world *world, double range_m, double gain)
{
    return results_free_space_db(world, range_m) - 10 * log10(gain);
}

static void take_pixel(struct radio_results *results, const struct level *level)
{
    const struct world *world = results->world;
    const struct grid *grid = results->grid;
    const int64_t width = box_length(&grid->inner, X), row = level->target / width;
    double at_m[AXES] = {
        grid_metres(grid, X, (double)(grid->inner.from[X] + level->target % width)),
        grid_metres(grid, Y, (double)(grid->inner.to[Y] - 1 - row))};
    at_m[Z] = relief_height(&world->relief, at_m[X], at_m[Y]) + world->scene->map_height_m;
    if (level->gain <= level->floor)
        results->pixels_below_floor++;
    else
        results->map_db[results->transmitter * results_pixels(world, grid) + level->target] =
            (float)path_loss_db(world, distance_m(results, at_m), level->gain);
}

void results_take(void *context, const void *items, size_t count)
{
    struct radio_results *results = context;
    const struct level *levels = items;
    const int64_t pixels = (int64_t)results_pixels(results->world, results->grid);
    for (size_t i = 0; i < count; i++) {
        if (levels[i].target < pixels)
            take_pixel(results, &levels[i]);
        else
            results->corners[levels[i].target - pixels] = levels[i];
    }
}

/* Powers are interpolated, not fields, so the wave's phase across a cell costs nothing. */
static struct link link_to(const struct radio_results *results, size_t receiver)
{
    const struct world *world = results->world;
    const struct station *station = &world->receivers[receiver];
    struct link link = {LINK_OK, distance_m(results, station->at_m), NAN};
    double gain = 0, floor = 0, weights = 0;
    for (int corner = 0; station->in_area && corner < RECEIVER_CORNERS; corner++) {
        const struct level *level = &results->corners[receiver * RECEIVER_CORNERS + corner];
        int column[2];
        double weight = results_corner(world, results->grid, receiver, corner, column) + 1e-9;
        gain += weight * level->gain;
        floor += weight * level->floor;
        weights += level->floor > 0 ? weight : 0; /* a corner in a solid has sent no level */
    }
    if (!station->in_area)
        link.status = LINK_OUTSIDE_AREA;
    else if (link.distance_m < near_field * world->wavelength_m)
        link.status = LINK_TOO_CLOSE;
    else if (weights == 0)
        link.status = LINK_IN_OBSTACLE;
    else if (gain <= floor)
        link.status = LINK_BELOW_FLOOR;
    else
        link.loss_db = path_loss_db(world, link.distance_m, gain / weights);
    if (!station->in_area && world->scene->terrain.kind == TERRAIN_FILES)
        link.distance_m = NAN;
    return link;
}

void results_finish_transmitter(struct radio_results *results)
{
    const size_t receivers = results->world->scene->receivers.count;
    for (size_t i = 0; i < receivers; i++)
        results->links[results->transmitter * receivers + i] = link_to(results, i);
    memset(results->corners, 0, receivers * RECEIVER_CORNERS * sizeof *results->corners);
    results->transmitter++;
}
