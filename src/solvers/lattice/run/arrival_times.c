#include "src/solvers/lattice/run/arrival_times.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/pulse.h"

#include <math.h>
#include <stdlib.h>

enum { RAYS = 360, MAX_RINGS = 256, MAX_PLANE_RINGS = 2048, RINGS_AN_ANCHOR = 8 };

/* Echoes are kept that come up to this many wavelengths after the taut string. */
static const double echo_wavelengths = 2;

/* Among buildings, so are those whose way is this much longer: a microsecond's worth. */
static const double detour_m = 300, least_detour_cells = 100;

struct vertex {
    double range, z, length; /* `length` is that of the string from the source */
};

static double steps_for(const struct grid *grid, const struct world *world, double path, double x,
                        double y)
{
    path += echo_wavelengths * grid->wavelength;
    if (world_is_built_up(world))
        path += fmax(detour_m / grid->cell_m[X], least_detour_cells);
    return path * pulse_slowness(grid, x, y) + pulse_steps(grid);
}

double arrival_times_window_steps(const struct grid *grid, const struct world *world, double range,
                                  double lag)
{
    return steps_for(grid, world, range + lag, 2, !grid->is_planar) - sqrt(3) * range;
}

static bool is_below_chord(struct vertex first, struct vertex middle, struct vertex last)
{
    return (middle.z - first.z) * (last.range - first.range) <=
           (last.z - first.z) * (middle.range - first.range);
}

/*
 * The string is the upper convex hull of the ground. The bounce at the mast's foot may be longer.
 */
static void trace_ray(struct arrival_times *t, int ray)
{
    const double angle = 2 * M_PI * ray / t->rays;
    struct vertex hull[MAX_PLANE_RINGS + 1];
    hull[0] = (struct vertex){0, t->source[Z], 0};
    int top = 0;
    for (int ring = 0; ring < t->rings; ring++) {
        struct vertex next = {.range = ring * t->ring_cells + 1e-3};
        next.z = grid_ground(t->grid, t->world, t->source[X] + next.range * cos(angle),
                             t->source[Y] + next.range * sin(angle));
        while (top > 0 && is_below_chord(hull[top - 1], hull[top], next))
            top--;
        next.length = hull[top].length + hypot(next.range - hull[top].range, next.z - hull[top].z);
        hull[++top] = next;
        double bounce = hypot(next.range, fmax(next.z - t->source[Z] + 2 * t->source_height, 0));
        t->lag[ring * t->rays + ray] = (float)(fmax(next.length, bounce) - next.range);
    }
}

/* What a point's height above the ground adds to the ground's lag. */
static double lag_of_height(const struct arrival_times *t, const double at[AXES])
{
    const double range = hypot(at[X] - t->source[X], at[Y] - t->source[Y]);
    if (!t->world->has_ground)
        return hypot(range, at[Z] - t->source[Z]) - range;
    double ground = grid_ground(t->grid, t->world, at[X], at[Y]);
    double rise = fabs(ground - t->source[Z] + t->source_height) + t->source_height;
    return hypot(range, rise + at[Z] - ground) - hypot(range, rise);
}

static double most_lag_of_height(const struct arrival_times *t,
                                 const struct receiver_set *receivers)
{
    const double map_height_m = t->world->scene->map_height_m;
    double most = 0, at[AXES];
    if (receivers->at_all_heights)
        return t->grid->inner.to[Z];
    if (receivers->has_map && t->world->has_ground)
        most = map_height_m / t->grid->cell_m[Z];
    else if (receivers->has_map)
        most = fabs((map_height_m - t->grid->origin_m[Z]) / t->grid->cell_m[Z] - t->source[Z]);
    for (size_t i = 0; i < receivers->count; i++) {
        grid_locate(t->grid, t->world, receivers->stations[i].at_m, at);
        if (receivers->stations[i].in_area)
            most = fmax(most, lag_of_height(t, at));
    }
    return most;
}

/*
 * From (range, ray), a wave gets to a point further out on the ray with no more lag, to one further
 * in with twice the difference, and to another ray with at least range (1 - cos angle).
 */
static void find_needed_lags(struct arrival_times *t, const struct receiver_set *receivers)
{
    const float of_height = (float)most_lag_of_height(t, receivers);
    t->needed_lag = allocate((size_t)t->rings * RAYS, sizeof *t->needed_lag);
    float beyond[RAYS] = {0}, turn[RAYS];
    for (int ray = 0; ray < RAYS; ray++)
        turn[ray] = (float)(1 - cos(2 * M_PI * ray / RAYS));
    for (int ring = t->rings - 1; ring >= 0; ring--) {
        const float range = (float)(ring * t->ring_cells);
        for (int ray = 0; ray < RAYS; ray++)
            beyond[ray] = fmaxf(beyond[ray], t->lag[ring * RAYS + ray] + of_height);
        for (int ray = 0; ray < RAYS; ray++) {
            float most = 0;
            for (int other = 0; other < RAYS; other++) {
                float lag = beyond[other] - range * turn[abs(other - ray)];
                most = lag > most ? lag : most;
            }
            t->needed_lag[ring * RAYS + ray] = most;
        }
    }
    for (int i = RAYS; i < t->rings * RAYS; i++)
        t->needed_lag[i] =
            fmaxf(t->needed_lag[i], t->needed_lag[i - RAYS] - 2 * (float)t->ring_cells);
}

/* With the largest of the lags around the place. */
static double path_to(const struct arrival_times *t, const float *lags, double x, double y)
{
    x -= t->source[X];
    y -= t->source[Y];
    const double range = hypot(x, y);
    const int ring = min_int((int)(range / t->ring_cells), t->rings - 2);
    const int ray = t->grid->is_planar ? x < 0 : (int)(RAYS * (1 + atan2(y, x) / (2 * M_PI)));
    double lag = 0;
    for (int corner = 0; corner < (t->grid->is_planar ? 2 : 4); corner++)
        lag = fmax(lag, lags[(ring + corner % 2) * t->rays + (ray + corner / 2) % t->rays]);
    return range + lag;
}

static int anchor_count(const struct arrival_times *t)
{
    return (int)(t->grid->cells[X] / (RINGS_AN_ANCHOR * t->ring_cells)) + 2;
}

/* A listener joins the next anchor further out, and waits as much longer as that is away. */
static void add_to_anchor(struct arrival_times *t, const double at[AXES])
{
    const double spacing = RINGS_AN_ANCHOR * t->ring_cells;
    struct anchor *anchor = &t->anchors[(int)(at[X] / spacing) + (at[X] >= t->source[X])];
    anchor->low = fmin(anchor->low, at[Z]);
    anchor->high = fmax(anchor->high, at[Z]);
    anchor->path = fmax(anchor->path, path_to(t, t->lag, at[X], 0) + lag_of_height(t, at) +
                                          fabs(anchor->x - at[X]));
}

static void find_anchors(struct arrival_times *t, const struct receiver_set *receivers)
{
    const struct grid *grid = t->grid;
    t->anchors = allocate((size_t)anchor_count(t), sizeof *t->anchors);
    for (int i = 0; i < anchor_count(t); i++)
        t->anchors[i] =
            (struct anchor){i * RINGS_AN_ANCHOR * t->ring_cells, INFINITY, -INFINITY, 0};
    const double map_height = t->world->scene->map_height_m / grid->cell_m[Z];
    for (int x = grid->inner.from[X]; receivers->has_map && x < grid->inner.to[X]; x++)
        add_to_anchor(t, (double[]){x, 0, grid_ground(grid, t->world, x, 0) + map_height});
    for (size_t i = 0; i < receivers->count; i++) {
        double at[AXES];
        grid_locate(grid, t->world, receivers->stations[i].at_m, at);
        if (receivers->stations[i].in_area)
            add_to_anchor(t, at);
    }
}

void arrival_times_init(struct arrival_times *t, const struct grid *grid, const struct world *world,
                        const struct station *senders, size_t sender_count,
                        const struct receiver_set *receivers)
{
    *t = (struct arrival_times){.grid = grid,
                                .world = world,
                                .source_count = sender_count,
                                .sources = allocate(sender_count, sizeof *t->sources),
                                .rays = grid->is_planar ? 2 : RAYS};
    for (size_t i = 0; i < sender_count; i++)
        grid_locate(grid, world, senders[i].at_m, t->sources[i]);
    grid_locate(grid, world, senders->at_m, t->source);
    t->source_height = senders->height_m / grid->cell_m[Z];
    t->reach = hypot(fmax(t->source[X], grid->cells[X] - t->source[X]),
                     fmax(t->source[Y], grid->cells[Y] - t->source[Y]));
    t->rings = clamp_int((int)(t->reach / 2), 2, grid->is_planar ? MAX_PLANE_RINGS : MAX_RINGS);
    t->ring_cells = t->reach / (t->rings - 1);
    t->lag = allocate((size_t)t->rings * t->rays, sizeof *t->lag);
    for (int ray = 0; world->has_ground && ray < t->rays; ray++)
        trace_ray(t, ray);
    if (grid->is_planar)
        find_anchors(t, receivers);
    else
        find_needed_lags(t, receivers);
}

void arrival_times_free(struct arrival_times *t)
{
    free(t->sources);
    free(t->lag);
    free(t->needed_lag);
    free(t->anchors);
}

static int step_after(const struct arrival_times *t, double path, double x, double y)
{
    return (int)ceil(steps_for(t->grid, t->world, path, x - t->source[X], y - t->source[Y]));
}

int arrival_times_passed(const struct arrival_times *t, const double at[AXES])
{
    return step_after(t, path_to(t, t->lag, at[X], at[Y]) + lag_of_height(t, at), at[X], at[Y]);
}

/* From the cells to the range from `low` to `high`, along one axis. */
static double gap_to(const struct box *cells, int axis, double low, double high)
{
    const double before = cells->from[axis] - high, after = low - cells->to[axis] + 1;
    return before > 0 ? before : after > 0 ? after : 0;
}

int arrival_times_first_step(const struct arrival_times *t, const struct box *cells)
{
    const double precursor_cells = 4; /* the source's own width, and the grid's faint forerunners */
    double nearest = INFINITY;
    for (size_t i = 0; i < t->source_count; i++) {
        double squares = 0;
        for (int axis = 0; axis < AXES; axis++) {
            const double gap = gap_to(cells, axis, t->sources[i][axis], t->sources[i][axis]);
            squares += gap * gap;
        }
        nearest = squares < nearest ? squares : nearest;
    }
    return (int)(sqrt(3) * fmax(sqrt(nearest) - precursor_cells, 0));
}

/* In a plane, the longest path after which a wave in the cells still finds a listener waiting. */
static double longest_useful_path(const struct arrival_times *t, const struct box *cells)
{
    double longest = 0;
    for (const struct anchor *a = t->anchors, *end = a + anchor_count(t); a < end; a++) {
        const double across = gap_to(cells, X, a->x, a->x), up = gap_to(cells, Z, a->low, a->high);
        if (a->path - across > longest)
            longest = fmax(longest, a->path - sqrt(across * across + up * up));
    }
    return longest;
}

int arrival_times_last_step(const struct arrival_times *t, const struct box *cells)
{
    const double x = (cells->from[X] + cells->to[X] - 1) / 2.0,
                 y = (cells->from[Y] + cells->to[Y] - 1) / 2.0;
    if (t->grid->is_planar)
        return step_after(t, longest_useful_path(t, cells), x, y);
    return step_after(t, path_to(t, t->needed_lag, x, y) + box_length(cells, X), x, y);
}

/* The echoes that are kept leave room for the pulse itself, so the straight way is enough. */
bool arrival_times_reaches(const struct arrival_times *t, const int cell[AXES])
{
    const struct box one = {{cell[X], 0, cell[Z]}, {cell[X] + 1, 1, cell[Z] + 1}};
    const double range = hypot(cell[X] - t->source[X], cell[Z] - t->source[Z]);
    return range <=
           longest_useful_path(t, &one) + echo_wavelengths * t->grid->wavelength + 0.03 * range;
}
