/* Executes a plan of the march: its fans in batches, and their radials as tasks for all threads. */
#ifndef SRC_SOLVERS_MARCH_RUNNER_H
#define SRC_SOLVERS_MARCH_RUNNER_H

#include "src/solvers/solver.h"

extern const struct runner march_runner;

#endif
