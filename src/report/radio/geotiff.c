/* The bands are compressed 32-bit floats, written through GDAL. NaN becomes the nodata value. */
#include "src/report/radio/geotiff.h"

#include "src/util/gdal/geodata.h"
#include "src/util/memory.h"

#include <gdal.h>
#include <math.h>
#include <stdlib.h>

static const float nodata = -9999;

static void write_band(GDALDatasetH dataset, const struct band *content, size_t index,
                       size_t pixels)
{
    float *values = allocate(pixels, sizeof *values);
    for (size_t i = 0; i < pixels; i++)
        values[i] = isnan(content->values[i]) ? nodata : content->values[i];

    const int width = GDALGetRasterXSize(dataset), height = GDALGetRasterYSize(dataset);
    GDALRasterBandH band = GDALGetRasterBand(dataset, (int)index + 1);
    GDALSetDescription(band, content->name);
    GDALSetRasterUnitType(band, content->unit);
    GDALSetRasterNoDataValue(band, nodata);
    if (GDALRasterIO(band, GF_Write, 0, 0, width, height, values, width, height, GDT_Float32, 0,
                     0) == CE_None)
        GDALFlushRasterCache(band);
    free(values);
}

bool geotiff_write(const char *path, const struct pixels *pixels, void *crs,
                   const struct band *bands, size_t count, struct error *error)
{
    const char *options[] = {"COMPRESS=DEFLATE", "ZLEVEL=1",         "PREDICTOR=3",
                             "INTERLEAVE=BAND",  "BIGTIFF=IF_SAFER", NULL};
    geodata_forget_failures();
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("GTiff"), path, pixels->width,
                                      pixels->height, (int)count, GDT_Float32, (char **)options);
    if (dataset) {
        GDALSetGeoTransform(dataset, (double[]){pixels->west_m, pixels->size_m, 0, pixels->north_m,
                                                0, -pixels->size_m});
#pragma omp critical(coordinate_systems)
        if (crs)
            GDALSetSpatialRef(dataset, crs);
        for (size_t i = 0; i < count; i++)
            write_band(dataset, &bands[i], i, pixels_count(pixels));
        GDALClose(dataset);
    }
    /* GDAL reports a failure to close only through its error handler. */
    if (!dataset || geodata_has_failed())
        return fail_system(error, "cannot write %s: %s", path, geodata_failure());
    return true;
}
