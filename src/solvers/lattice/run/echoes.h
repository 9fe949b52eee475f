/* A link's impulse response as power over delay, and its RMS delay spread. */
#ifndef SRC_SOLVERS_LATTICE_RUN_ECHOES_H
#define SRC_SOLVERS_LATTICE_RUN_ECHOES_H

#include "src/solvers/lattice/grid/grid.h"

struct echo {
    double first_ns, step_ns; /* delays from the moment of sending */
    float *gain_db; /* relative to the peak in free space; free() it. NULL for no response. */
    size_t count;
    double spread_ns;
    double resolution_ns; /* the RMS width of a single echo, which the spread does not include */
};

/* `field` has a sample for each step, as a multiple of the pulse's amplitude in free space. */
struct echo echo_from(const float *field, size_t steps, const struct grid *grid,
                      const double from_m[AXES], const double to_m[AXES]);

#endif
