/* Puts a scene's sites into its world, in three stages, and refuses those that cannot be. */
#ifndef SRC_GEO_WORLD_STATIONS_H
#define SRC_GEO_WORLD_STATIONS_H

#include "src/geo/terrain/elevation.h"
#include "src/geo/world/world.h"

/* Needs the frame. Sets x and y. */
bool stations_locate(struct world *world, const elevation_set *files, struct error *error);

/* Needs the area. A transmitter outside it is an error, a receiver a warning. */
bool stations_check_area(struct world *world, struct notes *notes, struct error *error);

/* Needs the ground and the clutter. Sets the heights. */
bool stations_stand(struct world *world, struct notes *notes, struct error *error);

#endif
