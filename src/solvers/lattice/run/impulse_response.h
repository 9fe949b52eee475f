/* Turns the field at a receiver into a power delay profile and its RMS delay spread. */
#ifndef SRC_SOLVERS_LATTICE_RUN_IMPULSE_RESPONSE_H
#define SRC_SOLVERS_LATTICE_RUN_IMPULSE_RESPONSE_H

#include "src/solvers/lattice/grid/grid.h"
#include "src/solvers/views.h"

/*
 * `field` has a sample for each step, relative to the pulse's amplitude in free space. The result's
 * `gain_db` is to be freed, and is NULL if nothing arrived.
 */
struct echo impulse_response_extract(const float *field, size_t steps, const struct grid *grid,
                                     const double from_m[AXES], const double to_m[AXES]);

#endif
