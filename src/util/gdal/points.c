/*
 * Reads point features through OGR, and matches their attribute names as if they were the headings
 * of a CSV file. Projected coordinates are converted to WGS 84.
 */
#include "src/util/gdal/points.h"

#include "src/util/gdal/geodata.h"

#include <cpl_string.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

struct reader {
    const struct column_kind *kinds;
    void (*on_row)(void *context, const struct node *row);
    void *context;
    struct origin origin;
    bool is_geojson;
    struct error *error;
};

static GDALDatasetH open_file(const char *path)
{
    return GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR,
                      (const char *[]){"GPX", "LIBKML", "KML", "GeoJSON", NULL}, NULL, NULL);
}

/* Returns a GPX file's track points, or failing that its route points, or else NULL. */
static OGRLayerH track_layer(GDALDatasetH dataset)
{
    static const char *const names[] = {"track_points", "route_points", NULL};
    for (const char *const *name = names; *name; name++) {
        OGRLayerH layer = GDALDatasetGetLayerByName(dataset, *name);
        if (layer && OGR_L_GetFeatureCount(layer, true) > 0)
            return layer;
    }
    return NULL;
}

bool points_form_track(const char *path)
{
    GDALDatasetH dataset =
        path_ends_with(path, ".gpx") && !geodata_open_error(path) ? open_file(path) : NULL;
    const bool has_track = dataset && track_layer(dataset);
    GDALClose(dataset);
    return has_track;
}

static void add_cell(struct node *row, const char *key, char *text)
{
    LIST_ADD(&row->children,
             (struct node){.origin = row->origin, .key = text_printf("%s", key), .text = text});
}

static void add_attributes(const struct reader *reader, struct node *row, OGRFeatureH feature,
                           const struct heading *headings)
{
    for (int i = 0; i < OGR_F_GetFieldCount(feature); i++) {
        const char *key = headings[i].kind ? headings[i].kind->key : "";
        const char *text = *key && OGR_F_IsFieldSetAndNotNull(feature, i)
                               ? OGR_F_GetFieldAsString(feature, i)
                               : "";
        const size_t length = strlen(text);
        if (!CPLIsUTF8(text, -1))
            error_at(reader->error, row->origin, "its %s is not UTF-8 text", key);
        if (length == 0 || node_get(row, key) || !strcmp(key, "x") || !strcmp(key, "y"))
            continue;
        const bool takes_unit = *headings[i].unit && headings[i].kind->cells != CELL_TEXT &&
                                isdigit((unsigned char)text[length - 1]);
        add_cell(
            row, key,
            text_printf("%s%s%s", text, takes_unit ? " " : "", takes_unit ? headings[i].unit : ""));
    }
}

/* Returns the key that a point's third coordinate stands for, or NULL if it is to be ignored. */
static const char *meaning_of_z(const struct reader *reader, OGRFeatureH feature, double z)
{
    const int field = OGR_F_GetFieldIndex(feature, "altitudeMode");
    const char *mode = field >= 0 ? OGR_F_GetFieldAsString(feature, field) : "";
    if (EQUAL(mode, "relativeToGround"))
        return "height";
    return EQUAL(mode, "absolute") || (reader->is_geojson && z != 0) ? "altitude" : NULL;
}

/* Lines and polygons are taken for drawings beside the sites, and are skipped. */
static void read_point(struct reader *reader, OGRFeatureH feature, const struct heading *headings,
                       OGRCoordinateTransformationH to_degrees)
{
    OGRGeometryH point = OGR_F_GetGeometryRef(feature);
    if (point && OGR_G_GetDimension(point) > 0)
        return;
    reader->origin.line++;
    if (point && OGR_G_GetGeometryCount(point) == 1)
        point = OGR_G_GetGeometryRef(point, 0);
    if (!point || wkbFlatten(OGR_G_GetGeometryType(point)) != wkbPoint || OGR_G_IsEmpty(point)) {
        error_at(reader->error, reader->origin, "it needs exactly one place");
        return;
    }
    double x = OGR_G_GetX(point, 0), y = OGR_G_GetY(point, 0);
    const double z = OGR_G_GetZ(point, 0);
    if (to_degrees)
        OCTTransform(to_degrees, 1, &x, &y, NULL);
    struct node row = {.kind = NODE_MAP, .origin = reader->origin};
    add_cell(&row, "lat", text_printf("%.17g", y));
    add_cell(&row, "lon", text_printf("%.17g", x));
    add_attributes(reader, &row, feature, headings);
    if (!node_get(&row, "height") && !node_get(&row, "altitude") &&
        meaning_of_z(reader, feature, z))
        add_cell(&row, meaning_of_z(reader, feature, z), text_printf("%.17g", z));
    if (!reader->error->kind)
        reader->on_row(reader->context, &row);
    node_free(&row);
}

static void read_layer(struct reader *reader, OGRLayerH layer)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    const size_t count = (size_t)OGR_FD_GetFieldCount(fields);
    struct heading *headings = allocate(count, sizeof *headings);
    for (size_t i = 0; i < count; i++) {
        const char *name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, (int)i));
        headings[i] =
            heading_read(STARTS_WITH(name, "ogr_") ? name + strlen("ogr_") : name, reader->kinds);
    }
    headings_resolve(headings, count, (struct origin){reader->origin.file, 0, 0}, reader->error);
    void *own = crs_copy(OGR_L_GetSpatialRef(layer)), *degrees = crs_from_text("WGS84");
    OGRCoordinateTransformationH to_degrees =
        own && OSRIsProjected(own) ? OCTNewCoordinateTransformation(own, degrees) : NULL;
    OGR_L_ResetReading(layer);
    for (OGRFeatureH feature; !reader->error->kind && (feature = OGR_L_GetNextFeature(layer));
         OGR_F_Destroy(feature))
        read_point(reader, feature, headings, to_degrees);
    OCTDestroyCoordinateTransformation(to_degrees);
    OSRDestroySpatialReference(own);
    OSRDestroySpatialReference(degrees);
    free(headings);
}

bool points_read(const char *path, const struct column_kind *kinds,
                 void (*on_row)(void *context, const struct node *row), void *context,
                 struct error *error)
{
    const char *obstacle = geodata_open_error(path);
    if (obstacle)
        return fail_input(error, "%s: %s", path, obstacle);
    GDALDatasetH dataset = open_file(path);
    if (dataset) {
        const bool is_geojson =
            EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "GeoJSON");
        struct reader reader = {kinds, on_row, context, {path, 0, ORIGIN_POINT}, is_geojson, error};
        OGRLayerH track = path_ends_with(path, ".gpx") ? track_layer(dataset) : NULL;
        for (int i = 0; i < (track ? 1 : GDALDatasetGetLayerCount(dataset)); i++)
            read_layer(&reader, track ? track : GDALDatasetGetLayer(dataset, i));
    }
    if (!dataset || CPLGetLastErrorType() >= CE_Failure)
        error_set(error, ERROR_INPUT, "%s: cannot read its points: %s", path, geodata_failure());
    GDALClose(dataset);
    return !error->kind;
}
