/* Writes maps as GeoTIFF files with one or more bands. */
#ifndef SRC_REPORT_RADIO_GEOTIFF_H
#define SRC_REPORT_RADIO_GEOTIFF_H

#include "base/error.h"
#include "src/solvers/pixels.h"

struct band {
    const char *name, *unit;
    const float *values; /* NaN for no data */
};

/* Writes bands that all have the raster `pixels`. `crs` is an OGR spatial reference, or NULL. */
bool geotiff_write(const char *path, const struct pixels *pixels, void *crs,
                   const struct band *bands, size_t count, struct error *error);

#endif
