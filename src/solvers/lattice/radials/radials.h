/*
 * Runs a scene on the lattice as fans of two-dimensional runs, and joins those into maps and links.
 */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_RADIALS_H
#define SRC_SOLVERS_LATTICE_RADIALS_RADIALS_H

#include "src/solvers/solver.h"

extern const struct runner radials_runner;

#endif
