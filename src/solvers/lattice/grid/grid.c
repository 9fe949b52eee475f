/*
 * Sizes the grid. Horizontally it covers the area and the absorber. Vertically it covers the
 * ground, the antennas and the clutter that matters, plus a clearance. The carrier frequency is
 * then adjusted for the lattice's numerical dispersion.
 */
#include "src/solvers/lattice/grid/grid.h"

#include "base/numbers.h"
#include "kernels/absorber.h"
#include "src/solvers/canopy.h"
#include "src/solvers/pixels.h"
#include "sync/tiles/scheduler.h"

#include <assert.h>
#include <math.h>

enum {
    MAX_CELLS_ACROSS = 10000000,
    /* The absorber also works for grazing waves, so Fresnel zones may reach into it. */
    CLEARANCE_CELLS = 8,
    COARSE_CLEARANCE_CELLS = 4,
    /* This is for the sides only. From the top, a thin layer's echo would light deep shadows. */
    COARSE_ABSORBER_CELLS = 8,
    /* A path over a roof this far above all antennas is negligible beside the paths around it. */
    ROOF_REACH_CELLS = 128,
};

struct range {
    double low_m, high_m;
};

double grid_stretch_for(const struct world *world, double cell_m)
{
    if (world->scene->cell_height_m > 0 && cell_m == world->scene->cell_m)
        return cell_m / world->scene->cell_height_m;
    double stretch = sqrt(CELLS_PER_WAVELENGTH * cell_m / world->wavelength_m);
    return stretch < 1.005 ? 1 : stretch; /* a tenth of the wavelength, rounded, is no stretch */
}

static void widen(struct range *range, double z_m)
{
    range->low_m = fmin(range->low_m, z_m);
    range->high_m = fmax(range->high_m, z_m);
}

/* An obstacle whose top or bottom is too far away to matter continues through the absorber. */
static void widen_to_obstacles(struct range *range, const struct world *world, double stretch)
{
    const double reach_m = hypot(world_size_m(world, X), world_size_m(world, Y)) / (2 * stretch);
    const struct range near = {range->low_m - reach_m, range->high_m + reach_m};
    FOR_EACH (const struct obstacle, obstacle, &world->obstacles) {
        if (obstacle->to_m[Z] < near.high_m && obstacle->to_m[Z] > near.low_m)
            widen(range, obstacle->to_m[Z]);
        if (obstacle->from_m[Z] < near.high_m && obstacle->from_m[Z] > near.low_m)
            widen(range, obstacle->from_m[Z]);
    }
}

static void widen_to_tops(struct range *range, const struct shapes *shapes, double max_m)
{
    for (size_t i = 0; i < shapes->all.count; i++)
        if (shapes->all.items[i].properties.top_m < max_m)
            range->high_m = fmax(range->high_m, shapes->all.items[i].properties.top_m);
}

static void widen_to_clutter(struct range *range, const struct world *world,
                             const struct grid *grid)
{
    const struct clutter *clutter = world->clutter;
    const double max_m = range->high_m + ROOF_REACH_CELLS * grid->cell_m[Z];
    widen_to_tops(range, &clutter->buildings, max_m);
    if (layers_first_structure(&world->scene->layers))
        widen_to_tops(range, &clutter->walls, max_m);
    if (clutter->canopy_top_m > 0)
        widen(range, world->statistics.highest_m + clutter->canopy_top_m);
    if (grid_scatters(grid, world))
        widen(range, world->statistics.highest_m + canopy_height_above_m(clutter->canopy_top_m));
}

static struct range altitudes_needed(const struct world *world, const struct grid *grid)
{
    const struct radio_scene *scene = world->scene;
    if (scene->area.size_count == 3)
        return (struct range){scene->area.center_height_m - scene->area.size_m[Z] / 2,
                              scene->area.center_height_m + scene->area.size_m[Z] / 2};
    struct range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < world_station_count(world); i++)
        if (world->transmitters[i].in_area)
            widen(&range, world->transmitters[i].at_m[Z]);
    if (world->has_map || world->has_ground)
        widen(&range, world->statistics.highest_m + scene->map_height_m);
    widen_to_clutter(&range, world, grid);
    widen_to_obstacles(&range, world, grid->stretch);
    if (scene->ceiling_m > 0)
        range.high_m = world->statistics.highest_m + scene->ceiling_m;
    if (world->has_ground)
        range.low_m = world->statistics.lowest_m -
                      world_curvature_drop_m(world, world->area.from[X], world->area.from[Y]);
    return range;
}

/*
 * Returns the height that is to lie halfway between two layers, where a hard surface is exact. That
 * is level ground. The curved sea casts a false shadow wherever it passes through a layer, so a
 * coarse grid puts as much of it as possible between two.
 */
static double height_between_layers(const struct grid *grid, const struct world *world)
{
    const struct terrain_spec *terrain = &world->scene->terrain;
    const double *at_m = world->transmitters[0].at_m, *corner_m = world->area.from;
    if (!grid->is_coarse || world->statistics.sea_share == 0)
        return world->statistics.lowest_m - world_curvature_drop_m(world, at_m[X], at_m[Y]);
    return (terrain->sea == SEA_GIVEN ? terrain->sea_level_m : 0) -
           fmin(world_curvature_drop_m(world, corner_m[X], corner_m[Y]) / 2,
                0.45 * grid->cell_m[Z]);
}

static bool lay_out_heights(struct grid *grid, const struct world *world)
{
    const struct range range = altitudes_needed(world, grid);
    const double cell_m = grid->cell_m[Z];
    const int clearance = world->scene->area.size_count == 3 ? 1
                          : grid->is_coarse                  ? COARSE_CLEARANCE_CELLS
                                                             : CLEARANCE_CELLS;
    if (world->has_ground) {
        const double ground_m = height_between_layers(grid, world);
        grid->origin_m[Z] = ground_m - (ceil((ground_m - range.low_m) / cell_m) + 0.5) * cell_m;
    } else {
        grid->inner.from[Z] = grid->absorber_cells[Z_LOW] = ABSORBER_CELLS;
        grid->origin_m[Z] = range.low_m - (ABSORBER_CELLS + clearance) * cell_m;
    }
    double top = ceil((range.high_m - grid->origin_m[Z]) / cell_m) + clearance + 1;
    if (top > MAX_CELLS_ACROSS)
        return false;
    grid->cells[Z] = round_up((int)top + ABSORBER_CELLS, CHUNK_CELLS);
    grid->inner.to[Z] = grid->cells[Z] - ABSORBER_CELLS;
    grid->absorber_cells[Z_HIGH] = world->scene->ceiling_m > 0 ? 0 : ABSORBER_CELLS;
    return true;
}

/*
 * The grid's dispersion gives a wave two wavenumbers. With q^2 = 12 sin^2(omega / 2), and averaged
 * over the horizontal directions, the phase advances by k with q^2 = k^2 - k^4 / 16, while rays at
 * small angles to each other interfere as if it were p, with p^2 = q^2 - 3 q^4 / 16. At ten cells a
 * wavelength they differ by 5%. A stretched grid is valid at small angles only, so there p is made
 * right; otherwise k is. In a plane, those rays run along an axis, where p^2 = q^2 - q^4 / 4.
 *
 * On a coarse grid it also matters that p^2 is concave across the pulse's band. For the mean over a
 * band of relative variance v, the last term is 1 + 5 v times as large.
 */
static void correct_dispersion(struct grid *grid, double band_variance)
{
    const double wanted = pow(2 * M_PI / grid->wavelength, 2);
    double q2 = wanted - wanted * wanted / 16;
    const double quartic = (grid->is_planar ? 0.25 : 3.0 / 16) * (1 + 5 * band_variance);
    if (grid->stretch > 1)
        q2 = (1 - sqrt(1 - 4 * quartic * wanted)) / (2 * quartic);
    grid->omega = 2 * asin(sqrt(q2 / 12));
    grid->grazing_wavenumber = sqrt(q2 - quartic * q2 * q2);
}

static bool lay_out(struct grid *grid, const struct world *world)
{
    const int depth = grid->is_coarse ? COARSE_ABSORBER_CELLS : ABSORBER_CELLS;
    grid->inner.to[Y] = grid->cells[Y] = 1;
    for (int axis = X; axis <= (grid->is_planar ? X : Y); axis++) {
        const double cell_m = grid->cell_m[axis];
        const double columns = pixels_across(world_size_m(world, axis), cell_m);
        if (columns > MAX_CELLS_ACROSS)
            return false;
        grid->absorber_cells[2L * axis] = grid->absorber_cells[2L * axis + 1] = depth;
        grid->inner.from[axis] = depth;
        grid->inner.to[axis] = depth + (int)columns;
        grid->cells[axis] = round_up(grid->inner.to[axis], EPOCH_STEPS) + depth;
        grid->origin_m[axis] = world_center_m(world, axis) - ((columns - 1) / 2 + depth) * cell_m;
    }
    return lay_out_heights(grid, world);
}

static bool make_full(struct grid *grid, const struct world *world, double cell_m,
                      bool is_unrevised)
{
    assert(cell_m > 0);
    const double stretch = grid_stretch_for(world, cell_m);
    *grid = (struct grid){.cell_m = {cell_m, cell_m, cell_m / stretch},
                          .stretch = stretch,
                          .is_planar = world->is_planar,
                          .is_unrevised = is_unrevised};
    grid->wavelength = stretch * stretch * world->wavelength_m / cell_m;
    if (stretch > 1 && grid->wavelength < CELLS_PER_WAVELENGTH + 1e-6)
        grid->wavelength = CELLS_PER_WAVELENGTH;

    correct_dispersion(grid, 0);
    return lay_out(grid, world);
}

bool grid_make(struct grid *grid, const struct world *world, double cell_m)
{
    return make_full(grid, world, cell_m, false);
}

/*
 * Buildings need their cells, and views and small stretches have waves at steep angles, where the
 * dispersion of a coarse grid is worst. A scene that gives both sizes of the cell gets just those.
 */
bool grid_may_be_coarse(const struct world *world, double cell_m)
{
    const struct radio_scene *scene = world->scene;
    const struct views *views = &scene->views;
    const bool has_views =
        views->slices.count || views->field || views->animation || views->impulse_response;
    return scene->terrain.kind == TERRAIN_FILES && !world->is_planar && !world_is_built_up(world) &&
           !has_views && !scene->together && scene->ceiling_m == 0 && scene->cell_height_m == 0 &&
           grid_stretch_for(world, cell_m) >= 1.5;
}

bool grid_make_coarse(struct grid *grid, const struct world *world, double cell_m)
{
    assert(grid_may_be_coarse(world, cell_m));
    const double stretch = grid_stretch_for(world, cell_m);
    const double spacing_m = cell_m * CELLS_PER_WAVELENGTH / COARSE_CELLS_PER_WAVELENGTH;
    *grid = (struct grid){.cell_m = {spacing_m, spacing_m, spacing_m / stretch},
                          .stretch = stretch,
                          .wavelength = COARSE_CELLS_PER_WAVELENGTH,
                          .is_coarse = true};
    correct_dispersion(grid, world->scene->fading == FADING_MEAN
                                 ? PULSE_RELATIVE_WIDTH * PULSE_RELATIVE_WIDTH / 2
                                 : 0);
    return lay_out(grid, world);
}

bool grid_make_kind(struct grid *grid, const struct world *world, double cell_m,
                    enum grid_kind kind)
{
    return kind == GRID_COARSE ? grid_make_coarse(grid, world, cell_m)
                               : make_full(grid, world, cell_m, kind == GRID_UNREVISED);
}

void grid_locate(const struct grid *grid, const struct world *world, const double point_m[AXES],
                 double at[AXES])
{
    for (int axis = 0; axis < AXES; axis++)
        at[axis] = (point_m[axis] - grid->origin_m[axis]) / grid->cell_m[axis];
    at[Z] -= world_curvature_drop_m(world, point_m[X], point_m[Y]) / grid->cell_m[Z];
}

void grid_point(const struct grid *grid, const struct world *world, const double at[AXES],
                double point_m[AXES])
{
    for (int axis = 0; axis < AXES; axis++)
        point_m[axis] = grid_metres(grid, axis, at[axis]);
    point_m[Z] += world_curvature_drop_m(world, point_m[X], point_m[Y]);
}

void grid_column_m(const struct grid *grid, double x, double y, double point_m[2])
{
    const struct box *inner = &grid->inner;
    point_m[X] = grid_metres(grid, X, fmin(fmax(x, inner->from[X]), inner->to[X] - 1));
    point_m[Y] = grid_metres(grid, Y, fmin(fmax(y, inner->from[Y]), inner->to[Y] - 1));
}

double grid_ground(const struct grid *grid, const struct world *world, double x, double y)
{
    double point_m[AXES], at[AXES];
    grid_column_m(grid, x, y, point_m);
    point_m[Z] = dem_height(&world->dem, point_m[X], point_m[Y]);
    grid_locate(grid, world, point_m, at);
    return fmax(at[Z], 0.05); /* the cubic may dip under the lowest node */
}
