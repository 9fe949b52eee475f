/* Turns the values of a finished fan into the levels of its run: the map, the links and the slices.
 */
#ifndef SRC_SOLVERS_MARCH_JOIN_H
#define SRC_SOLVERS_MARCH_JOIN_H

#include "src/solvers/levels.h"
#include "src/solvers/march/fan.h"

/* Rounding hides what is this far below free space. */
#define MARCH_FLOOR_DB 100.0

/* Only rank 0 may call it. */
void join_fan(const struct march_fan *fan, const float *values, struct levels *levels, size_t run);

#endif
