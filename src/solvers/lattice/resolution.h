/* What a grid loses of a world: gaps, small buildings, walls that a sheet cannot match. */
#ifndef SRC_SOLVERS_LATTICE_RESOLUTION_H
#define SRC_SOLVERS_LATTICE_RESOLUTION_H

#include "src/solvers/lattice/grid/grid.h"

/* A transmitter with no cell in the air is an error. The rest are warnings. */
bool resolution_check(const struct world *world, const struct grid *grid, struct notes *notes,
                      struct error *error);

#endif
