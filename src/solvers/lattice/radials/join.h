/* Interpolates the levels along the rays of a batch of fans into maps and links, on rank 0. */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_JOIN_H
#define SRC_SOLVERS_LATTICE_RADIALS_JOIN_H

#include "src/solvers/lattice/radials/fan.h"
#include "src/solvers/levels.h"

/* One level of one ray. Checkpoints hold these as they are, so the layout must not change. */
struct radial_sample {
    uint32_t fan;
    uint32_t ray;   /* for a receiver, which of its two rays: 0 or 1 */
    uint32_t index; /* the column along the ray, or the receiver */
    uint32_t is_receiver;
    struct level value;
};

struct join {
    const struct fan *fans;
    size_t fan_count;
    double cell_m;
    struct fan_samples *samples;
};

/* Allocates `samples`. The other fields must be set. */
void join_open(struct join *join);

/* Receives items of struct radial_sample from transport_gather(), in any order. */
void join_take(void *join, const void *items, size_t count);

/* Writes the maps and links to the levels, and frees the samples. Fan i is run `first_run` + i. */
void join_close(struct join *join, struct levels *levels, size_t first_run);

#endif
