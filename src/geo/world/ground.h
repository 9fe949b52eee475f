/*
 * Loads the ground of a world's area into its DEM, and tells the user what had to be assumed about
 * it.
 */
#ifndef SRC_GEO_WORLD_GROUND_H
#define SRC_GEO_WORLD_GROUND_H

#include "src/geo/terrain/elevation.h"
#include "src/geo/world/world.h"

/* Sets the world's DEM and ground statistics. The frame and the area must be set. */
bool ground_load(struct world *world, elevation_set *files, struct notes *notes,
                 struct error *error);

struct ground_statistics ground_statistics_of(const struct world *world);

#endif
