/* What a grid loses of a world: gaps, small buildings, walls that a sheet cannot match. */
#ifndef SRC_RADIO_FITNESS_H
#define SRC_RADIO_FITNESS_H

#include "src/radio/grid/grid.h"

/* A transmitter with no cell in the air is an error. The rest are warnings. */
bool fitness_check(const struct world *world, const struct grid *grid, struct notes *notes,
                   struct error *error);

#endif
