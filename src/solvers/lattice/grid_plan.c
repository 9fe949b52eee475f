/*
 * Derives the sleep threshold and the floor from the amplitude of the pulse. Amplitudes are in
 * counts, the units of the integer field.
 */
#include "src/solvers/lattice/grid_plan.h"

#include "src/solvers/lattice/cost.h"
#include "src/solvers/lattice/run/pulse.h"

/* This is the amplitude of the field at the source. */
static const double source_counts = 0.76 * PULSE_COUNTS;

/*
 * In a volume, `threshold: auto` is this far below free space at the far end, but stays above the
 * rounding noise.
 */
static const double auto_threshold_db = 72;
static const double min_auto_threshold = 48;

static double free_space_counts(const struct grid *grid, double range)
{
    const struct pulse pulse = {.omega = grid->omega, .is_planar = grid->is_planar};
    return (PULSE_COUNTS >> grid->is_planar) * pulse_free_space(&pulse, (double[]){range, 0, 0});
}

/*
 * A tile that falls asleep sends out a transient. In a plane it hardly spreads, and those of many
 * tiles add up in a shadow, so there the threshold lies further under the floor.
 */
static double sleep_margin(const struct grid *grid)
{
    return grid->is_planar && !grid->is_unrevised ? PLANAR_SLEEP_MARGIN : 1;
}

static uint32_t sleep_threshold(const struct world *world, const struct grid *grid, double reach)
{
    const struct threshold *threshold = &world->scene->threshold;
    if (threshold->mode == THRESHOLD_OFF)
        return 0;
    const double counts =
        threshold->mode == THRESHOLD_GIVEN
            ? source_counts * pow(10, -threshold->below_source_db / 20)
            : fmax(free_space_counts(grid, fmax(reach, 100)) * pow(10, -auto_threshold_db / 20),
                   min_auto_threshold);
    return (uint32_t)fmax(round(floor(counts) / sleep_margin(grid)), 1);
}

/* Rounding errors add up as a random walk. At either limit, 95% of levels are within about 1 dB. */
double grid_plan_floor(const struct grid_plan *plan, int steps)
{
    return fmax(0.5 * sqrt(steps), 0.75 * sleep_margin(&plan->grid) * plan->sleep_threshold);
}

bool grid_plan_make(struct grid_plan *plan, const struct world *world, double cell_m,
                    enum grid_kind kind)
{
    struct grid *grid = &plan->grid;
    if (!grid_make_kind(grid, world, cell_m, kind))
        return false;
    const struct cost cost = cost_of(world, grid);
    plan->gates_echoes = cost_gates_echoes(world, grid);
    plan->is_causal = plan->gates_echoes && world->has_ground &&
                      (world->is_planar || !(grid->is_unrevised || world_is_built_up(world)));
    const bool is_shallow = world->scene->ceiling_m > 0 || (grid->is_coarse && plan->gates_echoes);
    plan->tiling = world->is_planar ? TILING_PLANE : is_shallow ? TILING_SHALLOW : TILING_FIXED;
    plan->sleep_threshold = sleep_threshold(world, grid, cost.reach);
    plan->steps = (int)fmin(cost.steps, STEP_NEVER);
    return true;
}

void grid_plan_describe(const struct grid_plan *plan, const struct world *world,
                        struct notes *notes)
{
    const struct grid *grid = &plan->grid;
    note_fact(notes, "Run length", "about %d steps for each run, until the levels settle%s",
              plan->steps, plan->gates_echoes ? "; late echoes are left out" : "");
    if (plan->sleep_threshold)
        note_fact(notes, "Threshold", "tiles sleep %.0f dB below the source",
                  20 * log10(source_counts / plan->sleep_threshold));
    const double reach = grid->is_planar ? box_length(&grid->inner, X) : cost_of(world, grid).reach;
    note_fact(notes, "Floor",
              "shadows to %.0f dB below free space at the far end, deeper nearer by",
              20 * log10(free_space_counts(grid, reach) / grid_plan_floor(plan, plan->steps)));
}
