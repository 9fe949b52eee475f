/*
 * Runs a scene as fans of two-dimensional runs, one to a thread at a time, and joins them into
 * maps.
 */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_RADIALS_H
#define SRC_SOLVERS_LATTICE_RADIALS_RADIALS_H

#include "src/solvers/levels.h"

/* Collective. `results` is filled on rank 0. */
bool radials_run(const struct world *world, const struct radio_plan *plan, struct engine *engine,
                 struct levels *results, struct error *error);

#endif
