/*
 * Predicts from geometry alone when the pulse has passed each place, for time gating.
 *
 * The wave reaches a point no later than along the shortest path over the terrain. On stretched
 * terrain, what comes much later is an echo from a slope that is not really that steep. Probes
 * close before such echoes, and a tile that can no longer reach an open probe may sleep.
 *
 * Lengths are in cells. The excess of a path is its length less its horizontal range.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_ARRIVAL_TIMES_H
#define SRC_SOLVERS_LATTICE_RUN_ARRIVAL_TIMES_H

#include "src/solvers/lattice/grid/grid.h"

/* These are the places at which a run has probes. */
struct receiver_set {
    const struct station *stations;
    size_t count;
    bool has_map, at_all_heights;
    double above_canopy_m; /* the greatest height of a second probe in a wood, or 0 */
};

/* In two dimensions, a bin holds the receivers near one range, and the longest path to them. */
struct receiver_bin {
    double x, low, high, path;
};

/* The excess paths are tabulated on rings and rays around the first source. */
struct arrival_times {
    const struct grid *grid;
    const struct world *world;
    double source[AXES]; /* the first of the sources */
    double (*sources)[AXES];
    size_t source_count;
    double source_height; /* above the ground */
    double reach, ring_cells;
    int rings, rays;           /* a planar grid has two rays */
    float *excess;             /* [ring][ray]: the excess of the path to the ground */
    float *useful_excess;      /* in a volume: the largest that still finds a probe open */
    struct receiver_bin *bins; /* in two dimensions, in place of `useful_excess` */
};

/* Builds the tables. With several senders, only arrival_times_first_step() is meaningful. */
void arrival_times_init(struct arrival_times *times, const struct grid *grid,
                        const struct world *world, const struct station *senders,
                        size_t sender_count, const struct receiver_set *receivers);
void arrival_times_free(struct arrival_times *times);

/* Returns the step by which the pulse, and the echoes worth keeping, have passed a point. */
int arrival_times_close_step(const struct arrival_times *times, const double at[AXES]);

/* Returns the step before which nothing reaches the cells. */
int arrival_times_first_step(const struct arrival_times *times, const struct box *cells);

/* Returns the step after which the slow end of the band, from the cells, finds no probe open. */
int arrival_times_last_step(const struct arrival_times *times, const struct box *cells);

/* In two dimensions: returns the step after which no wave at all from the cells finds one open. */
int arrival_times_causal_step(const struct arrival_times *times, const struct box *cells);

/*
 * In two dimensions: returns whether a cell stays active long enough to see the pulse pass,
 * although it is not in the receiver set.
 */
bool arrival_times_reaches(const struct arrival_times *times, const int cell[AXES]);

/* Returns for how many steps a place stays active, for a path of the given range and excess. */
double arrival_times_window_steps(const struct grid *grid, const struct world *world, double range,
                                  double excess);

#endif
