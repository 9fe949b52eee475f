#include "src/solvers/lattice/plan.h"

#include "numa/machine.h"
#include "src/solvers/lattice/choice.h"
#include "src/solvers/lattice/radials/fan.h"
#include "src/solvers/lattice/resolution.h"
#include "src/solvers/lattice/run/pulse.h"
#include "src/solvers/lattice/stretch_error.h"
#include "src/solvers/roles.h"

/* The field at the source. */
static const double source_counts = 0.76 * PULSE_COUNTS;

/* `auto` is this far below the free-space field at the far end, but above the rounding noise. */
static const double auto_threshold_db = 72;
static const double least_auto_level = 48;

static double free_space_counts(const struct grid *grid, double range)
{
    const struct pulse pulse = {.omega = grid->omega, .is_planar = grid->is_planar};
    return (PULSE_COUNTS >> grid->is_planar) * pulse_free_space(&pulse, (double[]){range, 0, 0});
}

static uint32_t sleep_threshold(const struct world *world, const struct grid *grid, double reach)
{
    const struct threshold *threshold = &world->scene->threshold;
    if (threshold->mode == THRESHOLD_OFF)
        return 0;
    if (threshold->mode == THRESHOLD_GIVEN)
        return (uint32_t)fmax(source_counts * pow(10, -threshold->below_source_db / 20), 1);
    return (uint32_t)fmax(free_space_counts(grid, fmax(reach, 100)) *
                              pow(10, -auto_threshold_db / 20),
                          least_auto_level);
}

/* Rounding errors add up as a random walk. At either limit, 95% of levels are within about 1 dB. */
double radio_plan_floor(const struct radio_plan *plan, int steps)
{
    return fmax(0.5 * sqrt(steps), 0.75 * plan->sleep_threshold);
}

bool radio_plan_grid(struct radio_plan *plan, const struct world *world,
                     const struct engine *engine, double cell_m)
{
    struct grid *grid = &plan->grid;
    if (!grid_make(grid, world, cell_m))
        return false;
    const struct cost cost = cost_of(world, grid);
    plan->layout = engine_layout(engine, grid->cells, false,
                                 world->is_planar              ? TILING_PLANE
                                 : world->scene->ceiling_m > 0 ? TILING_SHALLOW
                                                               : TILING_FIXED);
    plan->gates_echoes = cost_gates_echoes(world, grid);
    plan->sleep_threshold = sleep_threshold(world, grid, cost.reach);
    plan->steps = (int)fmin(cost.steps, STEP_NEVER);
    plan->demand = cost.demand;
    return true;
}

/* Of all ranks. False if there is no such grid. Each thread holds one radial at a time. */
static bool plan_for_cell(struct radio_plan *plan, const struct world *world,
                          const struct engine *engine, double cell_m)
{
    if (plan->method != METHOD_RADIALS)
        return radio_plan_grid(plan, world, engine, cell_m);
    struct world radial;
    fan_make_longest(&radial, world, cell_m);
    const bool ok = radio_plan_grid(plan, &radial, engine, cell_m);
    world_free(&radial);
    plan->demand = fan_cost(world, cell_m, plan->radials).demand;
    plan->demand.bytes *= transport_ranks(engine->transport) * engine->team->threads;
    return ok;
}

static bool refuse_size(struct radio_plan *plan, const struct world *world,
                        const struct engine *engine, double cell_m, struct error *error)
{
    struct short_text amount = {"far more"};
    if (plan_for_cell(plan, world, engine, cell_m))
        amount = format_amount(engine_node_bytes(engine, plan->demand.bytes), "B");
    double fitting_m = choice_next_size(cell_m);
    while (fitting_m < 1e5 && !(plan_for_cell(plan, world, engine, fitting_m) &&
                                engine_fits(engine, plan->demand.bytes)))
        fitting_m = choice_next_size(fitting_m);
    return fail_at(error, world->scene->cell_origin,
                   "with cells of %g m the grid does not fit in memory: the node has %s and needs "
                   "%s. 'cell: %g m' would fit; so may a smaller area, or more nodes",
                   cell_m, format_amount((double)machine_memory_bytes(), "B").text, amount.text,
                   fitting_m);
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

static void describe_grid(const struct radio_plan *plan, const struct world *world,
                          struct notes *notes)
{
    const struct grid *grid = &plan->grid;
    if (plan->method == METHOD_RADIALS)
        note_fact(notes, "Radials",
                  "%d around each transmitter, %s apart at the far end, and one to each receiver; "
                  "the longest has %d x %d cells%s",
                  world->has_map ? plan->radials : 0,
                  format_amount(2 * M_PI * fan_longest_m(world) / plan->radials, "m").text,
                  grid->cells[X], grid->cells[Z],
                  world->scene->method == METHOD_AUTO
                      ? " (chosen because the slopes are too steep for a volume)"
                      : "");
    else
        note_fact(notes, "Grid",
                  "%d x %d x %d cells with the absorber, which starts at %.4g m altitude",
                  grid->cells[X], grid->cells[Y], grid->cells[Z],
                  grid_metres(grid, Z, grid->inner.to[Z] - 0.5));
    note_fact(notes, "Run length", "about %d steps for each run, until the levels settle%s",
              plan->steps, plan->gates_echoes ? "; late echoes are left out" : "");
    if (plan->sleep_threshold)
        note_fact(notes, "Threshold", "tiles sleep %.0f dB below the source",
                  20 * log10(source_counts / plan->sleep_threshold));
    const double reach = grid->is_planar ? box_length(&grid->inner, X) : cost_of(world, grid).reach;
    note_fact(notes, "Floor",
              "shadows to %.0f dB below free space at the far end, deeper nearer by",
              20 * log10(free_space_counts(grid, reach) / radio_plan_floor(plan, plan->steps)));
}

static void describe(const struct radio_plan *plan, const struct world *world,
                     const struct engine *engine, struct notes *notes)
{
    const struct radio_scene *scene = world->scene;
    const struct grid *grid = &plan->grid;
    const struct place center =
        frame_place(&world->frame, (double[]){world_center_m(world, X), world_center_m(world, Y)});
    if (world->is_planar)
        note_fact(notes, "Profile", "from %.6g to %.6g m, in two dimensions", world->area.from[X],
                  world->area.to[X]);
    else
        note_fact(notes, "Area", "%.5g x %.5g m around %s %.8g, %s %.8g, in %s",
                  world_size_m(world, X), world_size_m(world, Y),
                  center.is_geographic ? "lon" : "x", center.x, center.is_geographic ? "lat" : "y",
                  center.y, frame_name(&world->frame));
    note_fact(notes, "Signal", "%s, %s polarization, %s",
              format_amount(scene->frequency_hz, "Hz").text,
              polarization_names[scene->polarization],
              scene->fading == FADING_MEAN ? "mean power over the band" : "exact fading");
    note_fact(notes, "Cell", "%.4g m across%s, %.3g m high, stretch %.2f", grid->cell_m[X],
              scene->cell_m > 0 ? "" : " (chosen for the budget)", grid->cell_m[Z], grid->stretch);
    describe_grid(plan, world, notes);

    const struct site_roles roles = roles_of(world);
    if (roles.is_swapped)
        note_fact(notes, "Reciprocity", "the %zu receiver(s) send in place of the %zu transmitters",
                  roles.shots, roles.receiver_count);
    const double maps_bytes =
        4.0 * (double)roles.mapped * world->has_map * grid->cells[X] * grid->cells[Y];
    engine_describe(engine, &plan->layout,
                    (struct engine_demand){plan->demand.cell_updates * (double)roles.shots,
                                           plan->demand.bytes + maps_bytes, plan->demand.speed},
                    notes);
}

bool radio_plan_make(struct radio_plan *plan, const struct world *world,
                     const struct engine *engine, struct notes *notes, struct error *error)
{
    const struct choice choice = choice_make(world);
    plan->method = choice.method;
    plan->radials = choice.radials;
    if (!plan_for_cell(plan, world, engine, choice.cell_m) ||
        !engine_fits(engine, plan->demand.bytes))
        return refuse_size(plan, world, engine, choice.cell_m, error);
    if (!check_cell(world, choice.cell_m, error))
        return false;
    if (plan->method != METHOD_RADIALS &&
        !(sampling_plan(&plan->sampling, world, &plan->grid, error) &&
          resolution_check(world, &plan->grid, notes, error)))
        return false;
    describe(plan, world, engine, notes);
    plan->estimated_error_db = stretch_error_report(world, &plan->grid, notes);
    return true;
}

void radio_plan_free(struct radio_plan *plan)
{
    sampling_free(&plan->sampling);
}
