/* Loads the ground of a world's area, and tells the user what had to be assumed about it. */
#ifndef SRC_RADIO_GROUND_H
#define SRC_RADIO_GROUND_H

#include "src/radio/world.h"
#include "src/terrain/elevation.h"

/* Sets the world's relief and survey. */
bool ground_load(struct world *world, const elevation_set *files, struct notes *notes,
                 struct error *error);

#endif
