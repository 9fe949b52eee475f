/* Estimates the error that the grid's vertical stretch causes by steepening the terrain. */
#ifndef SRC_SOLVERS_LATTICE_STRETCH_ERROR_H
#define SRC_SOLVERS_LATTICE_STRETCH_ERROR_H

#include "src/solvers/lattice/grid/grid.h"

/* An estimate above this earns a warning. */
#define STRETCH_WARNING_DB 4.0

/* Returns the expected RMS error for a stretch and an RMS slope. */
double stretch_error_db(double stretch, double slope);

/* Notes the RMS error of the worst transmitter, and warns if it is large. */
void stretch_error_report(const struct world *world, const struct grid *grid, struct notes *notes);

#endif
