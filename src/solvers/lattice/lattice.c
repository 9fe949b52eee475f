/*
 * Plans a scene on the lattice: builds the grid for the chosen cell, refuses one that does not fit,
 * and describes it. For radials the plan holds the grid of the longest, and each radial gets its
 * own when it runs.
 */
#include "src/solvers/lattice/lattice.h"

#include "base/hash.h"
#include "src/solvers/lattice/choice.h"
#include "src/solvers/lattice/cost.h"
#include "src/solvers/lattice/error_estimate.h"
#include "src/solvers/lattice/grid_plan.h"
#include "src/solvers/lattice/radials/fan.h"
#include "src/solvers/lattice/resolution.h"
#include "src/solvers/lattice/run/pulse.h"
#include "src/solvers/lattice/run/sampling.h"

/* A map from radials has pixels of a round size, no finer than the cell, and at most this many. */
enum { RADIAL_PIXELS_ACROSS = 1200 };

/* Returns the bytes of all ranks together. Each thread holds one radial at a time. */
static double job_bytes(const struct plan *plan, const struct engine *engine, double run_bytes)
{
    return plan->estimate.radials
               ? run_bytes * transport_ranks(engine->transport) * engine->team->threads
               : run_bytes;
}

static bool refuse_size(const struct plan *plan, const struct engine *engine, struct error *error)
{
    const struct estimate *estimate = &plan->estimate;
    const double bytes = engine_node_bytes(engine, job_bytes(plan, engine, estimate->demand.bytes));
    double fitting_m = next_round_size(estimate->resolution_m);
    while (fitting_m < 1e5 &&
           !engine_fits(engine,
                        job_bytes(plan, engine,
                                  choice_demand(plan->world, estimate->radials, fitting_m).bytes)))
        fitting_m = next_round_size(fitting_m);
    return fail_at(error, plan->world->scene->cell_origin,
                   "with cells of %g m the grid does not fit in memory: the node has %s and needs "
                   "%s. 'cell: %g m' would fit; so may a smaller area, or more nodes",
                   estimate->resolution_m,
                   format_amount(engine_node_memory_bytes(engine), "B").text,
                   isinf(bytes) ? "far more" : format_amount(bytes, "B").text, fitting_m);
}

static bool check_cell(const struct world *world, double cell_m, struct error *error)
{
    const struct radio_scene *scene = world->scene;
    const double stretch = grid_stretch_for(world, cell_m),
                 wavelength = stretch * stretch * world->wavelength_m / cell_m;
    if (wavelength > 1000)
        return fail_at(
            error, scene->cell_origin,
            "cells of %g m are under a thousandth of the wavelength, %g m; a tenth is enough",
            cell_m, wavelength * cell_m);
    const double tallest_m =
        fmin(sqrt(cell_m * world->wavelength_m / CELLS_PER_WAVELENGTH), cell_m);
    if (scene->cell_height_m > 1.005 * tallest_m)
        return fail_at(error, scene->cell_origin,
                       "at this frequency, cells that are %g m across may be at most %.3g m high",
                       cell_m, tallest_m);
    return true;
}

static uint64_t fingerprint_of(const struct estimate *estimate, const struct grid *grid)
{
    return HASH_NUMBERS(0, estimate->method, estimate->radials, grid->cells[X], grid->cells[Y],
                        grid->cells[Z], grid->cell_m[X]);
}

static bool plan_grid(struct grid_plan *grid_plan, const struct plan *plan, bool is_unrevised)
{
    const double cell_m = plan->estimate.resolution_m;
    const enum grid_kind kind = is_unrevised ? GRID_UNREVISED : GRID_FULL;
    if (!plan->estimate.radials) {
        const bool is_coarse = !is_unrevised && grid_may_be_coarse(plan->world, cell_m);
        return grid_plan_make(grid_plan, plan->world, cell_m, is_coarse ? GRID_COARSE : kind);
    }
    struct world longest;
    fan_make_longest(&longest, plan->world, cell_m);
    const bool ok = grid_plan_make(grid_plan, &longest, cell_m, kind);
    world_free(&longest);
    return ok;
}

/* Release 0.1.0 has no coarse grid and no scatter in woods, and its tiles sleep sooner. */
static void set_fingerprints(struct plan *plan, const struct grid_plan *grid_plan)
{
    const struct grid *grid = &grid_plan->grid;
    struct grid_plan unrevised = *grid_plan;
    if (grid->is_coarse || grid_scatters(grid, plan->world) ||
        (grid->is_planar ? grid_plan->sleep_threshold > 0 : grid_plan->is_causal)) {
        plan->revision = fingerprint_of(&plan->estimate, grid);
        plan_grid(&unrevised, plan, true);
    }
    plan->fingerprint = fingerprint_of(&plan->estimate, &unrevised.grid);
}

static bool make_grid(struct grid_plan *grid_plan, struct plan *plan)
{
    if (!plan_grid(grid_plan, plan, plan->is_unrevised))
        return false;
    if (!plan->estimate.radials)
        plan->estimate.demand = cost_of(plan->world, &grid_plan->grid).demand;
    return true;
}

static struct pixels choose_pixels(const struct plan *plan)
{
    const double across_m = fmax(world_size_m(plan->world, X), world_size_m(plan->world, Y));
    double size_m = plan->estimate.resolution_m;
    while (plan->estimate.radials && across_m / size_m > RADIAL_PIXELS_ACROSS)
        size_m = next_round_size(size_m);
    return plan_pixels(plan->world, size_m);
}

static void note_grid(const struct plan *plan, const struct grid *grid, struct notes *notes)
{
    const struct world *world = plan->world;
    const int radials = plan->estimate.radials;
    const double cell_m = plan->estimate.resolution_m;
    note_fact(notes, "Cell", "%.4g m across%s, %.3g m high, stretch %.2f", cell_m,
              world->scene->cell_m > 0 ? "" : " (chosen for the budget)", cell_m / grid->stretch,
              grid->stretch);
    if (grid->is_coarse)
        note_fact(notes, "Spacing",
                  "open terrain needs only a coarse grid, %.4g m across and %.3g m high",
                  grid->cell_m[X], grid->cell_m[Z]);
    if (radials)
        note_fact(notes, "Radials",
                  "%d around each transmitter, %s apart at the far end, and one to each receiver; "
                  "the longest has %d x %d cells%s",
                  world->has_map ? radials : 0,
                  format_amount(2 * M_PI * fan_longest_m(world) / radials, "m").text,
                  grid->cells[X], grid->cells[Z],
                  world->scene->method == METHOD_AUTO
                      ? " (chosen because the slopes are too steep for a volume)"
                      : "");
    else
        note_fact(notes, "Grid",
                  "%d x %d x %d cells with the absorber, which starts at %.4g m altitude",
                  grid->cells[X], grid->cells[Y], grid->cells[Z],
                  grid_metres(grid, Z, grid->inner.to[Z] - 0.5));
}

static struct caveats caveats_of(const struct grid *grid)
{
    struct caveats caveats = {
        "It counts the size of the cells, the grid's vertical stretch on slopes and at the sides "
        "of buildings, narrow gaps, the spacing of any radials, the floor, and the spread of "
        "empirical terms.",
        "", "", "The front is as thick as the grid's pulse, about 20 cells."};
    if (grid->stretch > 1) {
        caveats.slices = "The grid is stretched, so the field is right at low angles only.";
        caveats.echoes = "The grid is stretched: the delays of echoes from the side are true, and "
                         "those of paths over hills and roofs are too long.";
    }
    return caveats;
}

static bool plan_lattice(struct plan *plan, const struct engine *engine, struct notes *notes,
                         struct error *error)
{
    const struct world *world = plan->world;
    const struct estimate *estimate = &plan->estimate;
    struct grid_plan *grid_plan = plan->details = allocate(1, sizeof *grid_plan);
    const struct grid *grid = &grid_plan->grid;
    const bool has_grid = make_grid(grid_plan, plan);
    const double bytes = job_bytes(plan, engine, estimate->demand.bytes);
    if (!has_grid || !engine_fits(engine, bytes))
        return refuse_size(plan, engine, error);
    if (!check_cell(world, estimate->resolution_m, error))
        return false;
    if (!estimate->radials && !(sampling_plan(&plan->views, world, grid, error) &&
                                resolution_check(world, grid, notes, error)))
        return false;
    if (engine->groups > 1 && !engine_fits(engine, bytes * engine->groups))
        return fail_input(error, "--groups %d: that many grids at once do not fit in memory",
                          engine->groups);

    plan->town = (struct town_solver){grid->stretch, grid_metres(grid, Z, grid->inner.to[Z] - 1)};
    plan->pixels = choose_pixels(plan);
    plan->caveats = caveats_of(grid);
    plan->summary = json_pack("{ss sf sf sf si}", "method", method_names[estimate->method],
                              "cell_m", estimate->resolution_m, "spacing_m", grid->cell_m[X],
                              "stretch", grid->stretch, "radials", estimate->radials);
    set_fingerprints(plan, grid_plan);
    plan->runner = estimate->radials ? &radials_runner : &volume_runner;

    const struct layout layout = engine_layout(engine, grid->cells, false, grid_plan->tiling);
    note_grid(plan, grid, notes);
    grid_plan_describe(grid_plan, world, notes);
    plan_note_runs(plan, engine, &layout, bytes, notes);
    return true;
}

static double floor_db(const struct plan *plan, double range_m)
{
    const struct grid_plan *grid_plan = plan->details;
    const struct grid *grid = &grid_plan->grid;
    const struct pulse pulse = {.omega = grid->omega, .is_planar = grid->is_planar};
    const double counts =
        (PULSE_COUNTS >> grid->is_planar) *
        pulse_free_space(&pulse, (double[]){fmax(range_m / grid->cell_m[X], 1), 0, 0});
    return 20 * log10(counts / grid_plan_floor(grid_plan, grid_plan->steps));
}

const struct solver lattice_solver = {"lattice", choice_estimate, plan_lattice, lattice_error,
                                      floor_db};
