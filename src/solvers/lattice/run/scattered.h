/*
 * Adds the power that a canopy scatters to the levels of a run.
 *
 * A pixel or a receiver in or behind trees has a second probe above the canopy, and such a sender
 * sends a second pulse from there. So a level is the sum of up to four powers.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_SCATTERED_H
#define SRC_SOLVERS_LATTICE_RUN_SCATTERED_H

#include "src/solvers/canopy.h"
#include "src/solvers/lattice/run/normalization.h"
#include "sync/transport/transport.h"

/*
 * Gives a sender's place above the canopy, and returns the greatest share of the power that passes
 * between the two in any direction. That is 0 unless it has trees around it.
 */
double scattered_station(struct station *above, const struct gridded_scene *gridded,
                         const struct station *sender);

/* What the probes of one pulse need to know of its senders. */
struct scattered_pulse {
    const struct gridded_scene *gridded;
    const struct station *senders;
    size_t sender_count;
    struct canopy_scatter *sent; /* by sender; NULL unless the pulse is from above the canopy */
};

/* The caller frees `sent`. */
struct scattered_pulse scattered_pulse_make(const struct gridded_scene *gridded,
                                            const struct station *senders, size_t count,
                                            bool is_from_above);

/*
 * Adds the probe of a pixel or a corner, and the second one that it may have, if they lie in
 * `own_cells`. They are weighted for the trees between the station and the sender.
 */
void scattered_place_probes(probe_list *probes, const struct scattered_pulse *pulse,
                            const struct box *own_cells, const int column[2],
                            const struct station *station, const struct probe *probe);

/*
 * Sums the parts of each pixel and corner, collectively, and leaves the sums in rank 0's `results`.
 * `from_above` has the results of the second pulse.
 */
void scattered_sum(probe_result_list *results, const probe_result_list *from_above,
                   struct transport *transport);

#endif
