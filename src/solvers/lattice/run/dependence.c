/*
 * A place is needed until the latest of the probes' closing steps, each less the time of flight to
 * that probe. This is a weighted distance transform. It is found by vector propagation: in a few
 * raster scans of each layer, every bin tries the deadlines that its neighbours have chosen.
 */
#include "src/solvers/lattice/run/dependence.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_BINS_ACROSS = 192, CORNER_REACH = 4 /* from a receiver to any of its probes */ };

static float last_step_for(const struct deadline *deadline, const struct box *cells)
{
    float squares = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const float before = (float)cells->from[axis] - deadline->at[axis];
        const float after = deadline->at[axis] - (float)(cells->to[axis] - 1);
        const float gap = before > 0 ? before : after > 0 ? after : 0;
        squares += gap * gap;
    }
    return deadline->close_step - sqrtf(3 * squares);
}

static struct box bin_cells(const struct dependence *dependence, const int bin[AXES])
{
    struct box cells;
    for (int axis = 0; axis < AXES; axis++) {
        cells.from[axis] = bin[axis] * dependence->bin_size[axis];
        cells.to[axis] = cells.from[axis] + dependence->bin_size[axis];
    }
    return cells;
}

/* Gives a bin the deadline `offered`, if that keeps it needed for longer than its own. */
static void offer(struct dependence *dependence, const int bin[AXES], int32_t offered)
{
    const struct box cells = bin_cells(dependence, bin);
    const struct deadline *deadlines = dependence->deadlines.items;
    int32_t *own = &dependence->latest[box_index(&dependence->bins, bin)];
    if (*own != offered &&
        last_step_for(&deadlines[offered], &cells) > last_step_for(&deadlines[*own], &cells))
        *own = offered;
}

/* Adds a deadline for the probes within `radius` of a point, and offers it to the bins above. */
static void add_deadline(struct dependence *dependence, const struct arrival_times *times,
                         const double at[AXES], double radius)
{
    const double close_step = arrival_times_close_step(times, at) + sqrt(3) * radius;
    LIST_ADD(&dependence->deadlines,
             (struct deadline){{(float)at[X], (float)at[Y], (float)at[Z]}, (float)close_step});
    int bin[AXES] = {(int)at[X] / dependence->bin_size[X], (int)at[Y] / dependence->bin_size[Y]};
    for (; bin[Z] < dependence->bins.to[Z]; bin[Z]++)
        offer(dependence, bin, (int32_t)dependence->deadlines.count - 1);
}

/* Does the same, and adds one for the second probes that those may have above a canopy. */
static void add_deadlines(struct dependence *dependence, const struct arrival_times *times,
                          const struct receiver_set *receivers, const double at[AXES],
                          double radius)
{
    add_deadline(dependence, times, at, radius);
    if (receivers->above_canopy_m == 0)
        return;
    const double above = grid_ground(times->grid, times->world, at[X], at[Y]) +
                         receivers->above_canopy_m / times->grid->cell_m[Z];
    add_deadline(dependence, times, (double[]){at[X], at[Y], above}, radius);
}

static void add_map(struct dependence *dependence, const struct arrival_times *times,
                    const struct receiver_set *receivers)
{
    const struct grid *grid = times->grid;
    const double height = times->world->scene->map_height_m / grid->cell_m[Z];
    for (int x = 0; x < dependence->bins.to[X]; x++) {
        for (int y = 0; y < dependence->bins.to[Y]; y++) {
            const struct box cells = bin_cells(dependence, (int[]){x, y, 0});
            struct box mapped;
            if (!box_overlap(&cells, &grid->inner, &mapped))
                continue;
            double at[AXES] = {(mapped.from[X] + mapped.to[X] - 1) / 2.0,
                               (mapped.from[Y] + mapped.to[Y] - 1) / 2.0};
            at[Z] = grid_ground(grid, times->world, at[X], at[Y]) + height;
            add_deadlines(dependence, times, receivers, at,
                          hypot(at[X] - mapped.from[X], at[Y] - mapped.from[Y]));
        }
    }
}

/* Scans a layer forward if `sign` is 1, and backward if it is -1. */
static void scan(struct dependence *dependence, int layer, int sign)
{
    const struct box *bins = &dependence->bins;
    for (int i = 0; i < bins->to[X]; i++) {
        const int x = sign > 0 ? i : bins->to[X] - 1 - i;
        for (int y = 0; y < bins->to[Y]; y++) {
            const int bin[AXES] = {x, y, layer};
            const int from[][AXES] = {{x - sign, y - 1, layer},
                                      {x - sign, y, layer},
                                      {x - sign, y + 1, layer},
                                      {x, y - 1, layer}};
            for (size_t n = 0; n < COUNT_OF(from); n++)
                if (box_contains(bins, from[n]))
                    offer(dependence, bin, dependence->latest[box_index(bins, from[n])]);
        }
        for (int y = bins->to[Y] - 1; y > 0; y--)
            offer(dependence, (int[]){x, y - 1, layer},
                  dependence->latest[box_index(bins, (int[]){x, y, layer})]);
    }
}

void dependence_init(struct dependence *dependence, const struct arrival_times *times,
                     const struct receiver_set *receivers, const int tile_size[AXES])
{
    const struct grid *grid = times->grid;
    *dependence = (struct dependence){0};
    for (int axis = 0; axis < AXES; axis++) {
        const int tiles = divide_up(grid->cells[axis], tile_size[axis]);
        dependence->bin_size[axis] = tile_size[axis] * divide_up(tiles, MAX_BINS_ACROSS);
        dependence->bins.to[axis] = divide_up(grid->cells[axis], dependence->bin_size[axis]);
    }
    dependence->latest = allocate((size_t)box_volume(&dependence->bins), sizeof(int32_t));
    LIST_ADD(&dependence->deadlines, (struct deadline){.close_step = -INFINITY});
    if (receivers->has_map)
        add_map(dependence, times, receivers);
    for (size_t i = 0; i < receivers->count; i++) {
        double at[AXES];
        grid_locate(grid, times->world, receivers->stations[i].at_m, at);
        if (receivers->stations[i].in_area)
            add_deadlines(dependence, times, receivers, at, CORNER_REACH);
    }
#pragma omp parallel for schedule(dynamic)
    for (int layer = 0; layer < dependence->bins.to[Z]; layer++) {
        scan(dependence, layer, 1);
        scan(dependence, layer, -1);
    }
}

void dependence_free(struct dependence *dependence)
{
    free(dependence->deadlines.items);
    free(dependence->latest);
}

int dependence_last_step(const struct dependence *dependence, const struct box *cells)
{
    int bin[AXES];
    for (int axis = 0; axis < AXES; axis++)
        bin[axis] = cells->from[axis] / dependence->bin_size[axis];
    const struct box whole = bin_cells(dependence, bin);
    const int32_t latest = dependence->latest[box_index(&dependence->bins, bin)];
    return (int)ceilf(fmaxf(last_step_for(&dependence->deadlines.items[latest], &whole), 0));
}
