/*
 * A slab on the grid: a sheet of no thickness that cuts one link.
 *
 * The link gets a conductance, and the cell at each end a flux as from a surface. Those three real
 * numbers are fitted so that the lattice reflects and transmits as the slab does, over the angles.
 * The slab may be thinner than a cell or many cells thick. The phase of the wave is not kept.
 */
#ifndef SRC_SOLVERS_LATTICE_GRID_SHEET_H
#define SRC_SOLVERS_LATTICE_GRID_SHEET_H

#include "src/solvers/lattice/grid/grid.h"

struct sheet {
    double resistance; /* in series with the link's own, which is 1 */
    double _Complex flux;
    double error_db; /* the worst error in transmission, up to 60 degrees from the normal */
};

/* Fits a sheet to a slab, at the scene's frequency and polarization. */
struct sheet sheet_fit(const struct slab *slab, const struct world *world, const struct grid *grid);

#endif
