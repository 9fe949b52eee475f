/*
 * Reads features through OGR, and matches their attribute names as if they were the headings of a
 * CSV file. Coordinates are converted from the layer's own system and datum to WGS 84.
 */
#include "src/util/gdal/points.h"

#include "src/util/gdal/geodata.h"
#include "src/util/gdal/sheets.h"
#include "src/util/input/values.h"

#include <cpl_string.h>
#include <gdal.h>
#include <math.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <sys/stat.h>

enum { MAX_ZIP_DEPTH = 8, MAX_REPORTED_FIELDS = 1000 };

enum format { FORMAT_OTHER, FORMAT_KML, FORMAT_GPX, FORMAT_GEOJSON };

struct reader {
    struct point_file *file;
    const struct row_visitor *rows;
    enum format format;
    bool reads_lines; /* and then no points */
    struct origin origin;
    size_t line_count;
    struct warning_group placeless, without_crs, without_datum, further_layers;
    LIST(struct heading) reported; /* the fields that had values, each once for all layers */
};

struct layer_reader {
    struct reader *reader;
    struct heading *headings;
    cell_buffer *buffers;
    text_list texts; /* the current feature's attributes, which `row` borrows */
    struct node row;
    OGRCoordinateTransformationH to_degrees; /* NULL if the file's own numbers are kept */
    bool in_degrees, has_z_in_metres;
};

/* An archive often holds a single file, or a single folder, and GDAL must be led to that. */
static GDALDatasetH open_file(const char *path)
{
    const bool is_zip = path_ends_with(path, ".zip");
    struct path name = path_printf(is_zip ? "/vsizip/{%s}" : "%s", path);
    for (int depth = 0; is_zip && depth < MAX_ZIP_DEPTH; depth++) {
        char **members = VSIReadDir(name.text);
        const int extra = CSLFindString(members, "__MACOSX");
        const bool is_single = CSLCount(members) - (extra >= 0) == 1;
        if (is_single)
            name = path_printf("%s/%s", name.text, members[extra == 0]);
        CSLDestroy(members);
        if (!is_single)
            break;
    }
    sheets_configure();
    return GDALOpenEx(name.text, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL);
}

bool points_recognize(const char *path)
{
    struct stat status; /* a look into a pipe would use it up */
    if (geodata_open_error(path) ||
        (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)))
        return false;
    GDALDriverH driver = GDALIdentifyDriverEx(path, GDAL_OF_VECTOR, NULL, NULL);
    return driver && !EQUAL(GDALGetDriverShortName(driver), "CSV");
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

/* Returns a layer's next feature, with any arcs turned into lines. */
static OGRFeatureH next_feature(OGRLayerH layer)
{
    OGRFeatureH feature = OGR_L_GetNextFeature(layer);
    OGRGeometryH shape = feature ? OGR_F_GetGeometryRef(feature) : NULL;
    if (shape && OGR_G_HasCurveGeometry(shape, false))
        OGR_F_SetGeometryDirectly(feature, OGR_G_GetLinearGeometry(shape, 0, NULL));
    return feature;
}

static bool is_point_key(const char *key)
{
    return CSLFindString((char **)WORDS(POINT_KEYS), key) >= 0;
}

/* Fills the row with a feature's attributes. Those that give a place yield to a shape. */
static void read_attributes(struct layer_reader *layer, OGRFeatureH feature, bool has_shape)
{
    text_list_free(&layer->texts);
    layer->texts = (text_list){0};
    layer->row.children.count = 0;
    for (int i = 0; i < OGR_F_GetFieldCount(feature); i++) {
        struct heading *heading = &layer->headings[i];
        if (!OGR_F_IsFieldSetAndNotNull(feature, i) || (!heading->kind && heading->has_values) ||
            (has_shape && heading->kind && is_point_key(heading->kind->key)))
            continue;
        const char *text = text_list_add(&layer->texts, "%s", OGR_F_GetFieldAsString(feature, i));
        struct origin next = layer->reader->origin;
        next.line++;
        if (heading->kind && !CPLIsUTF8(text, -1))
            error_at(layer->reader->rows->error, next, "its %s is not UTF-8 text",
                     heading->kind->key);
        heading_add_cell(heading, text, layer->buffers[i], &layer->row);
    }
}

static void pass_row(struct layer_reader *layer)
{
    struct reader *reader = layer->reader;
    reader->origin.line++;
    layer->row.origin = reader->origin;
    FOR_EACH (struct node, cell, &layer->row.children)
        cell->origin = reader->origin;
    if (!reader->rows->error->kind)
        reader->rows->on_row(reader->rows->context, &layer->row);
}

static void add_number(struct node *row, const char *key, double number, struct short_text *buffer)
{
    snprintf(buffer->text, sizeof buffer->text, "%.17g", number);
    LIST_ADD(&row->children, (struct node){.key = (char *)key, .text = buffer->text});
}

/* Returns the key that a point's third coordinate stands for, or NULL if it is to be ignored. */
static const char *meaning_of_z(const struct layer_reader *layer, OGRFeatureH feature, double z)
{
    const int field = OGR_F_GetFieldIndex(feature, "altitudeMode");
    const char *mode = field >= 0 ? OGR_F_GetFieldAsString(feature, field) : "";
    if (EQUAL(mode, "relativeToGround"))
        return z != 0 || !layer->reader->reads_lines ? "height" : NULL;
    return EQUAL(mode, "absolute") || (layer->has_z_in_metres && z != 0) ? "altitude" : NULL;
}

static void read_vertex(struct layer_reader *layer, OGRFeatureH feature, OGRGeometryH shape, int i)
{
    const struct reader *reader = layer->reader;
    struct node *row = &layer->row;
    const size_t attributes = row->children.count;
    double x, y, z;
    OGR_G_GetPoint(shape, i, &x, &y, &z);
    if (layer->to_degrees && !OCTTransform(layer->to_degrees, 1, &x, &y, NULL))
        error_set(reader->rows->error, ERROR_INPUT,
                  "%s, point %d: it lies outside the file's coordinate system", reader->origin.file,
                  reader->origin.line + 1);
    struct short_text buffers[4];
    add_number(row, layer->in_degrees ? "lat" : "y", y, &buffers[0]);
    add_number(row, layer->in_degrees ? "lon" : "x", x, &buffers[1]);
    const char *z_key = meaning_of_z(layer, feature, z);
    if (z_key && !node_get(row, "height") && !node_get(row, "altitude"))
        add_number(row, z_key, z, &buffers[2]);
    if (reader->reads_lines)
        add_number(row, "segment", (double)reader->line_count, &buffers[3]);
    pass_row(layer);
    row->children.count = attributes;
}

static OGRwkbGeometryType flat_type(OGRGeometryH shape)
{
    return wkbFlatten(OGR_G_GetGeometryType(shape));
}

/* Counts a shape's single points, or the points of its lines. Polygons have neither. */
static size_t count_points(OGRGeometryH shape, bool of_lines)
{
    if (!shape || OGR_G_IsEmpty(shape))
        return 0;
    if (flat_type(shape) == (of_lines ? wkbLineString : wkbPoint))
        return (size_t)OGR_G_GetPointCount(shape);
    size_t count = 0;
    if (OGR_GT_IsSubClassOf(flat_type(shape), wkbGeometryCollection))
        for (int i = 0; i < OGR_G_GetGeometryCount(shape); i++)
            count += count_points(OGR_G_GetGeometryRef(shape, i), of_lines);
    return count;
}

static void read_shape(struct layer_reader *layer, OGRFeatureH feature, OGRGeometryH shape)
{
    struct reader *reader = layer->reader;
    if (OGR_GT_IsSubClassOf(flat_type(shape), wkbGeometryCollection)) {
        for (int i = 0; i < OGR_G_GetGeometryCount(shape); i++)
            read_shape(layer, feature, OGR_G_GetGeometryRef(shape, i));
        return;
    }
    reader->line_count += flat_type(shape) == wkbLineString;
    const size_t count = count_points(shape, reader->reads_lines);
    for (size_t i = 0; i < count && !reader->rows->error->kind; i++)
        read_vertex(layer, feature, shape, (int)i);
}

/* Shapes of the other kinds are taken for drawings beside the sites, and are skipped. */
static void read_feature(struct layer_reader *layer, OGRFeatureH feature)
{
    struct reader *reader = layer->reader;
    OGRGeometryH shape = OGR_F_GetGeometryRef(feature);
    if (shape && !OGR_G_IsEmpty(shape)) {
        reader->file->has_lines |= count_points(shape, true) > 0;
        if (count_points(shape, reader->reads_lines) == 0)
            return;
        read_attributes(layer, feature, true);
        read_shape(layer, feature, shape);
    } else if (!reader->reads_lines) {
        read_attributes(layer, feature, false);
        const struct node *name = node_get(&layer->row, "name");
        if (node_get(&layer->row, "lat") || node_get(&layer->row, "x") ||
            node_get(&layer->row, "lat_lon") || node_get(&layer->row, "lon_lat"))
            pass_row(layer);
        else if (OGR_F_GetGeomFieldCount(feature) > 0)
            warning_group_add(&reader->placeless, "'%.60s'", name ? name->text : "unnamed");
    }
}

/* Where PROJ knows no shift between two datums, it takes them to be the same. */
static bool knows_datum(void *own, void *degrees)
{
    OGRCoordinateTransformationOptionsH options = OCTNewCoordinateTransformationOptions();
    OCTCoordinateTransformationOptionsSetBallparkAllowed(options, false);
    OGRCoordinateTransformationH exact = OCTNewCoordinateTransformationEx(own, degrees, options);
    const bool is_known = exact != NULL;
    OCTDestroyCoordinateTransformation(exact);
    OCTDestroyCoordinateTransformationOptions(options);
    geodata_forget_failures();
    return is_known;
}

/* A layer without a coordinate system is taken to be in degrees if its numbers could be. */
static void choose_coordinates(struct layer_reader *layer, OGRLayerH handle)
{
    struct reader *reader = layer->reader;
    void *own = crs_copy(OGR_L_GetSpatialRef(handle)), *degrees = crs_from_text("WGS84");
    layer->in_degrees = true;
    layer->has_z_in_metres =
        reader->format == FORMAT_GEOJSON ||
        (reader->format == FORMAT_OTHER && (!own || OSRGetLinearUnits(own, NULL) == 1) &&
         (!own || !OSRIsCompound(own) || OSRGetTargetLinearUnits(own, "VERT_CS", NULL) == 1));
    OGREnvelope extent;
    if (own && !OSRIsSame(own, degrees)) {
        if (!geodata_has_failed() && !knows_datum(own, degrees))
            warning_group_add(&reader->without_datum, "'%.60s'", OGR_L_GetName(handle));
        layer->to_degrees = OCTNewCoordinateTransformation(own, degrees);
        if (!layer->to_degrees)
            error_set(reader->rows->error, ERROR_INPUT, "%s: cannot convert its coordinates: %s",
                      reader->origin.file, geodata_failure());
    } else if (!own && OGR_L_GetGeomType(handle) != wkbNone &&
               OGR_L_GetExtent(handle, &extent, true) == OGRERR_NONE) {
        layer->in_degrees =
            fmax(-extent.MinX, extent.MaxX) <= 180 && fmax(-extent.MinY, extent.MaxY) <= 90;
        warning_group_add(&reader->without_crs, "'%.60s', which is read as %s",
                          OGR_L_GetName(handle), layer->in_degrees ? "lon and lat" : "x and y");
    }
    OSRDestroySpatialReference(own);
    OSRDestroySpatialReference(degrees);
}

/* KML and GPX have fields of their own, which come first and are not the user's columns. */
static void keep_for_report(struct reader *reader, OGRFeatureDefnH fields,
                            const struct heading *headings)
{
    const int last_standard = reader->format == FORMAT_KML ? OGR_FD_GetFieldIndex(fields, "icon")
                              : reader->format == FORMAT_GPX
                                  ? OGR_FD_GetFieldIndex(fields, "dgpsid")
                                  : -1;
    for (int i = last_standard + 1; i < OGR_FD_GetFieldCount(fields); i++) {
        struct heading heading = headings[i];
        heading.text = CPLIsUTF8(heading.text, -1) ? heading.text : "";
        bool is_new = heading.has_values && reader->reported.count < MAX_REPORTED_FIELDS;
        for (size_t j = 0; is_new && j < reader->reported.count; j++)
            is_new = strcmp(reader->reported.items[j].text, heading.text) != 0;
        if (is_new)
            LIST_ADD(&reader->reported, heading);
    }
}

static void read_layer(struct reader *reader, OGRLayerH handle)
{
    struct error *error = reader->rows->error;
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(handle);
    const size_t count = (size_t)OGR_FD_GetFieldCount(fields);
    struct layer_reader layer = {reader, allocate(count, sizeof *layer.headings),
                                 allocate(count, sizeof *layer.buffers), .row.kind = NODE_MAP};
    for (size_t i = 0; i < count; i++) {
        const char *name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, (int)i));
        struct heading *heading = &layer.headings[i];
        *heading = heading_read(STARTS_WITH(name, "ogr_") ? name + strlen("ogr_") : name,
                                reader->rows->kinds);
        if (heading->distance >= LOOSE_DISTANCE && is_point_key(heading->kind->key) &&
            OGR_L_GetGeomType(handle) != wkbNone)
            heading->kind = NULL; /* beside shapes, a "location" is a remark */
    }
    headings_resolve(layer.headings, count, (struct origin){reader->origin.file, 0, 0}, error);
    choose_coordinates(&layer, handle);
    const int before = reader->origin.line;
    OGR_L_ResetReading(handle);
    for (OGRFeatureH feature; !error->kind && (feature = next_feature(handle));
         OGR_F_Destroy(feature))
        read_feature(&layer, feature);
    if (reader->origin.line > before) {
        keep_for_report(reader, fields, layer.headings);
        if (before > 0 && reader->format == FORMAT_OTHER)
            warning_group_add(&reader->further_layers, "'%.60s'", OGR_L_GetName(handle));
    }
    OCTDestroyCoordinateTransformation(layer.to_degrees);
    text_list_free(&layer.texts);
    free(layer.row.children.items);
    free(layer.buffers);
    free(layer.headings);
}

/* A route comes with a few marks, while a logger's points may come with a line through them. */
static bool is_mostly_lines(GDALDatasetH dataset, OGRLayerH only)
{
    size_t counts[2] = {0};
    for (int i = 0; i < (only ? 1 : GDALDatasetGetLayerCount(dataset)); i++) {
        OGRLayerH layer = only ? only : GDALDatasetGetLayer(dataset, i);
        for (OGRFeatureH feature; (feature = next_feature(layer)); OGR_F_Destroy(feature))
            for (int of_lines = 0; of_lines < 2; of_lines++)
                counts[of_lines] += count_points(OGR_F_GetGeometryRef(feature), of_lines);
    }
    return counts[1] > counts[0];
}

static void report(const struct reader *reader, struct notes *notes)
{
    const char *path = reader->file->path;
    headings_report(reader->reported.items, reader->reported.count, path, notes);
    note_warning_group(notes, &reader->placeless, path, "feature(s) have no place and are skipped");
    note_warning_group(notes, &reader->without_crs, path, "layer(s) have no coordinate system");
    note_warning_group(notes, &reader->without_datum, path,
                       "layer(s) have a datum with no known shift to WGS 84, so their places may "
                       "be hundreds of metres off");
    note_warning_group(notes, &reader->further_layers, path,
                       "further layer(s) are read too (to choose one, add layer: NAME)");
}

static void read_map(GDALDatasetH dataset, OGRLayerH only, const char *driver,
                     struct point_file *file, const struct row_visitor *rows)
{
    struct reader reader = {file, rows, .origin = {file->path, 0, ORIGIN_POINT}};
    reader.format = strstr(driver, "KML")            ? FORMAT_KML
                    : EQUAL(driver, "GPX")           ? FORMAT_GPX
                    : STARTS_WITH(driver, "GeoJSON") ? FORMAT_GEOJSON
                                                     : FORMAT_OTHER;
    file->is_map = true;
    if (!only && reader.format == FORMAT_GPX)
        only = track_layer(dataset);
    reader.reads_lines = file->is_track && is_mostly_lines(dataset, only);
    for (int i = 0; i < (only ? 1 : GDALDatasetGetLayerCount(dataset)) && !rows->error->kind; i++)
        read_layer(&reader, only ? only : GDALDatasetGetLayer(dataset, i));
    if (rows->notes)
        report(&reader, rows->notes);
    free(reader.reported.items);
}

/* Returns the one layer to read, or NULL. KML's layers are folders, and all usually count. */
static OGRLayerH choose_layer(GDALDatasetH dataset, const char *driver,
                              const struct point_file *file, struct error *error)
{
    const char *wanted = file->layer             ? file->layer
                         : strstr(driver, "KML") ? NULL
                                                 : file->usual_layer;
    char names[400] = "";
    for (int i = 0; wanted && i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (EQUAL(OGR_L_GetName(layer), wanted))
            return layer;
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", i ? ", " : "",
                 OGR_L_GetName(layer));
    }
    if (file->layer)
        error_set(error, ERROR_INPUT, "%s: set 'layer' to one of those in it: %s", file->path,
                  names);
    return NULL;
}

bool points_read(struct point_file *file, const struct row_visitor *rows)
{
    struct error *error = rows->error;
    const char *obstacle = geodata_open_error(file->path);
    if (obstacle)
        return fail_input(error, "%s: %s", file->path, obstacle);
    GDALDatasetH dataset = open_file(file->path);
    if (dataset) {
        if (CPLGetLastErrorType() < CE_Failure)
            geodata_forget_failures(); /* those of the drivers that did not take it */
        const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
        OGRLayerH only = choose_layer(dataset, driver, file, error);
        if (sheets_have_driver(driver))
            sheets_read(dataset, only, WORDS(POINT_KEYS), file->path, rows);
        else
            read_map(dataset, only, driver, file, rows);
    }
    if (!dataset || geodata_has_failed())
        error_set(error, ERROR_INPUT, "%s: cannot read its points: %s", file->path,
                  geodata_failure());
    GDALClose(dataset);
    return !error->kind;
}
