/*
 * When the pulse has passed each place, by geometry alone.
 *
 * The wave reaches a point no later than along a string pulled taut over the ground between. On
 * stretched terrain, what comes much later is an echo from a slope that is not really that steep.
 * Meters close before such echoes, and a tile that can no longer reach an open meter may sleep.
 */
#ifndef SRC_RADIO_SHOT_TIMETABLE_H
#define SRC_RADIO_SHOT_TIMETABLE_H

#include "src/radio/grid/grid.h"

/* Who listens. */
struct audience {
    const struct station *stations;
    size_t count;
    bool has_map, at_all_heights;
};

/* In a plane: the listeners of one ring, and the longest path that they wait for. */
struct anchor {
    double x, low, high, path;
};

/* Lags are in cells of path beyond the horizontal distance, on rings and rays around the source. */
struct timetable {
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

/* With several senders, only timetable_first_step() means anything. */
void timetable_init(struct timetable *timetable, const struct grid *grid, const struct world *world,
                    const struct station *senders, size_t sender_count,
                    const struct audience *audience);
void timetable_free(struct timetable *timetable);

/* The step by which the pulse, and the echoes worth keeping, have passed a point. */
int timetable_passed(const struct timetable *timetable, const double at[AXES]);

/* The step before which nothing reaches the cells. */
int timetable_first_step(const struct timetable *timetable, const struct box *cells);

/* The step after which they no longer matter to meters that close at timetable_passed(). */
int timetable_last_step(const struct timetable *timetable, const struct box *cells);

/*
 * Whether a cell matters for long enough to see the pulse go by, though it is not in the audience.
 */
bool timetable_reaches(const struct timetable *timetable, const int cell[AXES]);

/* How long a place stays of interest, for a path of `range` cells with a given lag. */
double timetable_window_steps(const struct grid *grid, const struct world *world, double range,
                              double lag);

#endif
