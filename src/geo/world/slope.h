/* How steep a world is, which is what the solvers' errors grow with. */
#ifndef SRC_GEO_WORLD_SLOPE_H
#define SRC_GEO_WORLD_SLOPE_H

#include "src/geo/world/world.h"

/* Returns the RMS slope along the paths of the transmitter that has the steepest. */
double world_rms_slope(const struct world *world);

#endif
