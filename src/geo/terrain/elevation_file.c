/*
 * The scene's `crs` and `unit` override a file's metadata. Where both are missing, degrees are
 * recognized by their range and metres assumed.
 */
#include "src/geo/terrain/elevation_file.h"

#include "src/util/gdal/geodata.h"
#include "src/util/input/values.h"

#include <assert.h>
#include <cpl_string.h>
#include <ctype.h>
#include <gdal.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

static const double degree_m = 111e3;

/* Returns the name under which GDAL opens the elevations of a netCDF file of several variables. */
static char *elevation_variable(GDALDatasetH dataset)
{
    const char *const *variables = WORDS("elevation", "elev", "z", "topo", "dem", "height");
    for (char **item = GDALGetMetadata(dataset, "SUBDATASETS"); item && *item; item++) {
        const char *name = strstr(*item, "_NAME="), *variable = strrchr(*item, ':');
        if (name && variable && CSLFindString((char **)variables, variable + 1) >= 0)
            return text_printf("%s", name + strlen("_NAME="));
    }
    return NULL;
}

bool elevation_file_open(struct elevation_file *file)
{
    if (!file->dataset)
        file->dataset = raster_open(file->raster);
    char *variable = file->dataset && GDALGetRasterCount(file->dataset) == 0
                         ? elevation_variable(file->dataset)
                         : NULL;
    if (variable) {
        GDALClose(file->dataset);
        file->dataset = raster_open(&(struct raster_file){.name = variable});
    }
    free(variable);
    return file->dataset != NULL;
}

void elevation_file_close(struct elevation_file *file)
{
    if (file->dataset)
        GDALClose(file->dataset);
    file->dataset = NULL;
}

struct place elevation_corner(const struct elevation_file *file, int column, int row)
{
    assert((column == 0 || column == 1) && (row == 0 || row == 1));
    struct place corner = {.is_geographic = file->in_degrees};
    GDALApplyGeoTransform((double *)file->to_world, column * file->size[0], row * file->size[1],
                          &corner.x, &corner.y);
    return corner;
}

static bool looks_like_degrees(const struct elevation_file *file)
{
    struct place first = elevation_corner(file, 0, 0), last = elevation_corner(file, 1, 1);
    return fabs(file->to_world[1]) < 0.02 && fmax(fabs(first.x), fabs(last.x)) <= 361 &&
           fmax(fabs(first.y), fabs(last.y)) <= 91;
}

static void find_crs(struct elevation_file *file, void *given_crs)
{
    void *own = GDALGetSpatialRef(file->dataset);
    void *beside = own ? NULL : crs_beside_gzip(file->raster);
    file->vertical = vertical_of(file->raster, file->dataset, given_crs ? given_crs : beside);
    file->crs = given_crs ? OSRClone(given_crs) : crs_copy(own ? own : beside);
    OSRDestroySpatialReference(beside);
    file->is_crs_assumed = !file->crs && looks_like_degrees(file);
    if (file->is_crs_assumed)
        file->crs = crs_from_text("WGS84");
    if (file->crs)
        OSRStripVertical(file->crs);
    file->in_degrees = file->crs && OSRIsGeographic(file->crs);
}

static void find_scales(struct elevation_file *file, const struct terrain_spec *spec)
{
    const struct vertical *vertical = &file->vertical;
    double unit_m = spec->unit_m > 0 ? spec->unit_m : vertical->unit_m > 0 ? vertical->unit_m : 1;
    if (vertical->counts_depth)
        unit_m = -unit_m;
    GDALRasterBandH band = GDALGetRasterBand(file->dataset, 1);
    file->scale_m = GDALGetRasterScale(band, NULL) * unit_m;
    file->offset_m = GDALGetRasterOffset(band, NULL) * unit_m;

    const double *t = file->to_world, across_m = file->crs ? OSRGetLinearUnits(file->crs, NULL) : 1;
    file->pixel_m =
        fmin(hypot(t[1], t[4]), hypot(t[2], t[5])) * (file->in_degrees ? degree_m : across_m);
}

void elevation_file_describe(struct elevation_file *file, const struct terrain_spec *spec,
                             void *given_crs)
{
    file->is_unopened = false;
    file->contents = contents_of(file->path, file->dataset);
    if (file->contents.grade == CONTENTS_UNUSABLE)
        return;
    file->size[0] = GDALGetRasterXSize(file->dataset);
    file->size[1] = GDALGetRasterYSize(file->dataset);
    GDALGetGeoTransform(file->dataset, file->to_world);
    const bool is_invertible = GDALInvGeoTransform(file->to_world, file->to_pixel);
    assert(is_invertible);
    (void)is_invertible;
    find_crs(file, given_crs);
    find_scales(file, spec);
    if (isnan(file->vertical.unit_m))
        file->contents = (struct contents){CONTENTS_OTHER, "has an unknown unit of height"};
}

bool elevation_file_describe_by_name(struct elevation_file *file)
{
    const char *name = path_name(file->path);
    char north[2], lat[3], east[2], lon[4];
    if (!strcasestr(name, ".hgt") ||
        sscanf(name, "%1[NSns]%2[0-9]%1[EWew]%3[0-9]", north, lat, east, lon) != 4)
        return false;
    const double south = (double)strtol(lat, NULL, 10) * (toupper(north[0]) == 'N' ? 1 : -1);
    const double west = (double)strtol(lon, NULL, 10) * (toupper(east[0]) == 'E' ? 1 : -1);
    const double pixel = 1.0 / 1200;
    memcpy(file->to_world, (double[]){west - pixel / 2, pixel, 0, south + 1 + pixel / 2, 0, -pixel},
           sizeof file->to_world);
    file->size[0] = file->size[1] = 1201;
    file->pixel_m = pixel * degree_m;
    file->crs = crs_from_text("WGS84");
    file->in_degrees = file->is_unopened = true;
    return GDALInvGeoTransform(file->to_world, file->to_pixel);
}
