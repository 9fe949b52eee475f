#include "src/radio/plan.h"

#include "base/numbers.h"
#include "numa/machine.h"
#include "src/radio/pulse.h"
#include "src/radio/stretch_error.h"
#include "src/radio/timetable.h"

#include <math.h>

/* The field one cell from the source, and at it. */
static const double unit_range_counts = PULSE_COUNTS / (COURANT_SQUARED * 4 * M_PI);
static const double source_counts = 0.76 * PULSE_COUNTS;

/* `auto` is this far below the free-space field at the far end, but above the rounding noise. */
static const double auto_threshold_db = 72;
static const double least_auto_level = 48;

struct forecast {
    double steps;
    double awake_share; /* of cells and steps together, when tiles may sleep */
    double air_cells, columns;
};

/* Rooms and streets have true echoes, and so has terrain that is hardly stretched. */
static bool gates_echoes(const struct world *world, const struct grid *grid)
{
    const struct radio_scene *scene = world->scene;
    return !scene->keep_echoes && world->obstacles.count == 0 &&
           (scene->terrain.kind != TERRAIN_FILES || grid->stretch >= 1.5);
}

/* In cells, from a transmitter to the corner of the area furthest from it. */
static double longest_reach(const struct world *world, const struct grid *grid)
{
    double reach_m = 0;
    for (size_t i = 0; i < world->scene->transmitters.count; i++) {
        const double *at_m = world->transmitters[i].at_m;
        reach_m = fmax(
            reach_m, hypot(fabs(at_m[X] - world_center_m(world, X)) + world_size_m(world, X) / 2,
                           fabs(at_m[Y] - world_center_m(world, Y)) + world_size_m(world, Y) / 2));
    }
    return reach_m / grid->cell_m[X];
}

static struct forecast forecast_for(const struct world *world, const struct grid *grid)
{
    const double reach = longest_reach(world, grid);
    const double rise = box_length(&grid->inner, Z);
    const double lag = hypot(reach, rise) - reach;
    struct forecast forecast = {.columns = (double)grid->cells[X] * grid->cells[Y]};
    double window = timetable_window_steps(grid, reach, lag);
    forecast.steps = sqrt(3) * reach + window;
    if (!gates_echoes(world, grid)) {
        forecast.steps += sqrt(3) * reach;
        window = forecast.steps - sqrt(3) * reach / 2;
    }
    forecast.awake_share = window / forecast.steps;
    double buried = (world->survey.mean_m - world->survey.lowest_m) / grid->cell_m[Z];
    forecast.air_cells = forecast.columns * (grid->cells[Z] - buried);
    return forecast;
}

static struct engine_demand demand_of(const struct world *world, const struct grid *grid)
{
    const struct radio_scene *scene = world->scene;
    const struct forecast forecast = forecast_for(world, grid);
    const double share = scene->threshold.mode == THRESHOLD_OFF ? 1 : forecast.awake_share;
    const double transmitters = (double)scene->transmitters.count;

    /* Tiles reach below the ground, and the wave's ring is widest at about twice its mean. */
    double stored =
        fmin(forecast.air_cells + 64 * forecast.columns, forecast.columns * grid->cells[Z]);
    double absorber_share = 2.0 * ABSORBER_CELLS * (1.0 / grid->cells[X] + 1.0 / grid->cells[Y]);
    double words =
        2 * stored + absorber_memories(1U << X) * absorber_share * forecast.air_cells +
        forecast.columns * CHUNK_CELLS * (absorber_memories(1U << Z) + 2 * SURFACE_COEFFICIENTS);
    double per_column = scene->has_map ? 3 * sizeof(struct meter) + 4 * transmitters : 32;
    return (struct engine_demand){forecast.air_cells * forecast.steps * share * transmitters,
                                  4 * words * fmin(2 * share, 1) + per_column * forecast.columns};
}

/* The next of the round sizes 1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6 and 8 in each decade. */
static double next_round_size(double size_m)
{
    static const double ladder[] = {1.25, 1.6, 2, 2.5, 3, 4, 5, 6, 8, 10, 12.5};
    const double decade = pow(10, floor(log10(size_m)));
    size_t rung = 0;
    while (rung + 1 < COUNT_OF(ladder) && ladder[rung] * decade < size_m * 1.001)
        rung++;
    return ladder[rung] * decade;
}

/* The threshold plays no part, so that turning it off leaves the grid as it is. */
static bool is_within_budget(const struct world *world, double cell_m)
{
    struct grid grid;
    if (!grid_make(&grid, world, cell_m))
        return false;
    struct forecast forecast = forecast_for(world, &grid);
    return forecast.air_cells * forecast.steps * forecast.awake_share <=
           world->scene->budget_updates;
}

static double choose_cell(const struct world *world)
{
    const double coarsest_m = fmax(world_size_m(world, X), world_size_m(world, Y)) / 16;
    double cell_m = world->wavelength_m / CELLS_PER_WAVELENGTH;
    while (cell_m < coarsest_m && !is_within_budget(world, cell_m))
        cell_m = next_round_size(cell_m);
    return cell_m;
}

static bool refuse_size(const struct world *world, const struct engine *engine, double cell_m,
                        struct error *error)
{
    struct grid grid;
    double needed = grid_make(&grid, world, cell_m) ? demand_of(world, &grid).bytes : INFINITY;
    struct phrase amount = {"far more"};
    if (isfinite(needed))
        amount = say_amount(engine_node_bytes(engine, needed), "B");
    double fitting_m = next_round_size(cell_m);
    while (fitting_m < 1e5 && !(grid_make(&grid, world, fitting_m) &&
                                engine_fits(engine, demand_of(world, &grid).bytes)))
        fitting_m = next_round_size(fitting_m);
    return fail_at(error, world->scene->cell_origin,
                   "with cells of %g m the grid does not fit in memory: the node has %s and needs "
                   "%s. 'cell: %g m' would fit; so may a smaller area, or more nodes",
                   cell_m, say_amount((double)machine_memory_bytes(), "B").text, amount.text,
                   fitting_m);
}

static uint32_t sleep_level(const struct world *world, const struct grid *grid)
{
    const struct threshold *threshold = &world->scene->threshold;
    if (threshold->mode == THRESHOLD_OFF)
        return 0;
    if (threshold->mode == THRESHOLD_GIVEN)
        return (uint32_t)fmax(source_counts * pow(10, -threshold->below_source_db / 20), 1);
    double far_counts = unit_range_counts / fmax(longest_reach(world, grid), 100);
    return (uint32_t)fmax(far_counts * pow(10, -auto_threshold_db / 20), least_auto_level);
}

/* Rounding errors add up as a random walk. At either limit, 95% of levels are within about 1 dB. */
double radio_plan_floor(const struct radio_plan *plan, int steps)
{
    return fmax(0.5 * sqrt(steps), 0.75 * plan->sleep_level);
}

static void describe(const struct radio_plan *plan, const struct world *world, struct notes *notes)
{
    const struct radio_scene *scene = world->scene;
    const struct grid *grid = &plan->grid;
    const double center_m[2] = {world_center_m(world, X), world_center_m(world, Y)};
    struct place center = frame_place(&world->frame, center_m);
    note_fact(notes, "Area", "%.5g x %.5g m around %s %.8g, %s %.8g, in %s", world_size_m(world, X),
              world_size_m(world, Y), center.is_geographic ? "lon" : "x", center.x,
              center.is_geographic ? "lat" : "y", center.y, frame_name(&world->frame));
    note_fact(notes, "Signal", "%s, %s polarization, %s",
              say_amount(scene->frequency_hz, "Hz").text, polarization_names[scene->polarization],
              scene->fading == FADING_MEAN ? "mean power over the band" : "exact fading");
    note_fact(notes, "Cell", "%.4g m across%s, %.3g m high, stretch %.2f", grid->cell_m[X],
              scene->cell_m > 0 ? "" : " (chosen for the budget)", grid->cell_m[Z], grid->stretch);
    note_fact(notes, "Grid",
              "%d x %d x %d cells with the absorber, which starts at %.4g m altitude",
              grid->cells[X], grid->cells[Y], grid->cells[Z],
              grid->origin_m[Z] + (grid->inner.to[Z] - 0.5) * grid->cell_m[Z]);
    note_fact(notes, "Run length", "about %d steps for each transmitter, until the levels settle%s",
              plan->steps, plan->gates_echoes ? "; late echoes are left out" : "");
    if (plan->sleep_level)
        note_fact(notes, "Threshold", "tiles sleep %.0f dB below the source",
                  20 * log10(source_counts / plan->sleep_level));
    double far_counts = unit_range_counts / longest_reach(world, grid);
    note_fact(notes, "Floor",
              "shadows to %.0f dB below free space at the far end, deeper nearer by",
              20 * log10(far_counts / radio_plan_floor(plan, plan->steps)));
}

static void warn_of_thin_walls(const struct world *world, struct notes *notes)
{
    for (size_t i = 0; i < world->obstacles.count; i++) {
        const struct obstacle *obstacle = &world->obstacles.items[i];
        double thickness_m = INFINITY;
        for (int axis = 0; axis < AXES; axis++)
            thickness_m = fmin(thickness_m, obstacle->to_m[axis] - obstacle->from_m[axis]);
        const struct material *material = &obstacle->spec->material;
        if (material->conductivity_s_m < 1e3 &&
            material_loss_db_m(material, world->scene->frequency_hz) * thickness_m < 30)
            note_warning(notes,
                         "%s:%d: obstacles are opaque, but this one would let the signal through; "
                         "levels behind it are too low",
                         obstacle->spec->origin.file, obstacle->spec->origin.line);
    }
}

bool radio_plan_make(struct radio_plan *plan, const struct world *world,
                     const struct engine *engine, struct notes *notes, struct error *error)
{
    const struct radio_scene *scene = world->scene;
    struct grid *grid = &plan->grid;
    const double cell_m = scene->cell_m > 0 ? scene->cell_m : choose_cell(world);
    if (!grid_make(grid, world, cell_m) || !engine_fits(engine, demand_of(world, grid).bytes))
        return refuse_size(world, engine, cell_m, error);
    if (grid->wavelength > 1000)
        return fail_at(error, scene->cell_origin,
                       "cells of %g m are under a thousandth of the wavelength, %g m; a tenth is "
                       "enough",
                       cell_m, world->wavelength_m);

    plan->layout = engine_layout(engine, grid->cells, false, TILING_FIXED);
    plan->gates_echoes = gates_echoes(world, grid);
    plan->sleep_level = sleep_level(world, grid);
    plan->steps = (int)forecast_for(world, grid).steps;
    describe(plan, world, notes);
    plan->estimated_error_db = stretch_error_report(world, grid, notes);
    warn_of_thin_walls(world, notes);
    engine_describe(engine, &plan->layout, demand_of(world, grid), notes);
    return true;
}
