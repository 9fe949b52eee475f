/*
 * Reprojects and resamples a mosaic of elevation files onto the nodes of a DEM. Only the part of
 * each file that lies under the DEM is read.
 */
#ifndef SRC_GEO_TERRAIN_RESAMPLE_H
#define SRC_GEO_TERRAIN_RESAMPLE_H

#include "src/geo/terrain/dem.h"
#include "src/geo/terrain/elevation.h"
#include "src/geo/terrain/frame.h"

struct resampling {
    elevation_set *files;
    const struct frame *frame;
    bool floods_depths; /* pixels below zero count as zero */
    bool floods_gaps;   /* missing pixels count as `sea_m`, so every node gets a height */
    double sea_m;

    /* The rest is what the pixels turned out to hold. */
    bool has_depths;
    const struct elevation_file *with_guessed_void; /* the first such file, or NULL */
    double guessed_void;
    double above_zero_m; /* the lowest height beside pixels at exactly 0, or 0 without such */
};

/*
 * Sets the heights of a new DEM. Nodes without data get DEM_FILLED and no height yet, and those
 * outside every file get DEM_OUTSIDE too.
 */
bool dem_resample(struct dem *dem, struct resampling *job, struct error *error);

#endif
