/* Puts a scene's obstacles and layers into its world. */
#ifndef SRC_WORLD_FURNISH_H
#define SRC_WORLD_FURNISH_H

#include "src/world/world.h"

/* Needs the ground. */
bool world_furnish(struct world *world, struct notes *notes, struct error *error);

#endif
