/* A link's impulse response as power over delay, and its RMS delay spread. */
#ifndef SRC_SOLVERS_LATTICE_RUN_ECHOES_H
#define SRC_SOLVERS_LATTICE_RUN_ECHOES_H

#include "src/solvers/lattice/grid/grid.h"
#include "src/solvers/views.h"

/* `field` has a sample for each step, as a multiple of the pulse's amplitude in free space. */
struct echo echo_from(const float *field, size_t steps, const struct grid *grid,
                      const double from_m[AXES], const double to_m[AXES]);

#endif
