/* Makes a resampled relief whole: fills its voids, and finds its sea. */
#ifndef SRC_TERRAIN_REPAIR_H
#define SRC_TERRAIN_REPAIR_H

#include "src/terrain/relief.h"

/*
 * Gives each RELIEF_FILLED node a height from the ground around it, and marks as RELIEF_UNKNOWN
 * those outside the files or more than `trusted_m` from data. False if there is no data at all.
 */
bool relief_fill_voids(struct relief *relief, double trusted_m);

/* Turns ground at or below `level_m` into sea at that level. */
void relief_flood(struct relief *relief, double level_m);

/* Marks ground that is exactly at zero, which is how SRTM and DTED store the sea. */
void relief_mark_zero_as_sea(struct relief *relief);

#endif
