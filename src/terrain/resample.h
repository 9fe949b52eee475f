/* From a mosaic of elevation files to the nodes of a relief. */
#ifndef SRC_TERRAIN_RESAMPLE_H
#define SRC_TERRAIN_RESAMPLE_H

#include "src/terrain/elevation.h"
#include "src/terrain/frame.h"
#include "src/terrain/relief.h"

/*
 * Nodes with no data get RELIEF_FILLED and no height yet; those off every file, RELIEF_OUTSIDE too.
 */
bool relief_resample(struct relief *relief, const elevation_set *files, const struct frame *frame,
                     struct error *error);

#endif
