/* The RMS error that a marched level is expected to have against the exact solution. */
#ifndef SRC_SOLVERS_MARCH_ERROR_ESTIMATE_H
#define SRC_SOLVERS_MARCH_ERROR_ESTIMATE_H

#include "src/solvers/solver.h"

struct level_error march_error(const struct world *world, const struct estimate *estimate,
                               const struct survey *survey);

#endif
