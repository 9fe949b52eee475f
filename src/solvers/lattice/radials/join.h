/* Joins the levels along the rays of some fans into maps and links, on rank 0. */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_JOIN_H
#define SRC_SOLVERS_LATTICE_RADIALS_JOIN_H

#include "src/solvers/lattice/radials/fan.h"
#include "src/solvers/levels.h"

struct radial_sample {
    uint32_t fan;
    uint32_t ray;   /* for a listener, which of its two rays: 0 or 1 */
    uint32_t index; /* of the column, or of the listener */
    bool is_receiver;
    struct level value;
};

struct join {
    const struct fan *fans;
    size_t fan_count;
    double cell_m;
    struct fan_samples *samples;
};

void join_open(struct join *join);

/* For transport_gather(), with items of struct radial_sample. */
void join_take(void *join, const void *items, size_t count);

/* The first fan is that of the shot `first_run`. */
void join_close(struct join *join, struct levels *levels, size_t first_run);

#endif
