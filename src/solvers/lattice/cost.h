/* Estimates the steps, cell updates and memory of one transmitter run on a given grid. */
#ifndef SRC_SOLVERS_LATTICE_COST_H
#define SRC_SOLVERS_LATTICE_COST_H

#include "src/runtime/engine/engine.h"
#include "src/solvers/lattice/grid/grid.h"

struct cost {
    double steps;
    double reach;           /* the longest range from a transmitter, in cells */
    double nominal_updates; /* cell updates with the default threshold, not the scene's */
    struct engine_demand demand;
};

/* Returns whether probes are time-gated, so that they close before late echoes arrive. */
bool cost_gates_echoes(const struct world *world, const struct grid *grid);

struct cost cost_of(const struct world *world, const struct grid *grid);

#endif
