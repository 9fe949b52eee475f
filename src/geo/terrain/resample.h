/* From a mosaic of elevation files to the nodes of a relief. */
#ifndef SRC_GEO_TERRAIN_RESAMPLE_H
#define SRC_GEO_TERRAIN_RESAMPLE_H

#include "src/geo/terrain/dem.h"
#include "src/geo/terrain/elevation.h"
#include "src/geo/terrain/frame.h"

/*
 * Nodes with no data get DEM_FILLED and no height yet; those off every file, DEM_OUTSIDE too.
 */
bool dem_resample(struct dem *dem, const elevation_set *files, const struct frame *frame,
                  struct error *error);

#endif
