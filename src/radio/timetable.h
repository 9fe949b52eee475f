/*
 * When the pulse has passed each place, by geometry alone.
 *
 * The wave reaches a point no later than along a string pulled taut over the ground between. On
 * stretched terrain, what comes much later is an echo from a slope that is not really that steep.
 * Meters close before such echoes, and a tile that can no longer reach an open meter may sleep.
 */
#ifndef SRC_RADIO_TIMETABLE_H
#define SRC_RADIO_TIMETABLE_H

#include "src/radio/grid.h"

/* Lags are in cells of path beyond the horizontal distance, on rings and rays around the source. */
struct timetable {
    const struct grid *grid;
    const struct world *world;
    double source[AXES];
    double source_height; /* above the ground */
    double ring_cells;
    int rings;
    float *lag;        /* of the ground */
    float *needed_lag; /* the most with which a wave here still finds a meter open */
};

void timetable_init(struct timetable *timetable, const struct grid *grid, const struct world *world,
                    const struct station *transmitter);
void timetable_free(struct timetable *timetable);

/* The step by which the pulse, and the echoes worth keeping, have passed a point. */
int timetable_passed(const struct timetable *timetable, const double at[AXES]);

/* The step before which nothing reaches the cells. */
int timetable_first_step(const struct timetable *timetable, const struct box *cells);

/* The step after which they no longer matter to meters that close at timetable_passed(). */
int timetable_last_step(const struct timetable *timetable, const struct box *cells);

/* How long a place stays of interest, for a path of `range` cells with a given lag. */
double timetable_window_steps(const struct grid *grid, double range, double lag);

#endif
