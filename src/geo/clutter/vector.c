/*
 * Opens the file, chooses its layer, and passes each feature to features.h. OpenStreetMap files
 * have no layer for each kind of thing, so their features are selected by their tags.
 */
#include "src/geo/clutter/vector.h"

#include "base/files.h"
#include "src/geo/clutter/features.h"

#include <gdal.h>
#include <ogr_srs_api.h>

struct vector_file {
    GDALDatasetH dataset;
    OGRLayerH layer;
    bool is_osm; /* then all layers are read, and features are picked by their tags */
};

/* Chooses the layer that the scene names, or else one named for its kind, or else the only one. */
static bool choose_layer(struct vector_file *file, const struct layer_spec *spec,
                         struct error *error)
{
    char names[400] = "";
    int count = 0;
    for (int i = 0; i < GDALDatasetGetLayerCount(file->dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(file->dataset, i);
        if (OGR_L_GetGeomType(layer) == wkbNone)
            continue;
        file->layer = layer;
        if (EQUAL(OGR_L_GetName(layer), spec->layer ? spec->layer : layer_kind_names[spec->kind]))
            return true;
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", count++ ? ", " : "",
                 OGR_L_GetName(layer));
    }
    if (count == 0)
        return fail_at(error, spec->origin, "%s holds no shapes", spec->path);
    if (spec->layer || count > 1)
        return fail_at(error, spec->origin, "set 'layer' to one of those in %s: %s", spec->path,
                       names);
    return true;
}

static bool open_file(struct vector_file *file, const struct layer_spec *spec, struct error *error)
{
    const char *reason = geodata_open_error(spec->path);
    if (reason)
        return fail_at(error, spec->origin, "cannot open %s: %s", spec->path, reason);
    const struct path name =
        path_printf(path_ends_with(spec->path, ".zip") ? "/vsizip/{%s}" : "%s", spec->path);
    file->dataset = GDALOpenEx(name.text, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL);
    if (!file->dataset)
        return fail_at(error, spec->origin, "cannot read %s as shapes: %s", spec->path,
                       geodata_failure());
    file->is_osm = EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(file->dataset)), "OSM");
    file->layer = GDALDatasetGetLayer(file->dataset, 0);
    return file->is_osm || choose_layer(file, spec, error);
}

/* OpenStreetMap's layers are interleaved, so they must be read through the whole file. */
static OGRFeatureH next_feature(const struct vector_file *file)
{
    CPLErrorReset();
    return file->is_osm ? GDALDatasetGetNextFeature(file->dataset, NULL, NULL, NULL, NULL)
                        : OGR_L_GetNextFeature(file->layer);
}

static struct rectangle extent_of(const struct vector_file *file)
{
    OGREnvelope extent = {0};
    if (OGR_L_GetExtent(file->layer, &extent, !file->is_osm) != OGRERR_NONE)
        return (struct rectangle){{-180, -90}, {180, 90}};
    return (struct rectangle){{extent.MinX, extent.MinY}, {extent.MaxX, extent.MaxY}};
}

static void read_features(const struct vector_file *file, struct feature_reader *reader)
{
    const struct layer_spec *spec = reader->spec;
    if (!file->is_osm)
        OGR_L_ResetReading(file->layer);
    for (OGRFeatureH feature; (feature = next_feature(file)); OGR_F_Destroy(feature))
        if (!file->is_osm || attributes_match_kind(feature, spec->kind))
            features_add(reader, feature);
    if (CPLGetLastErrorType() >= CE_Failure)
        error_at(reader->context->error, spec->origin, "%s breaks off after %zu features: %s",
                 spec->path, reader->seen, geodata_failure());
}

bool vector_load(struct clutter *clutter, const struct layer_spec *spec,
                 const struct layer_context *context)
{
    struct vector_file file = {0};
    struct georeference georeference = {0};
    struct feature_reader reader = {
        .clutter = clutter, .spec = spec, .context = context, .georeference = &georeference};
    if (open_file(&file, spec, context->error) &&
        attributes_check(file.layer, spec, context->error)) {
        const struct rectangle extent = extent_of(&file);
        const struct layer_file layer_file = {spec->path, spec->origin, spec->crs,
                                              OGR_L_GetSpatialRef(file.layer), extent};
        if (georeference_init(&georeference, &layer_file, context))
            read_features(&file, &reader);
        features_report(&reader);
        if (reader.seen == 0)
            note_warning(context->notes, "%s holds no %s", spec->path,
                         layer_kind_names[spec->kind]);
        else if (reader.used == 0 && reader.outside > 0)
            georeference_warn_no_overlap(&layer_file, context);
    }
    georeference_free(&georeference);
    GDALClose(file.dataset);
    return !context->error->kind;
}

void *vector_projected_crs(const struct layer_spec *spec)
{
    struct vector_file file = {0};
    struct error ignored = {0}; /* vector_load() will report it */
    void *crs = NULL;
    if (open_file(&file, spec, &ignored))
        crs = spec->crs ? crs_from_text(spec->crs) : crs_copy(OGR_L_GetSpatialRef(file.layer));
    GDALClose(file.dataset);
    if (crs && OSRIsProjected(crs))
        return crs;
    OSRDestroySpatialReference(crs);
    return NULL;
}
