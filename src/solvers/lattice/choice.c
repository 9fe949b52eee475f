/*
 * The cell starts at the finest size that is worth having, and grows through the round sizes until
 * a transmitter run fits the budget. `method: auto` turns to radials if a volume with that cell
 * would have too large a stretch error.
 */
#include "src/solvers/lattice/choice.h"

#include "src/geo/world/slope.h"
#include "src/solvers/lattice/radials/fan.h"
#include "src/solvers/lattice/stretch_error.h"

/*
 * The budgets are cell updates for each transmitter. Updates are cheaper in two dimensions, so
 * radials get more, while a single profile is meant to be quick.
 */
static const double budgets[][BUDGETS] = {
    [METHOD_VOLUME] = {5e10, 5e9, 5e11},
    [METHOD_RADIALS] = {3e11, 3e10, 3e12},
    [METHOD_PROFILE] = {2e10, 2e9, 2e11},
};

/* In two dimensions, the cell is refined only until the estimated error is under these. */
static const double target_error_db[][BUDGETS] = {
    [METHOD_RADIALS] = {3, 6, 1.5}, [METHOD_PROFILE] = {1, 2, 0.5}};

/* But however gentle the slopes are, it is refined until the range has this many cells. */
static const double min_cells_along[BUDGETS] = {2000, 500, 4000};

static const int default_radials[BUDGETS] = {360, 180, 720};

static double budget_of(const struct world *world, enum method method)
{
    const struct radio_scene *scene = world->scene;
    return scene->budget_updates > 0 ? scene->budget_updates : budgets[method][scene->budget];
}

static double coarsest_m(const struct world *world)
{
    return fmax(world_size_m(world, X), world_size_m(world, Y)) / 16;
}

/*
 * Returns the first size from `cell_m` up that fits the budget. The scene's threshold plays no
 * part, so that turning it off leaves the grid as it is. Nor does a coarse grid, so that a budget
 * buys the same cell and the same error whatever the scene asks to see.
 */
static double affordable_cell(const struct world *world, enum method method, double cell_m)
{
    struct grid grid;
    while (cell_m < coarsest_m(world) &&
           !(grid_make(&grid, world, cell_m) &&
             cost_of(world, &grid).nominal_updates <= budget_of(world, method)))
        cell_m = next_round_size(cell_m);
    return cell_m;
}

static double finest_useful_cell(const struct world *world, enum method method, double slope,
                                 double range_m)
{
    const enum budget budget = world->scene->budget;
    double cell_m = world->wavelength_m / CELLS_PER_WAVELENGTH, next_m;
    while ((next_m = next_round_size(cell_m)) <= range_m / min_cells_along[budget] &&
           scene_stretch_error_db(grid_stretch_for(world, next_m), slope) <=
               target_error_db[method][budget])
        cell_m = next_m;
    return cell_m;
}

/* Gives up as many as two thirds of the radials, rather than take a cell that is over the limit. */
static struct estimate choose_radials(const struct world *world, double slope)
{
    const struct radio_scene *scene = world->scene;
    const int wanted = scene->radials ? scene->radials : default_radials[scene->budget];
    if (scene->cell_m > 0)
        return (struct estimate){METHOD_RADIALS, scene->cell_m, .radials = wanted};
    double cell_m = finest_useful_cell(world, METHOD_RADIALS, slope, fan_longest_m(world));
    for (;; cell_m = next_round_size(cell_m)) {
        const double share =
            budget_of(world, METHOD_RADIALS) / fan_cost(world, cell_m, wanted).nominal_updates;
        const bool is_last_good =
            scene_stretch_error_db(grid_stretch_for(world, next_round_size(cell_m)), slope) >
            SCENE_STRETCH_LIMIT_DB;
        if (share >= 1 || cell_m >= coarsest_m(world))
            return (struct estimate){METHOD_RADIALS, cell_m, .radials = wanted};
        if (is_last_good && share >= 1.0 / 3 && !scene->radials && world->has_map)
            return (struct estimate){METHOD_RADIALS, cell_m,
                                     .radials = (int)(share * wanted) / 4 * 4};
    }
}

static struct estimate choose(const struct world *world, double slope)
{
    const struct radio_scene *scene = world->scene;
    if (scene->method == METHOD_RADIALS)
        return choose_radials(world, slope);
    const enum method method = world->is_planar ? METHOD_PROFILE : METHOD_VOLUME;
    if (scene->cell_m > 0)
        return (struct estimate){method, scene->cell_m, .radials = 0};
    const double finest_m = world->is_planar
                                ? finest_useful_cell(world, method, slope, world_size_m(world, X))
                                : world->wavelength_m / CELLS_PER_WAVELENGTH;
    const double cell_m = affordable_cell(world, method, finest_m);
    if (scene->method == METHOD_AUTO && !radio_scene_need_for_volume(scene) &&
        scene_stretch_error_db(grid_stretch_for(world, cell_m), slope) > SCENE_STRETCH_LIMIT_DB)
        return choose_radials(world, slope);
    return (struct estimate){method, cell_m, .radials = 0};
}

struct engine_demand choice_demand(const struct world *world, int radials, double cell_m)
{
    struct grid grid;
    if (radials > 0)
        return fan_cost(world, cell_m, radials).demand;
    return (grid_may_be_coarse(world, cell_m) ? grid_make_coarse : grid_make)(&grid, world, cell_m)
               ? cost_of(world, &grid).demand
               : (struct engine_demand){.bytes = INFINITY};
}

struct estimate choice_estimate(const struct world *world)
{
    const double slope = world_rms_slope(world);
    struct estimate estimate = choose(world, slope);
    estimate.demand = choice_demand(world, estimate.radials, estimate.resolution_m);
    return estimate;
}
