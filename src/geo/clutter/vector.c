/*
 * Passes each feature of each file to features.h. The files are reported on only at the end, since
 * the parts of a building may be in another file than its outline.
 */
#include "src/geo/clutter/vector.h"

#include "src/geo/clutter/features.h"
#include "src/geo/clutter/vector_file.h"

#include <ogr_srs_api.h>

static struct rectangle extent_of(const struct vector_layer *source)
{
    OGREnvelope extent = {0};
    if (OGR_L_GetExtent(source->layer, &extent, !source->osm) != OGRERR_NONE)
        return (struct rectangle){{-180, -90}, {180, 90}};
    return (struct rectangle){{extent.MinX, extent.MinY}, {extent.MaxX, extent.MaxY}};
}

static bool check_reading(const struct feature_reader *reader)
{
    return !geodata_has_failed() || fail_at(reader->context->error, reader->spec->origin,
                                            "%s breaks off after %zu features: %s",
                                            reader->spec->path, reader->seen, geodata_failure());
}

/*
 * OpenStreetMap's layers are interleaved, so they must be read through the whole file. Its driver
 * reads ahead, and still returns features after it has failed.
 */
static void read_features(const struct vector_layer *source, struct feature_reader *reader)
{
    if (!source->osm)
        OGR_L_ResetReading(source->layer);
    for (bool goes_on = true; goes_on;) {
        geodata_forget_failures();
        OGRFeatureH feature = source->osm
                                  ? GDALDatasetGetNextFeature(source->osm, NULL, NULL, NULL, NULL)
                                  : OGR_L_GetNextFeature(source->layer);
        goes_on = ((feature && !source->osm) || check_reading(reader)) && feature;
        if (goes_on)
            features_add(reader, feature);
        OGR_F_Destroy(feature);
    }
}

static void read_layer(const struct vector_layer *source, struct feature_reader *reader)
{
    const struct layer_spec *spec = reader->spec;
    const struct layer_context *context = reader->context;
    geodata_forget_failures();
    const struct rectangle extent = extent_of(source);
    if ((source->osm && !check_reading(reader)) ||
        !attributes_check(source->layer, spec, context->error))
        return;
    rectangle_include(&reader->extent, extent.from);
    rectangle_include(&reader->extent, extent.to);
    reader->conventions = attributes_conventions(source->layer, spec);
    reader->is_converted |= reader->conventions.has_osm_tags && !source->osm;
    if (reader->conventions.has_unused_min_height)
        note_warning(
            context->notes,
            "%s: its field min_height is not used, since it may be that of the lowest roof; set "
            "'base' to it if that is where the buildings start, or else to 0",
            spec->path);
    const struct layer_file file = {spec->path, spec->origin, spec->crs,
                                    OGR_L_GetSpatialRef(source->layer), extent};
    struct georeference georeference;
    reader->georeference = &georeference;
    if (georeference_init(&georeference, &file, context))
        read_features(source, reader);
    georeference_free(&georeference);
    reader->georeference = NULL;
}

static void read_file(struct feature_reader *reader)
{
    const struct layer_spec *spec = reader->spec;
    const struct layer_context *context = reader->context;
    struct vector_file file = {0};
    vector_file_open(&file, spec, context->error);
    for (size_t i = 0; i < file.layers.count && !context->error->kind; i++)
        read_layer(&file.layers.items[i], reader);
    vector_file_close(&file);
}

bool vector_load(struct clutter *clutter, const struct layers *layers,
                 const struct layer_context *context)
{
    const size_t count = layers->vectors.count;
    struct feature_reader *readers = allocate(count, sizeof *readers);
    struct prisms prisms = {0};
    for (size_t i = 0; i < count && !context->error->kind; i++) {
        readers[i] = (struct feature_reader){clutter,
                                             i,
                                             &layers->vectors.items[i],
                                             context,
                                             .prisms = &prisms,
                                             .extent = rectangle_empty()};
        read_file(&readers[i]);
    }
    if (!context->error->kind)
        features_add_buildings(readers, &prisms);
    for (size_t i = 0; i < count && !context->error->kind; i++)
        features_report(&readers[i]);
    prisms_free(&prisms);
    free(readers);
    return !context->error->kind;
}

void *vector_projected_crs(const struct layer_spec *spec)
{
    struct vector_file file = {0};
    struct error ignored = {0}; /* vector_load() will report it */
    void *crs = NULL;
    if (vector_file_open(&file, spec, &ignored))
        crs = spec->crs ? crs_from_text(spec->crs)
                        : crs_copy(OGR_L_GetSpatialRef(file.layers.items->layer));
    vector_file_close(&file);
    if (crs && OSRIsProjected(crs))
        return crs;
    OSRDestroySpatialReference(crs);
    return NULL;
}
