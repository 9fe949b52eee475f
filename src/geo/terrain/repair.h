/*
 * Post-processing of a resampled DEM: fills its voids from the ground around them, and marks the
 * nodes that are sea.
 */
#ifndef SRC_GEO_TERRAIN_REPAIR_H
#define SRC_GEO_TERRAIN_REPAIR_H

#include "src/geo/terrain/dem.h"

/*
 * Gives each DEM_FILLED node a height from the ground around it. Those outside the files, or more
 * than `trusted_m` from data, become DEM_UNKNOWN. Returns false if there is no data at all.
 */
bool dem_fill_voids(struct dem *dem, double trusted_m);

/*
 * Searches breadth first from the `count` nodes in `queue`, which has room for all, through the
 * nodes whose mark is `from`, for at most `steps` steps. It marks them `to`, appends them, and
 * returns the new count.
 */
size_t dem_spread(const struct dem *dem, uint8_t *marks, uint8_t from, uint8_t to, size_t *queue,
                  size_t count, int steps);

/* Turns ground at or below `level_m` into sea at that level. */
void dem_flood(struct dem *dem, double level_m);

/* Marks ground that is exactly at zero, which is how SRTM and DTED store the sea. */
void dem_mark_zero_as_sea(struct dem *dem);

#endif
