/*
 * Adds the power that a canopy scatters to the levels of a run.
 *
 * A pixel or a receiver in a wood has a second probe above the canopy, and a sender in a wood sends
 * a second pulse from there. So a level is the sum of up to four powers, and is reciprocal.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_SCATTERED_H
#define SRC_SOLVERS_LATTICE_RUN_SCATTERED_H

#include "src/solvers/lattice/run/normalization.h"
#include "sync/transport/transport.h"

/*
 * Gives a station's place above the canopy, and returns the share of the power that passes between
 * the two. That is 0 unless the station is in a wood.
 */
double scattered_station(struct station *above, const struct gridded_scene *gridded,
                         const struct station *station);

/* Adds the second probe of a pixel or a corner in a wood, if it lies in `own_cells`. */
void scattered_place_probe(probe_list *probes, const struct gridded_scene *gridded,
                           const struct box *own_cells, const int column[2],
                           const struct station *station, int64_t target);

/*
 * Sums the parts of each pixel and corner, collectively, and leaves the sums in rank 0's `results`.
 * `from_above` has the results of the second pulse.
 */
void scattered_sum(probe_result_list *results, const probe_result_list *from_above,
                   struct transport *transport);

#endif
