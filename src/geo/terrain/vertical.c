/*
 * The vertical axis is taken from PROJJSON, which describes compound, three-dimensional and purely
 * vertical systems alike. GDAL ignores the `Zunits` of ArcInfo's .prj files, so that is read here.
 */
#include "src/geo/terrain/vertical.h"

#include "src/scene/height_unit.h"
#include "src/util/gdal/geodata.h"

#include <cpl_string.h>
#include <gdal.h>
#include <jansson.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

/* ArcticDEM, REMA and TanDEM-X have ellipsoidal heights, but say so only by their names. */
static const char *const ellipsoidal_names[] = {"SETSM_", "TDM1_DEM", "ellipsoid", NULL};

static char **load_prj(const struct raster_file *file)
{
    const bool is_gzipped = STARTS_WITH(file->name, "/vsigzip/");
    char *name = text_printf("%s", file->name + (is_gzipped ? strlen("/vsigzip/") : 0));
    if (path_ends_with(name, ".gz"))
        *strrchr(name, '.') = 0;
    char *places[] = {text_printf("%s", CPLResetExtension(name, "prj")),
                      text_printf("%s", CPLResetExtension(name, "PRJ")),
                      path_ends_with(name, ".adf") ? path_beside(name, "prj.adf")
                                                   : text_printf("%s/prj.adf", name)};
    char *quiet[] = {"EMIT_ERROR_IF_CANNOT_OPEN_FILE=NO", NULL};
    char **lines = NULL;
    for (int i = 0; i < 3; i++) {
        if (!lines)
            lines = CSLLoad2(places[i], 1000, 100000, quiet);
        free(places[i]);
    }
    free(name);
    return lines;
}

void *crs_beside_gzip(const struct raster_file *file)
{
    char **lines = STARTS_WITH(file->name, "/vsigzip/") ? load_prj(file) : NULL;
    OGRSpatialReferenceH crs = lines ? OSRNewSpatialReference(NULL) : NULL;
    if (crs && OSRImportFromESRI(crs, lines) != OGRERR_NONE) {
        OSRDestroySpatialReference(crs);
        crs = NULL;
    }
    CSLDestroy(lines);
    return crs;
}

static void read_zunits(struct vertical *vertical, const struct raster_file *file)
{
    char **lines = load_prj(file);
    for (char **line = lines; line && *line; line++) {
        const char *key = *line + strspn(*line, " \t");
        if (!STARTS_WITH_CI(key, "Zunits"))
            continue;
        const char *value = key + strlen("Zunits");
        vertical->unit_m = height_zunits_m(value);
        snprintf(vertical->unit_name, sizeof vertical->unit_name, "%s",
                 value + strspn(value, " \t"));
    }
    CSLDestroy(lines);
}

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static const json_t *last_of(const json_t *array)
{
    return json_array_get(array, json_array_size(array) - 1);
}

/* Returns the unit of the system's vertical axis in metres, or 0 if it has none. */
static double read_axis(struct vertical *vertical, void *crs)
{
    char *text = NULL;
    if (!crs || !(OSRIsVertical(crs) || OSRGetAxesCount(crs) == 3) ||
        OSRExportToPROJJSON(crs, &text, NULL) != OGRERR_NONE)
        return 0;
    json_t *root = json_loads(text, 0, NULL);
    const json_t *part = root;
    for (const json_t *inner = root; inner;) {
        part = inner;
        inner = json_object_get(part, "source_crs");
        inner = inner ? inner : last_of(json_object_get(part, "components"));
    }
    const json_t *axis =
        last_of(json_object_get(json_object_get(part, "coordinate_system"), "axis"));
    vertical->counts_depth |= EQUAL(text_at(axis, "direction"), "down");
    vertical->is_ellipsoidal |=
        strcasestr(text_at(axis, "name"), "ellipsoid") ||
        strcasestr(text_at(part, "name"), "ellipsoid") ||
        strcasestr(text_at(json_object_get(part, "datum"), "name"), "ellipsoid");
    const json_t *factor = json_object_get(json_object_get(axis, "unit"), "conversion_factor");
    double unit_m = factor ? json_number_value(factor) : 1;
    if (OSRIsVertical(crs)) /* PROJJSON rounds the factor */
        unit_m = OSRGetTargetLinearUnits(crs, "VERT_CS", NULL);
    json_decref(root);
    CPLFree(text);
    return unit_m;
}

struct vertical vertical_of(const struct raster_file *file, void *dataset, void *crs)
{
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    const char *unit = GDALGetRasterUnitType(band);
    if (!unit[0] && GDALGetMetadataItem(band, "units", NULL))
        unit = GDALGetMetadataItem(band, "units", NULL);
    const char *positive = GDALGetMetadataItem(band, "positive", NULL); /* of netCDF's CF */
    struct vertical vertical = {height_unit_m(unit),
                                .counts_depth = positive && EQUAL(positive, "down")};
    snprintf(vertical.unit_name, sizeof vertical.unit_name, "%s", unit);
    for (const char *const *name = ellipsoidal_names; *name; name++)
        vertical.is_ellipsoidal |= strcasestr(path_name(file->path), *name) != NULL;

    double axis_m = read_axis(&vertical, crs);
    if (axis_m == 0)
        axis_m = read_axis(&vertical, GDALGetSpatialRef(dataset));
    if (vertical.unit_m == 0)
        vertical.unit_m = axis_m;
    else if (axis_m > 0 && fabs(axis_m / vertical.unit_m - 1) > 1e-3)
        vertical.other_unit_m = axis_m;
    if (vertical.unit_m == 0)
        read_zunits(&vertical, file);
    return vertical;
}
