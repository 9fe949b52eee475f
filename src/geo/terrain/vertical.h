/* What an elevation file says about its heights: their unit, their direction and their datum. */
#ifndef SRC_GEO_TERRAIN_VERTICAL_H
#define SRC_GEO_TERRAIN_VERTICAL_H

#include "src/util/gdal/rasters.h"

struct vertical {
    double unit_m;       /* 0 if none is stated, and NaN if it is no known length */
    char unit_name[40];  /* as the file has it */
    double other_unit_m; /* the coordinate system's, if it contradicts the band; otherwise 0 */
    bool counts_depth, is_ellipsoidal;
};

/* Looks at the band, then at `crs`, which may be NULL, and then at the file's own system. */
struct vertical vertical_of(const struct raster_file *file, void *dataset, void *crs);

/* Returns the system in the .prj beside a gzipped file, where GDAL does not look, or NULL. */
void *crs_beside_gzip(const struct raster_file *file);

#endif
