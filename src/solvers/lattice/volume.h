/*
 * Runs a volume or a profile on the lattice, with one transmitter run to a batch. The runs go in
 * turn on all ranks, or side by side on groups of ranks.
 */
#ifndef SRC_SOLVERS_LATTICE_VOLUME_H
#define SRC_SOLVERS_LATTICE_VOLUME_H

#include "src/solvers/solver.h"

extern const struct runner volume_runner;

#endif
