#include "src/report/geotiff.h"

#include <gdal.h>
#include <math.h>
#include <stdlib.h>

static const float nodata = -9999;

static void write_band(GDALDatasetH dataset, const struct radio_job *job, size_t transmitter)
{
    const size_t pixels = results_pixels(&job->world, &job->plan.grid);
    const float *losses_db = job->results.map_db + transmitter * pixels;
    float *values = allocate(pixels, sizeof *values);
    for (size_t i = 0; i < pixels; i++)
        values[i] = isnan(losses_db[i]) ? nodata : losses_db[i];

    const int width = GDALGetRasterXSize(dataset), height = GDALGetRasterYSize(dataset);
    GDALRasterBandH band = GDALGetRasterBand(dataset, (int)transmitter + 1);
    GDALSetDescription(band, job->world.transmitters[transmitter].site->label.name);
    GDALSetRasterUnitType(band, "dB");
    GDALSetRasterNoDataValue(band, nodata);
    if (GDALRasterIO(band, GF_Write, 0, 0, width, height, values, width, height, GDT_Float32, 0,
                     0) == CE_None)
        GDALFlushRasterCache(band);
    free(values);
}

bool geotiff_write(const char *path, const struct radio_job *job, struct error *error)
{
    const struct grid *grid = &job->plan.grid;
    const size_t bands = job->world.scene->transmitters.count;
    const char *options[] = {"COMPRESS=DEFLATE", "PREDICTOR=3", "INTERLEAVE=BAND",
                             "BIGTIFF=IF_SAFER", NULL};
    geodata_start();
    CPLErrorReset();
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("GTiff"), path, box_length(&grid->inner, X),
                   box_length(&grid->inner, Y), (int)bands, GDT_Float32, (char **)options);
    if (dataset) {
        double to_world[6] = {grid_metres(grid, X, grid->inner.from[X] - 0.5),
                              grid->cell_m[X],
                              0,
                              grid_metres(grid, Y, grid->inner.to[Y] - 0.5),
                              0,
                              -grid->cell_m[Y]};
        GDALSetGeoTransform(dataset, to_world);
        if (job->world.frame.crs)
            GDALSetSpatialRef(dataset, job->world.frame.crs);
        for (size_t i = 0; i < bands; i++)
            write_band(dataset, job, i);
        GDALClose(dataset);
    }
    /* GDAL reports a failure to close only through its last error. */
    if (!dataset || CPLGetLastErrorType() >= CE_Failure)
        return fail_system(error, "cannot write %s: %s", path, CPLGetLastErrorMsg());
    return true;
}
