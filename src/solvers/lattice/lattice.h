/*
 * The lattice solver: the wave equation in time, by the TLM model on the optimistic tile scheduler.
 * It runs a scene as a volume, as a profile, or as fans of radials. docs/method.md has the method.
 */
#ifndef SRC_SOLVERS_LATTICE_LATTICE_H
#define SRC_SOLVERS_LATTICE_LATTICE_H

#include "src/solvers/solver.h"

extern const struct solver lattice_solver;

/* Runs a volume or a profile, with one transmitter run to a batch, in turn or on groups of ranks.
 */
extern const struct runner volume_runner;

/* Runs a scene as fans of two-dimensional runs, and joins those into maps and links. */
extern const struct runner radials_runner;

#endif
