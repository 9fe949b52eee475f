/*
 * GDAL looks only at the top of a folder or an archive, so the rest is searched if that does not
 * hold what is wanted.
 */
#include "src/geo/clutter/vector_file.h"

#include "base/files.h"
#include "src/geo/clutter/attributes.h"
#include "src/util/gdal/geodata.h"
#include "src/util/input/osm_order.h"
#include "src/util/input/values.h"

#include <cpl_string.h>

/*
 * Larger files of OpenStreetMap are read as they are, with GDAL's fast index of nodes. That fails
 * with a message unless they are sorted, as all published extracts are.
 */
enum { MAX_UNSORTED_XML_BYTES = 256 << 20, MAX_UNSORTED_PBF_BYTES = 8 << 20, MAX_MEMBERS = 500 };

static const char *const extensions[] = {".fgb", ".gdb", ".geojson", ".gml", ".gpkg", ".kml",
                                         ".kmz", ".osm", ".pbf",     ".shp", ".tab",  NULL};

static GDALDatasetH open_dataset(const char *name, const char *const *options)
{
    geodata_forget_failures();
    return GDALOpenEx(name, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL, options, NULL);
}

/* Returns the name of a copy of the file that is in order, or else its own. */
static const char *ordered_copy(struct vector_file *file, const char *name)
{
    GByte *text = NULL;
    char *ordered = VSIIngestFile(NULL, name, &text, NULL, MAX_UNSORTED_XML_BYTES)
                        ? osm_in_order((const char *)text)
                        : NULL;
    VSIFree(text);
    if (!ordered)
        return name;
    char *copy = text_printf("/vsimem/ordered%zu.osm", file->copies.count);
    LIST_ADD(&file->copies, copy);
    VSIFCloseL(VSIFileFromMemBuffer(copy, (GByte *)ordered, strlen(ordered), TRUE));
    return copy;
}

static GDALDatasetH open_osm(struct vector_file *file, const char *name)
{
    VSIStatBufL status;
    const bool is_pbf = path_ends_with(name, ".pbf");
    if (VSIStatL(name, &status) != 0 ||
        status.st_size > (is_pbf ? MAX_UNSORTED_PBF_BYTES : MAX_UNSORTED_XML_BYTES))
        return open_dataset(name, NULL);
    return open_dataset(is_pbf ? name : ordered_copy(file, name), WORDS("USE_CUSTOM_INDEXING=NO"));
}

/* Adds the layers of a file that have shapes. Returns false if GDAL cannot open it. */
static bool add_dataset(struct vector_file *file, const char *name)
{
    GDALDatasetH dataset = open_dataset(name, NULL);
    const bool is_osm =
        dataset && EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "OSM");
    if (is_osm) {
        GDALClose(dataset);
        dataset = open_osm(file, name);
    }
    if (!dataset)
        return false;
    LIST_ADD(&file->datasets, dataset);
    for (int i = 0; i < (is_osm ? 1 : GDALDatasetGetLayerCount(dataset)); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (OGR_L_GetGeomType(layer) != wkbNone)
            LIST_ADD(&file->layers, (struct vector_layer){layer, is_osm ? dataset : NULL});
    }
    return true;
}

/* Archives from a Mac hold a hidden twin of each file. */
static bool is_vector_member(const char *member)
{
    const char *const *extension = extensions;
    while (*extension && !path_ends_with(member, *extension))
        extension++;
    return *extension && path_name(member)[0] != '.';
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Returns the sorted names of the vector files under a folder. The caller frees the list. */
static text_list list_members(const char *root)
{
    text_list members = {0};
    char **names = VSIReadDirRecursive(root);
    for (char **name = names; name && *name; name++) {
        if (**name && (*name)[strlen(*name) - 1] == '/')
            (*name)[strlen(*name) - 1] = '\0';
        if (is_vector_member(*name))
            text_list_add(&members, "%s", *name);
    }
    CSLDestroy(names);
    if (members.count > 0)
        qsort((void *)members.items, members.count, sizeof *members.items, by_name);
    return members;
}

static void add_members(struct vector_file *file, const char *root, const text_list *members,
                        const struct layer_spec *spec, struct error *error)
{
    if (members->count > MAX_MEMBERS)
        error_at(error, spec->origin, "%s holds more than the limit of %d vector files", spec->path,
                 MAX_MEMBERS);
    for (size_t i = 0; i < members->count && !error->kind; i++) {
        char *name = text_printf("%s/%s", root, members->items[i]);
        if (!add_dataset(file, name))
            error_at(error, spec->origin, "cannot read %s/%s as shapes: %s", spec->path,
                     members->items[i], geodata_failure());
        free(name);
    }
}

static bool has_wanted_name(const struct vector_layer *layer, const struct layer_spec *spec)
{
    return !layer->osm && EQUAL(OGR_L_GetName(layer->layer),
                                spec->layer ? spec->layer : layer_kind_names[spec->kind]);
}

static bool has_extrusions(const struct vector_layer *layer, const struct layer_spec *spec)
{
    if (spec->kind != LAYER_BUILDINGS ||
        OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer->layer), "extrude") < 0)
        return false;
    bool is_found = false;
    for (OGRFeatureH feature; !is_found && (feature = OGR_L_GetNextFeature(layer->layer));
         OGR_F_Destroy(feature))
        is_found = attributes_are_extruded(feature);
    return is_found;
}

/* Keeps only the layers that pass a test, if there are any, and tells whether there are. */
static bool keep_layers(struct vector_file *file, const struct layer_spec *spec,
                        bool (*passes)(const struct vector_layer *, const struct layer_spec *))
{
    size_t kept = 0;
    FOR_EACH (const struct vector_layer, layer, &file->layers)
        if (passes(layer, spec))
            file->layers.items[kept++] = *layer;
    file->layers.count = kept ? kept : file->layers.count;
    return kept > 0;
}

/*
 * Chooses the layers that the scene names, or else those named for their kind, or else the only
 * one, or all those of OpenStreetMap, or the folders of KML that hold buildings.
 */
static bool choose_layers(struct vector_file *file, const struct layer_spec *spec)
{
    if (keep_layers(file, spec, has_wanted_name))
        return true;
    bool are_osm = file->layers.count > 0;
    FOR_EACH (const struct vector_layer, layer, &file->layers)
        are_osm &=
            layer->osm || (!spec->layer && attributes_conventions(layer->layer, spec).has_osm_tags);
    return are_osm ||
           (!spec->layer && (file->layers.count == 1 || keep_layers(file, spec, has_extrusions)));
}

static bool refuse_choice(const struct vector_file *file, const struct layer_spec *spec,
                          struct error *error)
{
    if (file->layers.count == 0)
        return fail_at(error, spec->origin, "%s holds no shapes", spec->path);
    char names[400] = "";
    FOR_EACH (const struct vector_layer, layer, &file->layers)
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? ", " : "",
                 OGR_L_GetName(layer->layer));
    return fail_at(error, spec->origin, "set 'layer' to one of those in %s: %s", spec->path, names);
}

bool vector_file_open(struct vector_file *file, const struct layer_spec *spec, struct error *error)
{
    const char *reason = geodata_open_error(spec->path);
    if (reason)
        return fail_at(error, spec->origin, "cannot open %s: %s", spec->path, reason);
    const struct path name = path_printf(path_ends_with(spec->path, ".zip")  ? "/vsizip/{%s}"
                                         : path_ends_with(spec->path, ".gz") ? "/vsigzip/%s"
                                                                             : "%s",
                                         spec->path);
    const bool is_open = add_dataset(file, name.text);
    if (is_open && choose_layers(file, spec))
        return true;
    const struct path failure = path_printf("%s", geodata_failure());
    text_list members = list_members(name.text);
    if (members.count > 0) {
        vector_file_close(file);
        add_members(file, name.text, &members, spec, error);
    } else if (!is_open) {
        error_at(error, spec->origin, "cannot read %s as shapes: %s", spec->path, failure.text);
    }
    text_list_free(&members);
    return !error->kind && (choose_layers(file, spec) || refuse_choice(file, spec, error));
}

void vector_file_close(struct vector_file *file)
{
    for (size_t i = 0; i < file->datasets.count; i++)
        GDALClose(file->datasets.items[i]);
    for (size_t i = 0; i < file->copies.count; i++)
        VSIUnlink(file->copies.items[i]);
    free(file->layers.items);
    free((void *)file->datasets.items);
    text_list_free(&file->copies);
    *file = (struct vector_file){0};
}
