/*
 * The wave takes sqrt(3) steps to cross a cell. Where tiles sleep, a column is updated only during
 * the time window in which the pulse passes it, so the work is the cells of air times that window.
 */
#include "src/solvers/lattice/cost.h"

#include "kernels/absorber.h"
#include "src/solvers/canopy.h"
#include "src/solvers/lattice/run/arrival_times.h"
#include "src/solvers/roles.h"
#include "src/solvers/wave/probe.h"

/*
 * A planar grid runs faster than a volume: a cell has half the neighbours to load, and more of the
 * cells that are counted here are asleep.
 */
enum { REACH_SAMPLES = 32, SAMPLED_SENDERS = 8, PLANAR_SPEEDUP = 2 };

/* About this share of the time window of a column's air is in the probes' domain of dependence. */
static const double dependence_share = 0.45;

/*
 * Echoes are real in rooms and over terrain with little stretch, so they are kept there. They are
 * real in streets too, but keeping them all over a stretched town costs too much. In two dimensions
 * only the little that comes straight back is lost by gating.
 */
bool cost_gates_echoes(const struct world *world, const struct grid *grid)
{
    const struct radio_scene *scene = world->scene;
    if (scene->keep_echoes || scene->together || scene->views.impulse_response ||
        world->obstacles.count > 0)
        return false;
    if (world_is_built_up(world))
        return grid->stretch >= 1.5 && world->clutter->buildings.all.count > 0;
    return world->is_planar || scene->terrain.kind != TERRAIN_FILES || grid->stretch >= 1.5;
}

/* Returns the greatest distance from a point of the area to its nearest transmitter. */
static double summed_reach_m(const struct world *world)
{
    double reach_m = 0;
    for (int i = 0; i <= REACH_SAMPLES; i++) {
        for (int j = 0; j <= REACH_SAMPLES; j++) {
            const double x_m = world->area.from[X] + world_size_m(world, X) * i / REACH_SAMPLES;
            const double y_m = world->area.from[Y] + world_size_m(world, Y) * j / REACH_SAMPLES;
            double nearest_m = INFINITY;
            for (const struct station *s = world->transmitters; s < world->receivers; s++)
                nearest_m = fmin(nearest_m, hypot(s->at_m[X] - x_m, s->at_m[Y] - y_m));
            reach_m = fmax(reach_m, nearest_m);
        }
    }
    return reach_m;
}

static double reach_m(const struct world *world)
{
    if (world->scene->together)
        return summed_reach_m(world);
    double max_m = 0;
    for (const struct station *s = world->transmitters; s < world->receivers; s++)
        max_m = fmax(
            max_m, hypot(fabs(s->at_m[X] - world_center_m(world, X)) + world_size_m(world, X) / 2,
                         fabs(s->at_m[Y] - world_center_m(world, Y)) + world_size_m(world, Y) / 2));
    return max_m;
}

/*
 * Estimates the peak memory of the field. Tiles reach below the ground, and the ring of active
 * tiles peaks at about twice its mean size.
 */
static double field_bytes(const struct world *world, const struct grid *grid, double air,
                          double active_share)
{
    const double columns = (double)grid->cells[X] * grid->cells[Y];
    const double absorber_share =
        2.0 * grid->absorber_cells[X_LOW] *
        (1.0 / grid->cells[X] + (grid->is_planar ? 0 : 1.0 / grid->cells[Y]));
    double words = 2 * fmin(air + 64, grid->cells[Z]) +
                   absorber_memories(1U << X) * absorber_share * air +
                   CHUNK_CELLS * (absorber_memories(1U << Z) + 2 * SURFACE_COEFFICIENTS);
    if (world->scene->ceiling_m > 0)
        words = 2 * (air + 32) + SURFACE_COEFFICIENTS * (air + CHUNK_CELLS);
    else if (!clutter_is_empty(world->clutter))
        words += SURFACE_COEFFICIENTS * air / 4;
    return 4 * words * columns * fmin(2 * active_share, 1);
}

/* Returns the mean number of pulses of a run, since a sender among trees sends a second one. */
static double mean_pulses(const struct world *world, const struct grid *grid)
{
    const struct site_roles roles = roles_of(world);
    double pulses = 0, samples = 0;
    for (size_t i = 0; grid_scatters(grid, world) && i < roles.runs;
         i += roles.runs / SAMPLED_SENDERS + 1, samples++)
        pulses += canopy_scatter_around(world, &roles.senders[i]).share > 0 ? 2 : 1;
    return samples > 0 ? pulses / samples : 1;
}

struct cost cost_of(const struct world *world, const struct grid *grid)
{
    const struct radio_scene *scene = world->scene;
    struct cost cost = {.reach = reach_m(world) / grid->cell_m[X]};
    const double rise = box_length(&grid->inner, Z), reach = cost.reach;
    double window = arrival_times_window_steps(
        grid, world, reach, scene->ceiling_m > 0 ? 0 : hypot(reach, rise) - reach);
    cost.steps = sqrt(3) * reach + window;
    if (!cost_gates_echoes(world, grid)) {
        cost.steps += sqrt(3) * reach;
        window = scene->together ? cost.steps : cost.steps - sqrt(3) * reach / 2;
    }
    double air =
        grid->cells[Z] - (world->statistics.mean_m - world->statistics.lowest_m) / grid->cell_m[Z];
    if (scene->ceiling_m > 0)
        air = scene->ceiling_m / grid->cell_m[Z] + SPONGE_CELLS;

    const double columns = (double)grid->cells[X] * grid->cells[Y];
    const double share = scene->threshold.mode == THRESHOLD_OFF ? 1 : window / cost.steps;
    const double per_column = world->has_map ? 2 * sizeof(struct probe) + 64 : 32;
    cost.nominal_updates = columns * air * window;
    const double needed =
        grid->is_coarse && share < 1 && cost_gates_echoes(world, grid) ? dependence_share : 1;
    cost.demand = (struct engine_demand){
        columns * air * cost.steps * share * needed * mean_pulses(world, grid),
        field_bytes(world, grid, air, share) + per_column * columns,
        grid->is_planar ? PLANAR_SPEEDUP : 1};
    return cost;
}
