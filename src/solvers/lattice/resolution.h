/*
 * Checks what a grid cannot resolve in a world: narrow gaps, small or very tall buildings, and
 * walls that no sheet can match. It also checks the limits on impulse responses and the ceiling.
 */
#ifndef SRC_SOLVERS_LATTICE_RESOLUTION_H
#define SRC_SOLVERS_LATTICE_RESOLUTION_H

#include "src/solvers/lattice/grid/grid.h"

/* Fails for a transmitter that has no cell in the air, or a broken limit. The rest are warnings. */
bool resolution_check(const struct world *world, const struct grid *grid, struct notes *notes,
                      struct error *error);

#endif
