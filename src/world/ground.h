/* Loads the ground of a world's area, and tells the user what had to be assumed about it. */
#ifndef SRC_WORLD_GROUND_H
#define SRC_WORLD_GROUND_H

#include "src/terrain/elevation.h"
#include "src/world/world.h"

/* Sets the world's relief and survey. */
bool ground_load(struct world *world, const elevation_set *files, struct notes *notes,
                 struct error *error);

struct ground_survey ground_survey_of(const struct world *world);

#endif
