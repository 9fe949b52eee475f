/*
 * When the pulse has passed each place, by geometry alone.
 *
 * The wave reaches a point no later than along a string pulled taut over the ground between. On
 * stretched terrain, what comes much later is an echo from a slope that is not really that steep.
 * Meters close before such echoes, and a tile that can no longer reach an open meter may sleep.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_ARRIVAL_TIMES_H
#define SRC_SOLVERS_LATTICE_RUN_ARRIVAL_TIMES_H

#include "src/solvers/lattice/grid/grid.h"

/* Who listens. */
struct receiver_set {
    const struct station *stations;
    size_t count;
    bool has_map, at_all_heights;
};

/* In a plane: the listeners of one ring, and the longest path that they wait for. */
struct anchor {
    double x, low, high, path;
};

/* Lags are in cells of path beyond the horizontal distance, on rings and rays around the source. */
struct arrival_times {
    const struct grid *grid;
    const struct world *world;
    double source[AXES]; /* the first */
    double (*sources)[AXES];
    size_t source_count;
    double source_height; /* above the ground */
    double reach, ring_cells;
    int rings, rays;   /* a plane has two rays */
    float *lag;        /* of the ground */
    float *needed_lag; /* in a volume: the most with which a wave here still finds a meter open */
    struct anchor *anchors; /* in a plane, in place of that */
};

/* With several senders, only arrival_times_first_step() means anything. */
void arrival_times_init(struct arrival_times *arrival_times, const struct grid *grid,
                        const struct world *world, const struct station *senders,
                        size_t sender_count, const struct receiver_set *receivers);
void arrival_times_free(struct arrival_times *arrival_times);

/* The step by which the pulse, and the echoes worth keeping, have passed a point. */
int arrival_times_passed(const struct arrival_times *arrival_times, const double at[AXES]);

/* The step before which nothing reaches the cells. */
int arrival_times_first_step(const struct arrival_times *arrival_times, const struct box *cells);

/* The step after which they no longer matter to meters that close at arrival_times_passed(). */
int arrival_times_last_step(const struct arrival_times *arrival_times, const struct box *cells);

/*
 * Whether a cell matters for long enough to see the pulse go by, though it is not in the audience.
 */
bool arrival_times_reaches(const struct arrival_times *arrival_times, const int cell[AXES]);

/* How long a place stays of interest, for a path of `range` cells with a given lag. */
double arrival_times_window_steps(const struct grid *grid, const struct world *world, double range,
                                  double lag);

#endif
