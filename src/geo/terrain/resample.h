/*
 * Reprojects and resamples a mosaic of elevation files onto the nodes of a DEM. Only the part of
 * each file that lies under the DEM is read.
 */
#ifndef SRC_GEO_TERRAIN_RESAMPLE_H
#define SRC_GEO_TERRAIN_RESAMPLE_H

#include "src/geo/terrain/dem.h"
#include "src/geo/terrain/elevation.h"
#include "src/geo/terrain/frame.h"

/*
 * Sets the heights of a new DEM. Nodes without data get DEM_FILLED and no height yet, and those
 * outside every file get DEM_OUTSIDE too.
 */
bool dem_resample(struct dem *dem, const elevation_set *files, const struct frame *frame,
                  struct error *error);

#endif
