/* Puts a scene's obstacles and layers into its world. */
#ifndef SRC_GEO_WORLD_LOAD_CLUTTER_H
#define SRC_GEO_WORLD_LOAD_CLUTTER_H

#include "src/geo/world/world.h"

/* Needs the ground. */
bool world_load_clutter(struct world *world, struct notes *notes, struct error *error);

#endif
