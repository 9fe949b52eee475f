/*
 * Finds the sea in a DEM that was read from files. They may store it as zero, as the depth of its
 * floor, as nodata, or not at all.
 */
#ifndef SRC_GEO_WORLD_SEA_H
#define SRC_GEO_WORLD_SEA_H

#include "src/geo/terrain/resample.h"
#include "src/geo/world/world.h"

/*
 * Levels and flags the sea in the world's DEM, which `job` has read and whose voids are filled.
 * Each guess is noted, with the key that overrides it.
 */
bool sea_find(struct world *world, const struct resampling *job, struct notes *notes,
              struct error *error);

#endif
