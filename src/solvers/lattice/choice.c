#include "src/solvers/lattice/choice.h"

#include "src/solvers/lattice/radials/fan.h"
#include "src/solvers/lattice/stretch_error.h"

/* Cell updates for each transmitter. A plane's are cheaper, and one profile should be quick. */
static const double budgets[][BUDGETS] = {
    [METHOD_VOLUME] = {5e10, 5e9, 5e11},
    [METHOD_RADIALS] = {3e11, 3e10, 3e12},
    [METHOD_PROFILE] = {2e10, 2e9, 2e11},
};

/* A plane's cell is no finer than it takes to get the estimated error under these. */
static const double enough_db[][BUDGETS] = {
    [METHOD_RADIALS] = {3, 6, 1.5}, [METHOD_PROFILE] = {1, 2, 0.5}};

/* Nor coarser than this share of the range, whatever the slopes. */
static const double cells_along[BUDGETS] = {2000, 500, 4000};

static const int radials_wanted[BUDGETS] = {360, 180, 720};

struct choice {
    enum method method;
    double cell_m;
    int radials;
};

static double budget_of(const struct world *world, enum method method)
{
    const struct radio_scene *scene = world->scene;
    return scene->budget_updates > 0 ? scene->budget_updates : budgets[method][scene->budget];
}

static double coarsest_m(const struct world *world)
{
    return fmax(world_size_m(world, X), world_size_m(world, Y)) / 16;
}

/* The threshold plays no part, so that turning it off leaves the grid as it is. */
static double affordable_cell(const struct world *world, enum method method, double cell_m)
{
    struct grid grid;
    while (cell_m < coarsest_m(world) &&
           !(grid_make(&grid, world, cell_m) &&
             cost_of(world, &grid).updates_asleep <= budget_of(world, method)))
        cell_m = next_round_size(cell_m);
    return cell_m;
}

static double finest_useful_cell(const struct world *world, enum method method, double slope,
                                 double range_m)
{
    const enum budget budget = world->scene->budget;
    double cell_m = world->wavelength_m / CELLS_PER_WAVELENGTH, next_m;
    while ((next_m = next_round_size(cell_m)) <= range_m / cells_along[budget] &&
           stretch_error_db(grid_stretch_for(world, next_m), slope) <= enough_db[method][budget])
        cell_m = next_m;
    return cell_m;
}

/* To keep the error under the warning, it gives up as many as two thirds of the radials first. */
static struct choice choose_radials(const struct world *world, double slope)
{
    const struct radio_scene *scene = world->scene;
    const int wanted = scene->radials ? scene->radials : radials_wanted[scene->budget];
    if (scene->cell_m > 0)
        return (struct choice){METHOD_RADIALS, scene->cell_m, wanted};
    double cell_m = finest_useful_cell(world, METHOD_RADIALS, slope, fan_longest_m(world));
    for (;; cell_m = next_round_size(cell_m)) {
        const double share =
            budget_of(world, METHOD_RADIALS) / fan_cost(world, cell_m, wanted).updates_asleep;
        const bool is_last_good = stretch_error_db(grid_stretch_for(world, next_round_size(cell_m)),
                                                   slope) > STRETCH_WARNING_DB;
        if (share >= 1 || cell_m >= coarsest_m(world))
            return (struct choice){METHOD_RADIALS, cell_m, wanted};
        if (is_last_good && share >= 1.0 / 3 && !scene->radials && world->has_map)
            return (struct choice){METHOD_RADIALS, cell_m, (int)(share * wanted) / 4 * 4};
    }
}

static struct choice choose(const struct world *world, double slope)
{
    const struct radio_scene *scene = world->scene;
    if (scene->method == METHOD_RADIALS)
        return choose_radials(world, slope);
    const enum method method = world->is_planar ? METHOD_PROFILE : METHOD_VOLUME;
    if (scene->cell_m > 0)
        return (struct choice){method, scene->cell_m, 0};
    const double finest_m = world->is_planar
                                ? finest_useful_cell(world, method, slope, world_size_m(world, X))
                                : world->wavelength_m / CELLS_PER_WAVELENGTH;
    const double cell_m = affordable_cell(world, method, finest_m);
    if (scene->method == METHOD_AUTO && !radio_scene_need_for_volume(scene) &&
        stretch_error_db(grid_stretch_for(world, cell_m), slope) > STRETCH_WARNING_DB)
        return choose_radials(world, slope);
    return (struct choice){method, cell_m, 0};
}

struct engine_demand choice_demand(const struct world *world, int radials, double cell_m)
{
    struct grid grid;
    if (radials > 0)
        return fan_cost(world, cell_m, radials).demand;
    return grid_make(&grid, world, cell_m) ? cost_of(world, &grid).demand
                                           : (struct engine_demand){.bytes = INFINITY};
}

struct estimate choice_estimate(const struct world *world)
{
    const double slope = stretch_slope(world);
    const struct choice choice = choose(world, slope);
    return (struct estimate){choice.method, choice.cell_m, choice.radials,
                             choice_demand(world, choice.radials, choice.cell_m),
                             stretch_error_db(grid_stretch_for(world, choice.cell_m), slope)};
}
