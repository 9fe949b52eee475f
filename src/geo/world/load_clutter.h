/*
 * Loads a scene's land cover, obstacles and vector layers into the clutter of its world, and
 * indexes it.
 */
#ifndef SRC_GEO_WORLD_LOAD_CLUTTER_H
#define SRC_GEO_WORLD_LOAD_CLUTTER_H

#include "src/geo/world/world.h"

/* The ground must be loaded first, because buildings and walls stand on it. */
bool world_load_clutter(struct world *world, struct notes *notes, struct error *error);

#endif
