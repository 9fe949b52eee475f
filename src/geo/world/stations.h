/*
 * A station is a site that has been placed in the world. Placing takes three passes, because the
 * area depends on the stations' positions, and their altitudes on the ground of that area.
 */
#ifndef SRC_GEO_WORLD_STATIONS_H
#define SRC_GEO_WORLD_STATIONS_H

#include "src/geo/terrain/elevation.h"
#include "src/geo/world/world.h"

/* Creates the stations and sets their x and y. The frame must be chosen first. */
bool stations_locate(struct world *world, const elevation_set *files, struct error *error);

/*
 * Marks the stations in the area. A transmitter outside it is an error, a receiver a warning. It
 * also gives the warnings about how the sites were read.
 */
bool stations_check_area(struct world *world, struct notes *notes, struct error *error);

/* Sets the heights, and rejects impossible positions. The ground and the clutter must be loaded. */
bool stations_set_heights(struct world *world, struct notes *notes, struct error *error);

#endif
