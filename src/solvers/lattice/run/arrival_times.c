/*
 * Rays from the source give the excess path to the ground on a polar grid. A second table, built
 * from the receivers inward, gives the largest excess with which a wave at each place can still
 * reach a probe before it closes. In two dimensions, bins of receivers replace that table.
 */
#include "src/solvers/lattice/run/arrival_times.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/pulse.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { RAYS = 360, MAX_RINGS = 256, MAX_PLANE_RINGS = 2048, RINGS_PER_BIN = 8 };

/* Echoes are kept if their path is at most this many wavelengths longer than the shortest. */
static const double echo_wavelengths = 2, coarse_echo_wavelengths = 1;

/* Among buildings, a further detour is allowed, which is worth a microsecond. */
static const double detour_m = 300, min_detour_cells = 100;

struct vertex {
    double range, z, length; /* `length` is along the path from the source */
};

static double steps_for(const struct grid *grid, const struct world *world, double path, double x,
                        double y)
{
    path += (grid->is_coarse ? coarse_echo_wavelengths : echo_wavelengths) * grid->wavelength;
    if (world_is_built_up(world))
        path += fmax(detour_m / grid->cell_m[X], min_detour_cells);
    return path * pulse_slowness(grid, x, y) + pulse_steps(grid);
}

double arrival_times_window_steps(const struct grid *grid, const struct world *world, double range,
                                  double excess)
{
    return steps_for(grid, world, range + excess, 2, !grid->is_planar) - sqrt(3) * range;
}

static bool is_below_chord(struct vertex first, struct vertex middle, struct vertex last)
{
    return (middle.z - first.z) * (last.range - first.range) <=
           (last.z - first.z) * (middle.range - first.range);
}

/*
 * Tabulates one ray. The shortest path over the terrain is the upper convex hull of the ground. The
 * path that reflects off the ground near the mast may be longer, and then counts instead.
 */
static void trace_ray(struct arrival_times *times, int ray)
{
    const double angle = 2 * M_PI * ray / times->rays;
    struct vertex hull[MAX_PLANE_RINGS + 1];
    hull[0] = (struct vertex){0, times->source[Z], 0};
    int top = 0;
    for (int ring = 0; ring < times->rings; ring++) {
        struct vertex next = {.range = ring * times->ring_cells + 1e-3};
        next.z = grid_ground(times->grid, times->world, times->source[X] + next.range * cos(angle),
                             times->source[Y] + next.range * sin(angle));
        while (top > 0 && is_below_chord(hull[top - 1], hull[top], next))
            top--;
        next.length = hull[top].length + hypot(next.range - hull[top].range, next.z - hull[top].z);
        hull[++top] = next;
        double bounce =
            hypot(next.range, fmax(next.z - times->source[Z] + 2 * times->source_height, 0));
        times->excess[ring * times->rays + ray] = (float)(fmax(next.length, bounce) - next.range);
    }
}

/* Returns what a point's height above the ground adds to the excess path. */
static double excess_of_height(const struct arrival_times *times, const double at[AXES])
{
    const double range = hypot(at[X] - times->source[X], at[Y] - times->source[Y]);
    if (!times->world->has_ground)
        return hypot(range, at[Z] - times->source[Z]) - range;
    double ground = grid_ground(times->grid, times->world, at[X], at[Y]);
    double rise = fabs(ground - times->source[Z] + times->source_height) + times->source_height;
    return hypot(range, rise + at[Z] - ground) - hypot(range, rise);
}

static double max_excess_of_height(const struct arrival_times *times,
                                   const struct receiver_set *receivers)
{
    const struct grid *grid = times->grid;
    const double map_height_m = times->world->scene->map_height_m;
    double largest = 0, at[AXES];
    if (receivers->at_all_heights)
        return grid->inner.to[Z];
    if (receivers->has_map && times->world->has_ground)
        largest = map_height_m / grid->cell_m[Z];
    else if (receivers->has_map)
        largest = fabs((map_height_m - grid->origin_m[Z]) / grid->cell_m[Z] - times->source[Z]);
    for (size_t i = 0; i < receivers->count; i++) {
        grid_locate(grid, times->world, receivers->stations[i].at_m, at);
        if (receivers->stations[i].in_area)
            largest = fmax(largest, excess_of_height(times, at));
    }
    return largest;
}

/*
 * From (range, ray), a wave reaches a point further out on the same ray with no more excess, a
 * point further in with twice the difference in range, and another ray with at least range (1 - cos
 * angle).
 */
static void find_useful_excess(struct arrival_times *times, const struct receiver_set *receivers)
{
    const float height_excess = (float)max_excess_of_height(times, receivers);
    float *useful = times->useful_excess = allocate((size_t)times->rings * RAYS, sizeof *useful);
    float beyond[RAYS] = {0}, turn[2 * RAYS]; /* by the difference of two rays, from -RAYS */
    for (int i = 0; i < 2 * RAYS; i++)
        turn[i] = (float)(1 - cos(2 * M_PI * abs(i - RAYS) / RAYS));
    for (int ring = times->rings - 1; ring >= 0; ring--) {
        const float range = (float)(ring * times->ring_cells);
        for (int ray = 0; ray < RAYS; ray++)
            beyond[ray] = fmaxf(beyond[ray], times->excess[ring * RAYS + ray] + height_excess);
        float *largest = useful + (size_t)ring * RAYS;
        for (int other = 0; other < RAYS; other++) {
            for (int ray = 0; ray < RAYS; ray++) {
                const float excess = beyond[other] - range * turn[RAYS + ray - other];
                largest[ray] = excess > largest[ray] ? excess : largest[ray];
            }
        }
    }
    for (int i = RAYS; i < times->rings * RAYS; i++)
        useful[i] = fmaxf(useful[i], useful[i - RAYS] - 2 * (float)times->ring_cells);
}

/* Returns the range of a place plus the largest of the table's excesses around it. */
static double path_to(const struct arrival_times *times, const float *excesses, double x, double y)
{
    x -= times->source[X];
    y -= times->source[Y];
    const double range = hypot(x, y);
    const int ring = min_int((int)(range / times->ring_cells), times->rings - 2);
    const int ray = times->grid->is_planar ? x < 0 : (int)(RAYS * (1 + atan2(y, x) / (2 * M_PI)));
    double excess = 0;
    for (int corner = 0; corner < (times->grid->is_planar ? 2 : 4); corner++)
        excess = fmax(
            excess, excesses[(ring + corner % 2) * times->rays + (ray + corner / 2) % times->rays]);
    return range + excess;
}

static int bin_count(const struct arrival_times *times)
{
    return (int)(times->grid->cells[X] / (RINGS_PER_BIN * times->ring_cells)) + 2;
}

/* A receiver joins the next bin away from the source, and adds the distance to it to its path. */
static void add_to_bin(struct arrival_times *times, const double at[AXES])
{
    const double spacing = RINGS_PER_BIN * times->ring_cells;
    struct receiver_bin *bin = &times->bins[(int)(at[X] / spacing) + (at[X] >= times->source[X])];
    bin->low = fmin(bin->low, at[Z]);
    bin->high = fmax(bin->high, at[Z]);
    bin->path = fmax(bin->path, path_to(times, times->excess, at[X], 0) +
                                    excess_of_height(times, at) + fabs(bin->x - at[X]));
}

/* Adds a probe, and the second one that it may have above a canopy. */
static void add_to_bins(struct arrival_times *times, const struct receiver_set *receivers,
                        const double at[AXES])
{
    add_to_bin(times, at);
    if (receivers->above_canopy_m > 0)
        add_to_bin(times, (double[]){at[X], 0,
                                     grid_ground(times->grid, times->world, at[X], 0) +
                                         receivers->above_canopy_m / times->grid->cell_m[Z]});
}

static void find_bins(struct arrival_times *times, const struct receiver_set *receivers)
{
    const struct grid *grid = times->grid;
    times->bins = allocate((size_t)bin_count(times), sizeof *times->bins);
    for (int i = 0; i < bin_count(times); i++)
        times->bins[i] =
            (struct receiver_bin){i * RINGS_PER_BIN * times->ring_cells, INFINITY, -INFINITY, 0};
    const double map_height = times->world->scene->map_height_m / grid->cell_m[Z];
    for (int x = grid->inner.from[X]; receivers->has_map && x < grid->inner.to[X]; x++)
        add_to_bins(times, receivers,
                    (double[]){x, 0, grid_ground(grid, times->world, x, 0) + map_height});
    for (size_t i = 0; i < receivers->count; i++) {
        double at[AXES];
        grid_locate(grid, times->world, receivers->stations[i].at_m, at);
        if (receivers->stations[i].in_area)
            add_to_bins(times, receivers, at);
    }
}

void arrival_times_init(struct arrival_times *times, const struct grid *grid,
                        const struct world *world, const struct station *senders,
                        size_t sender_count, const struct receiver_set *receivers)
{
    assert(sender_count > 0);
    *times = (struct arrival_times){.grid = grid,
                                    .world = world,
                                    .source_count = sender_count,
                                    .sources = allocate(sender_count, sizeof *times->sources),
                                    .rays = grid->is_planar ? 2 : RAYS};
    for (size_t i = 0; i < sender_count; i++)
        grid_locate(grid, world, senders[i].at_m, times->sources[i]);
    grid_locate(grid, world, senders->at_m, times->source);
    times->source_height = senders->height_m / grid->cell_m[Z];
    times->reach = hypot(fmax(times->source[X], grid->cells[X] - times->source[X]),
                         fmax(times->source[Y], grid->cells[Y] - times->source[Y]));
    times->rings =
        clamp_int((int)(times->reach / 2), 2, grid->is_planar ? MAX_PLANE_RINGS : MAX_RINGS);
    times->ring_cells = times->reach / (times->rings - 1);
    times->excess = allocate((size_t)times->rings * times->rays, sizeof *times->excess);
    const int rays = world->has_ground ? times->rays : 0;
#pragma omp parallel for schedule(static) if (!grid->is_planar)
    for (int ray = 0; ray < rays; ray++)
        trace_ray(times, ray);
    if (grid->is_planar)
        find_bins(times, receivers);
    else
        find_useful_excess(times, receivers);
}

void arrival_times_free(struct arrival_times *times)
{
    free(times->sources);
    free(times->excess);
    free(times->useful_excess);
    free(times->bins);
}

static int step_after(const struct arrival_times *times, double path, double x, double y)
{
    return (int)ceil(
        steps_for(times->grid, times->world, path, x - times->source[X], y - times->source[Y]));
}

int arrival_times_close_step(const struct arrival_times *times, const double at[AXES])
{
    return step_after(times,
                      path_to(times, times->excess, at[X], at[Y]) + excess_of_height(times, at),
                      at[X], at[Y]);
}

/* Returns the distance along one axis from the cells to the interval from `low` to `high`. */
static double gap_to(const struct box *cells, int axis, double low, double high)
{
    const double before = cells->from[axis] - high, after = low - cells->to[axis] + 1;
    return before > 0 ? before : after > 0 ? after : 0;
}

int arrival_times_first_step(const struct arrival_times *times, const struct box *cells)
{
    const double precursor_cells = 4; /* the source's width, and numerical precursors */
    double nearest = INFINITY;
    for (size_t i = 0; i < times->source_count; i++) {
        double squares = 0;
        for (int axis = 0; axis < AXES; axis++) {
            const double gap =
                gap_to(cells, axis, times->sources[i][axis], times->sources[i][axis]);
            squares += gap * gap;
        }
        nearest = squares < nearest ? squares : nearest;
    }
    return (int)(sqrt(3) * fmax(sqrt(nearest) - precursor_cells, 0));
}

/*
 * In two dimensions: returns the longest path to the cells that still finds a probe open, for a
 * wave that goes on from there at `speed` times that of the slow end of the band.
 */
static double longest_useful_path(const struct arrival_times *times, const struct box *cells,
                                  double speed)
{
    double longest = 0;
    for (const struct receiver_bin *a = times->bins, *end = a + bin_count(times); a < end; a++) {
        const double across = gap_to(cells, X, a->x, a->x), up = gap_to(cells, Z, a->low, a->high);
        if (a->path - across / speed > longest)
            longest = fmax(longest, a->path - sqrt(across * across + up * up) / speed);
    }
    return longest;
}

int arrival_times_last_step(const struct arrival_times *times, const struct box *cells)
{
    const double x = (cells->from[X] + cells->to[X] - 1) / 2.0,
                 y = (cells->from[Y] + cells->to[Y] - 1) / 2.0;
    if (times->grid->is_planar)
        return step_after(times, longest_useful_path(times, cells, 1), x, y);
    return step_after(times, path_to(times, times->useful_excess, x, y) + box_length(cells, X), x,
                      y);
}

int arrival_times_causal_step(const struct arrival_times *times, const struct box *cells)
{
    assert(times->grid->is_planar);
    const double speed = pulse_slowness(times->grid, 1, 0) / sqrt(3);
    return step_after(times, longest_useful_path(times, cells, speed), cells->from[X], 0);
}

/* The allowance for echoes leaves room for the pulse itself, so the straight path is enough. */
bool arrival_times_reaches(const struct arrival_times *times, const int cell[AXES])
{
    assert(times->grid->is_planar);
    const struct box one = {{cell[X], 0, cell[Z]}, {cell[X] + 1, 1, cell[Z] + 1}};
    const double range = hypot(cell[X] - times->source[X], cell[Z] - times->source[Z]);
    return range <= longest_useful_path(times, &one, 1) +
                        echo_wavelengths * times->grid->wavelength + 0.03 * range;
}
