/* The RMS error that a level of the lattice is expected to have against the exact solution. */
#ifndef SRC_SOLVERS_LATTICE_ERROR_ESTIMATE_H
#define SRC_SOLVERS_LATTICE_ERROR_ESTIMATE_H

#include "src/solvers/solver.h"

struct level_error lattice_error(const struct world *world, const struct estimate *estimate,
                                 const struct survey *survey);

#endif
