/*
 * The error that the stretch is expected to cause: it steepens slopes along with everything else.
 */
#ifndef SRC_SOLVERS_LATTICE_STRETCH_ERROR_H
#define SRC_SOLVERS_LATTICE_STRETCH_ERROR_H

#include "src/solvers/lattice/grid/grid.h"

/* An estimate above this is a warning. */
#define STRETCH_WARNING_DB 4.0

/* The RMS slope along the paths of the transmitter that has the steepest. */
double stretch_slope(const struct world *world);

double stretch_error_db(double stretch, double slope);

/* Notes the RMS error of the worst transmitter, with a warning if large. */
void stretch_error_report(const struct world *world, const struct grid *grid, struct notes *notes);

#endif
