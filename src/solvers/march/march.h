/*
 * The marching solver: the one-way wave equation in range, at the true wavelength, by the
 * split-step Fourier method along radials. It is for open terrain. docs/method.md has the method.
 */
#ifndef SRC_SOLVERS_MARCH_MARCH_H
#define SRC_SOLVERS_MARCH_MARCH_H

#include "src/solvers/solver.h"

extern const struct solver march_solver;

#endif
