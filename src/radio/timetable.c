#include "src/radio/timetable.h"

#include "base/numbers.h"
#include "src/radio/pulse.h"

#include <math.h>
#include <stdlib.h>

enum { RAYS = 360, MOST_RINGS = 256 };

/* Echoes are kept that come up to this many wavelengths after the taut string. */
static const double echo_wavelengths = 2;

struct vertex {
    double range, z, length; /* `length` is that of the string from the source */
};

static double steps_for(const struct grid *grid, double path, double x, double y)
{
    return (path + echo_wavelengths * grid->wavelength) * pulse_slowness(grid, x, y) +
           pulse_steps(grid);
}

double timetable_window_steps(const struct grid *grid, double range, double lag)
{
    return steps_for(grid, range + lag, 2, 1) - sqrt(3) * range;
}

static bool is_below_chord(struct vertex first, struct vertex middle, struct vertex last)
{
    return (middle.z - first.z) * (last.range - first.range) <=
           (last.z - first.z) * (middle.range - first.range);
}

/* The string is the upper convex hull of the ground. The bounce at the mast's foot may be longer.
 */
static void trace_ray(struct timetable *t, int ray)
{
    const double angle = 2 * M_PI * ray / RAYS;
    struct vertex hull[MOST_RINGS + 1] = {{0, t->source[Z], 0}};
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
        t->lag[ring * RAYS + ray] = (float)(fmax(next.length, bounce) - next.range);
    }
}

/* What a point's height above the ground adds to the ground's lag. */
static double lag_of_height(const struct timetable *t, const double at[AXES])
{
    const double range = hypot(at[X] - t->source[X], at[Y] - t->source[Y]);
    if (!t->world->has_ground)
        return hypot(range, at[Z] - t->source[Z]) - range;
    double ground = grid_ground(t->grid, t->world, at[X], at[Y]);
    double rise = fabs(ground - t->source[Z] + t->source_height) + t->source_height;
    return hypot(range, rise + at[Z] - ground) - hypot(range, rise);
}

static double most_lag_of_height(const struct timetable *t)
{
    const struct radio_scene *scene = t->world->scene;
    double most = 0, at[AXES];
    if (scene->has_map && t->world->has_ground)
        most = scene->map_height_m / t->grid->cell_m[Z];
    else if (scene->has_map)
        most =
            fabs((scene->map_height_m - t->grid->origin_m[Z]) / t->grid->cell_m[Z] - t->source[Z]);
    for (size_t i = 0; i < scene->receivers.count; i++) {
        grid_locate(t->grid, t->world, t->world->receivers[i].at_m, at);
        if (t->world->receivers[i].in_area)
            most = fmax(most, lag_of_height(t, at));
    }
    return most;
}

/*
 * From (range, ray), a wave gets to a point further out on the ray with no more lag, to one further
 * in with twice the difference, and to another ray with at least range (1 - cos angle).
 */
static void find_needed_lags(struct timetable *t)
{
    const float of_height = (float)most_lag_of_height(t);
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

void timetable_init(struct timetable *t, const struct grid *grid, const struct world *world,
                    const struct station *transmitter)
{
    *t = (struct timetable){.grid = grid, .world = world};
    grid_locate(grid, world, transmitter->at_m, t->source);
    t->source_height = transmitter->height_m / grid->cell_m[Z];
    double reach = hypot(fmax(t->source[X], grid->cells[X] - t->source[X]),
                         fmax(t->source[Y], grid->cells[Y] - t->source[Y]));
    t->rings = clamp_int((int)(reach / 2), 2, MOST_RINGS);
    t->ring_cells = reach / (t->rings - 1);
    t->lag = allocate((size_t)t->rings * RAYS, sizeof *t->lag);
    t->needed_lag = allocate((size_t)t->rings * RAYS, sizeof *t->needed_lag);
    for (int ray = 0; world->has_ground && ray < RAYS; ray++)
        trace_ray(t, ray);
    find_needed_lags(t);
}

void timetable_free(struct timetable *t)
{
    free(t->lag);
    free(t->needed_lag);
}

/* With the largest of the four lags around the place. */
static int step_at(const struct timetable *t, const float *lags, double x, double y, double extra)
{
    x -= t->source[X];
    y -= t->source[Y];
    const double range = hypot(x, y);
    int ring = min_int((int)(range / t->ring_cells), t->rings - 2);
    int ray = (int)(RAYS * (1 + atan2(y, x) / (2 * M_PI)));
    double lag = 0;
    for (int corner = 0; corner < 4; corner++)
        lag = fmax(lag, lags[(ring + corner / 2) * RAYS + (ray + corner % 2) % RAYS]);
    return (int)ceil(steps_for(t->grid, range + lag + extra, x, y));
}

int timetable_passed(const struct timetable *t, const double at[AXES])
{
    return step_at(t, t->lag, at[X], at[Y], lag_of_height(t, at));
}

int timetable_first_step(const struct timetable *t, const struct box *cells)
{
    const double precursor_cells = 4; /* the source's own width, and the grid's faint forerunners */
    double squares = 0;
    for (int axis = 0; axis < AXES; axis++) {
        double gap =
            fmax(cells->from[axis] - t->source[axis], t->source[axis] - cells->to[axis] + 1);
        squares += gap > 0 ? gap * gap : 0;
    }
    return (int)(sqrt(3) * fmax(sqrt(squares) - precursor_cells, 0));
}

int timetable_last_step(const struct timetable *t, const struct box *cells)
{
    return step_at(t, t->needed_lag, (cells->from[X] + cells->to[X] - 1) / 2.0,
                   (cells->from[Y] + cells->to[Y] - 1) / 2.0, box_length(cells, X));
}
