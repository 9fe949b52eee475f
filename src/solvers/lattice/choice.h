/*
 * Chooses the lattice's method, cell size and number of radials. The choice depends on the scene
 * and its budget alone, so that results are the same on every machine.
 */
#ifndef SRC_SOLVERS_LATTICE_CHOICE_H
#define SRC_SOLVERS_LATTICE_CHOICE_H

#include "src/solvers/plan.h"

/* Makes the choice, and estimates its cost. */
struct estimate choice_estimate(const struct world *world);

/*
 * Returns the demand of one transmitter run with the given cell, as a volume or profile if there
 * are no `radials`. The bytes of radials are those of one thread. They are infinite for a grid that
 * no machine could use.
 */
struct engine_demand choice_demand(const struct world *world, int radials, double cell_m);

#endif
