/*
 * The domain of dependence of a run's probes, in three dimensions: the cells and steps from which a
 * wave can still reach a probe before it closes. Air high above the paths leaves it early.
 *
 * Lengths are in cells, and times in steps.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_DEPENDENCE_H
#define SRC_SOLVERS_LATTICE_RUN_DEPENDENCE_H

#include "src/solvers/lattice/run/arrival_times.h"

/* This stands for a receiver, or for the map's probes in a bin. */
struct deadline {
    float at[AXES];
    float close_step;
};

/* The grid is divided into bins, and each knows the deadline that keeps it needed for longest. */
struct dependence {
    int bin_size[AXES];
    struct box bins;
    LIST(struct deadline) deadlines; /* the first stands for none */
    int32_t *latest;                 /* for each bin, an index into `deadlines` */
};

/* Builds the table for tiles of the given size. Each tile lies within one bin. */
void dependence_init(struct dependence *dependence, const struct arrival_times *times,
                     const struct receiver_set *receivers, const int tile_size[AXES]);
void dependence_free(struct dependence *dependence);

/* Returns the step after which nothing that happens in a tile reaches a probe that is open. */
int dependence_last_step(const struct dependence *dependence, const struct box *cells);

#endif
