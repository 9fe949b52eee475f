/*
 * Reads summary.json and the GeoTIFFs beside it, so a calibration needs neither the scene nor its
 * input files. Nodata becomes NaN.
 */
#include "src/cli/calibrate/stored_run.h"

#include "src/scene/material.h"
#include "src/util/gdal/geodata.h"
#include "src/util/output/folder.h"
#include "src/util/output/json.h"

#include <assert.h>
#include <gdal.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

static bool read_summary(struct stored_run *run, const char *path, struct error *error)
{
    json_error_t failure;
    run->summary = json_load_file(path, 0, &failure);
    if (!run->summary)
        return fail_input(error, "%s: this is not the summary of a finished run: %s", path,
                          failure.text);
    const char *method = json_string_value(json_object_get(run->summary, "method"));
    const json_t *sources = json_object_get(run->summary, "transmitters");
    if (!method)
        return fail_input(error, "%s: only a radio scene can be calibrated", path);
    if (json_array_size(sources) == 0)
        return fail_input(
            error, "%s: this summary does not say where the transmitters are; run the scene again",
            path);
    run->is_profile = strcmp(method, "profile") == 0;
    if (json_unpack(run->summary, "{sF sF}", "frequency_hz", &run->frequency_hz, "map_height_m",
                    &run->map_height_m))
        return fail_input(
            error,
            "%s: this run has no map; run the scene with one at the height of the measurements",
            path);
    run->source_count = json_array_size(sources);
    run->sources = allocate(run->source_count, sizeof *run->sources);
    for (size_t i = 0; i < run->source_count; i++) {
        struct stored_source *source = &run->sources[i];
        if (json_unpack(json_array_get(sources, i), "{ss sF sF sF sF sF}", "name", &source->name,
                        "x_m", &source->at_m[X], "y_m", &source->at_m[Y], "height_m",
                        &source->height_m, "power_dbm", &source->power_dbm, "gain_db",
                        &source->gain_db))
            return fail_input(
                error, "%s: transmitter %zu has no place; a summed field cannot be calibrated",
                path, i + 1);
    }
    return true;
}

/*
 * Reads a band for each transmitter. The first file that is read sets the raster's geometry, and a
 * later one must match it. The caller frees the result.
 */
static float *read_bands(struct stored_run *run, const char *folder, enum result_file file,
                         struct error *error)
{
    const struct path path = result_path(folder, file);
    geodata_forget_failures();
    GDALDatasetH dataset = GDALOpenEx(path.text, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR,
                                      (const char *[]){"GTiff", NULL}, NULL, NULL);
    double to_world[6];
    struct pixels *pixels = &run->pixels;
    if (dataset && pixels->width == 0 && GDALGetGeoTransform(dataset, to_world) == CE_None) {
        *pixels = (struct pixels){to_world[0], to_world[3], to_world[1],
                                  GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset)};
        run->crs = crs_copy(GDALGetSpatialRef(dataset));
    }
    const size_t count = run->source_count * pixels_count(pixels);
    float *values = allocate(count, sizeof *values);
    if (!dataset || (size_t)GDALGetRasterCount(dataset) != run->source_count || count == 0 ||
        GDALDatasetRasterIO(dataset, GF_Read, 0, 0, pixels->width, pixels->height, values,
                            pixels->width, pixels->height, GDT_Float32, (int)run->source_count,
                            NULL, 0, 0, 0) != CE_None)
        error_set(error, ERROR_INPUT,
                  "%s: cannot read a band for each of the run's %zu transmitter(s): %s", path.text,
                  run->source_count, geodata_failure());
    const double nodata =
        error->kind ? NAN : GDALGetRasterNoDataValue(GDALGetRasterBand(dataset, 1), NULL);
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] == nodata ? NAN : values[i];
    GDALClose(dataset);
    return values;
}

bool stored_run_load(struct stored_run *run, const char *folder, struct error *error)
{
    *run = (struct stored_run){0};
    if (!read_summary(run, result_path(folder, RESULT_SUMMARY).text, error))
        return false;
    geodata_start();
    run->loss_db = read_bands(run, folder, RESULT_MAP, error);
    if (json_listed_results(run->summary) >> RESULT_GAINS & 1)
        run->gain_db = read_bands(run, folder, RESULT_GAINS, error);
    if (run->crs) {
        void *geographic = crs_from_text("WGS84");
        run->from_geographic = OCTNewCoordinateTransformation(geographic, run->crs);
        OSRDestroySpatialReference(geographic);
    }
    return !error->kind;
}

void stored_run_free(struct stored_run *run)
{
    json_decref(run->summary);
    OCTDestroyCoordinateTransformation(run->from_geographic);
    OSRDestroySpatialReference(run->crs);
    free(run->sources);
    free(run->loss_db);
    free(run->gain_db);
}

double stored_run_range_m(const struct stored_run *run, size_t source, size_t pixel)
{
    assert(source < run->source_count && pixel < pixels_count(&run->pixels));
    const struct stored_source *from = &run->sources[source];
    double point_m[2];
    pixels_point(&run->pixels, pixel, point_m);
    const double level_m = hypot(point_m[X] - from->at_m[X], point_m[Y] - from->at_m[Y]);
    return fmax(hypot(level_m, from->height_m - run->map_height_m), LIGHT_M_S / run->frequency_hz);
}

double stored_run_free_space_db(const struct stored_run *run, double range_m)
{
    return 20 * log10(4 * M_PI * range_m * run->frequency_hz / LIGHT_M_S);
}
