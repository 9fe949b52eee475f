/* What one run of the wave is expected to cost. */
#ifndef SRC_SOLVERS_LATTICE_COST_H
#define SRC_SOLVERS_LATTICE_COST_H

#include "src/runtime/engine/engine.h"
#include "src/solvers/lattice/grid/grid.h"

struct cost {
    double steps;
    double reach;          /* in cells, from a transmitter to the furthest place that it serves */
    double updates_asleep; /* with the default threshold, whatever the scene's is */
    struct engine_demand demand;
};

/* Whether meters close before late echoes. */
bool cost_gates_echoes(const struct world *world, const struct grid *grid);

struct cost cost_of(const struct world *world, const struct grid *grid);

#endif
