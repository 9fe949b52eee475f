/*
 * A place is needed until the latest of the probes' closing steps, each less the time of flight to
 * that probe. This is a weighted distance transform. It is found by vector propagation: in a few
 * raster scans of each layer, every bin tries the deadlines that its neighbours have chosen.
 */
#include "src/solvers/lattice/run/dependence.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_BINS_ACROSS = 192, CORNER_REACH = 2 /* from a receiver to its probes, along an axis */ };

/* A rectangle of columns. Its corners are the centres of the outermost ones. */
struct patch {
    double middle[2], half_size[2];
};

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

/*
 * Adds a deadline for the probes at one height over a rectangle of columns, and offers it to the
 * bins above. On steep ground, those at the corners lie far from the middle and close much later.
 */
static void add_deadline(struct dependence *dependence, const struct arrival_times *times,
                         const struct patch *patch, double height_m)
{
    static const int offsets[][2] = {{0, 0}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
    const struct grid *grid = times->grid;
    struct deadline deadline = {.close_step = -INFINITY};
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        double at[AXES], squares = 0;
        for (int axis = X; axis <= Y; axis++)
            at[axis] = patch->middle[axis] + offsets[i][axis] * patch->half_size[axis];
        at[Z] = grid_ground(grid, times->world, at[X], at[Y]) + height_m / grid->cell_m[Z];
        for (int axis = 0; axis < AXES; axis++) {
            if (i == 0)
                deadline.at[axis] = (float)at[axis];
            squares += pow(at[axis] - deadline.at[axis], 2);
        }
        deadline.close_step = fmaxf(
            deadline.close_step, (float)(arrival_times_close_step(times, at) + sqrt(3 * squares)));
    }
    LIST_ADD(&dependence->deadlines, deadline);
    int bin[AXES] = {(int)patch->middle[X] / dependence->bin_size[X],
                     (int)patch->middle[Y] / dependence->bin_size[Y]};
    for (; bin[Z] < dependence->bins.to[Z]; bin[Z]++)
        offer(dependence, bin, (int32_t)dependence->deadlines.count - 1);
}

/* Does the same, and adds one for the second probes that those may have above a canopy. */
static void add_deadlines(struct dependence *dependence, const struct arrival_times *times,
                          const struct receiver_set *receivers, const struct patch *patch,
                          double height_m)
{
    add_deadline(dependence, times, patch, height_m);
    if (receivers->above_canopy_m > height_m)
        add_deadline(dependence, times, patch, receivers->above_canopy_m);
}

static void add_map(struct dependence *dependence, const struct arrival_times *times,
                    const struct receiver_set *receivers)
{
    const struct grid *grid = times->grid;
    for (int x = 0; x < dependence->bins.to[X]; x++) {
        for (int y = 0; y < dependence->bins.to[Y]; y++) {
            const struct box cells = bin_cells(dependence, (int[]){x, y, 0});
            struct box mapped;
            if (!box_overlap(&cells, &grid->inner, &mapped))
                continue;
            struct patch patch;
            for (int axis = X; axis <= Y; axis++) {
                patch.half_size[axis] = (box_length(&mapped, axis) - 1) / 2.0;
                patch.middle[axis] = mapped.from[axis] + patch.half_size[axis];
            }
            add_deadlines(dependence, times, receivers, &patch, times->world->scene->map_height_m);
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

/*
 * Goes through the layers upward if `sign` is 1, and downward if it is -1. Each tries the choices
 * of the one before, since a deadline may lose in the bin above its probes and yet win further off.
 */
static void sweep(struct dependence *dependence, int sign)
{
    const struct box *bins = &dependence->bins;
    for (int i = 0; i < bins->to[Z]; i++) {
        const int layer = sign > 0 ? i : bins->to[Z] - 1 - i;
        for (int x = 0; i > 0 && x < bins->to[X]; x++)
            for (int y = 0; y < bins->to[Y]; y++)
                offer(dependence, (int[]){x, y, layer},
                      dependence->latest[box_index(bins, (int[]){x, y, layer - sign})]);
        scan(dependence, layer, 1);
        scan(dependence, layer, -1);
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
        const struct patch patch = {{at[X], at[Y]}, {CORNER_REACH, CORNER_REACH}};
        if (receivers->stations[i].in_area)
            add_deadlines(dependence, times, receivers, &patch, receivers->stations[i].height_m);
    }
    sweep(dependence, 1);
    sweep(dependence, -1);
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
