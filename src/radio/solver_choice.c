/*
 * Open terrain is marched. Among buildings only the lattice finds echoes and paths from the side,
 * but its cells must then be smaller than a street. Links that have no echoes are marched too,
 * since the correction at the true wavelength carries their levels with either solver.
 */
#include "src/radio/solver_choice.h"

#include "src/solvers/lattice/grid/grid.h"
#include "src/solvers/lattice/lattice.h"
#include "src/solvers/march/march.h"
#include "src/solvers/town/echoes.h"

/* The coarsest cell with which the lattice resolves ordinary buildings and streets. */
static const double max_town_cell_m = 8;

/* A draft is judged as the normal budget is, so that it previews the same solver. */
static double lattice_cell_m(const struct world *world)
{
    struct radio_scene scene = *world->scene;
    struct world judged = *world;
    judged.scene = &scene;
    scene.budget = scene.budget == BUDGET_FINE ? BUDGET_FINE : BUDGET_NORMAL;
    scene.budget_updates = 0;
    return lattice_solver.estimate(&judged).resolution_m;
}

static struct solver_spec decide(const struct world *world)
{
    if (world->clutter->buildings.all.count == 0)
        return (struct solver_spec){SOLVER_MARCH, .reason = "no building is in the area"};
    const double cell_m = lattice_cell_m(world);
    if (grid_stretch_for(world, cell_m) >= CORRECTED_STRETCH && echoes_are_absent(world))
        return (struct solver_spec){
            SOLVER_MARCH, .reason = "the links pass only lone buildings, which give them no echo"};
    if (cell_m <= max_town_cell_m)
        return (struct solver_spec){
            SOLVER_LATTICE,
            .reason = "the area has buildings, and is small enough to resolve them"};
    return (struct solver_spec){
        SOLVER_MARCH, .reason = "the area is too large for the lattice to resolve its buildings"};
}

const struct solver *solver_choose(const struct world *world, struct notes *notes)
{
    const struct solver_spec *given = &world->scene->solver;
    const struct solver_spec spec = given->kind == SOLVER_AUTO ? decide(world) : *given;
    const struct solver *solver = spec.kind == SOLVER_MARCH ? &march_solver : &lattice_solver;
    note_fact(notes, "Solver", "%s, because %s", solver->name, spec.reason);
    if (spec.kind == SOLVER_LATTICE && given->needs_troposcatter)
        note_warning(notes,
                     "'troposcatter' has no effect on the lattice; it is for 'solver: march'");
    if (spec.kind == SOLVER_MARCH && world->clutter->buildings.all.count > 0 &&
        !echoes_are_absent(world))
        note_warning(notes,
                     "the march takes buildings as opaque screens on its radials, and adds "
                     "what passes beside them but no echoes, so levels among them are rough; "
                     "the lattice resolves them in a smaller area");
    return solver;
}
