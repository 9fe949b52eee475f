/*
 * A horizontal link is intersected with the walls' outlines at its altitude. A vertical link is
 * tested against the floors that contain its column.
 */
#include "src/solvers/lattice/grid/walls.h"

#include "base/numbers.h"

#include <complex.h>

static double grid_height(const struct gridded_scene *gridded, const double column_m[2],
                          double altitude_m)
{
    double at[AXES];
    grid_locate(gridded->grid, gridded->world, (double[]){column_m[X], column_m[Y], altitude_m},
                at);
    return at[Z];
}

/*
 * Returns a link's line in plan view, always in the direction of the axis, so that both ends agree.
 * In the absorber, a link parallel to the area's edge is the nearest one in the area, and a link
 * that runs outward has no length.
 */
static struct edge link_line(const struct grid *grid, int x, int y, int side)
{
    const int step[2] = {side / 2 == X, side / 2 == Y}, back = !(side & 1);
    struct edge line;
    grid_column_m(grid, x - back * step[X], y - back * step[Y], line.from);
    grid_column_m(grid, x + !back * step[X], y + !back * step[Y], line.to);
    return line;
}

/* Returns the first floor between two grid heights of a column, or NULL. */
static const struct shape *floor_between(const struct gridded_scene *gridded,
                                         const double column_m[2], double low, double high)
{
    const struct shapes *floors = &gridded->world->clutter->floors;
    const struct shape_range near = shapes_near(floors, column_m);
    for (size_t i = 0; i < near.count; i++) {
        const double z = grid_height(gridded, column_m, near.items[i]->properties.top_m);
        if (z > low && z <= high && shape_contains(floors, near.items[i], column_m))
            return near.items[i];
    }
    return NULL;
}

double walls_top(const struct gridded_scene *gridded, int x, int y)
{
    const struct clutter *clutter = gridded->world->clutter;
    double column_m[2], top_m = -INFINITY;
    grid_column_m(gridded->grid, x, y, column_m);
    for (int side = 0; side < Z_LOW; side++) {
        struct wall_crossing crossings[MAX_CROSSINGS];
        const int count =
            clutter_crossings(clutter, link_line(gridded->grid, x, y, side), NAN, crossings);
        for (int i = 0; i < count; i++)
            top_m = fmax(top_m,
                         count == MAX_CROSSINGS ? INFINITY : crossings[i].wall->properties.top_m);
    }
    const struct shape_range near = shapes_near(&clutter->floors, column_m);
    for (size_t i = 0; i < near.count; i++)
        if (shape_contains(&clutter->floors, near.items[i], column_m))
            top_m = fmax(top_m, near.items[i]->properties.top_m);
    const double top = grid_height(gridded, column_m, top_m) + 1;
    return top > gridded->grid->inner.to[Z] - 1 ? INFINITY : top;
}

/* An oblique wall crosses more links for its area, so each link takes only a part of it. */
static void add_sheet(struct link_medium *medium, const struct sheet *sheet, double cosine)
{
    medium->conductance /= 1 + sheet->resistance / cosine;
    medium->flux += sheet->flux * cosine;
}

struct link_medium walls_on_link(const struct gridded_scene *gridded, const int at[AXES], int side)
{
    const struct grid *grid = gridded->grid;
    struct link_medium medium = {1, 0};
    const struct edge line = link_line(grid, at[X], at[Y], side);
    if (side / 2 == Z) {
        const int low = at[Z] - (side == Z_LOW);
        const struct shape *floor = floor_between(gridded, line.from, low, low + 1);
        if (floor && low >= grid->inner.from[Z] && low + 1 < grid->inner.to[Z])
            add_sheet(&medium, &gridded->sheets[floor->properties.kind], 1);
        return medium;
    }
    const double altitude_m =
        grid_metres(grid, Z, clamp_int(at[Z], grid->inner.from[Z], grid->inner.to[Z] - 1)) +
        world_curvature_drop_m(gridded->world, line.from[X], line.from[Y]);
    struct wall_crossing crossings[MAX_CROSSINGS];
    const int count = clutter_crossings(gridded->world->clutter, line, altitude_m, crossings);
    for (int i = 0; i < count; i++)
        add_sheet(&medium, &gridded->sheets[crossings[i].wall->properties.kind],
                  crossings[i].cosine);
    return medium;
}

bool walls_floor_between(const struct gridded_scene *gridded, int x, int y, double z,
                         double other_z)
{
    double column_m[2];
    grid_column_m(gridded->grid, x, y, column_m);
    return floor_between(gridded, column_m, fmin(z, other_z), fmax(z, other_z));
}

bool walls_block_path(const struct gridded_scene *gridded, const double point_m[AXES], int x, int y)
{
    struct edge line = {.from = {point_m[X], point_m[Y]}};
    grid_column_m(gridded->grid, x, y, line.to);
    struct wall_crossing crossings[MAX_CROSSINGS];
    return clutter_crossings(gridded->world->clutter, line, point_m[Z], crossings) > 0;
}
