/*
 * The window of each file that covers the area is read once, and sampled by nearest neighbour onto
 * a square grid in the frame. The first file with a listed class for a node counts. Gaps and
 * unlisted classes are open ground, with a warning.
 */
#include "src/geo/clutter/cover.h"

#include "base/grid.h"
#include "base/numbers.h"
#include "src/util/gdal/rasters.h"

#include <assert.h>
#include <gdal.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

/*
 * The grid has NODES_ACROSS nodes along its longer side. A larger window than MAX_PIXELS is
 * decimated. What the grid covers of a file is found from SAMPLED_ROWS of its rows.
 */
enum { NODES_ACROSS = 1536, MAX_PIXELS = 4096, SAMPLED_ROWS = 17, NO_CLASS = INT32_MIN };

struct cover_reader {
    struct cover *cover;
    const struct layers *layers;
    const struct layer_context *context;
    size_t node_count, file_count;
    int32_t *values;         /* by node */
    struct rectangle extent; /* of all files, in their own coordinates */
    struct warning_group fractional;

    /* The nodes in the coordinates of the last file that was used, which has this system. */
    double *x, *y;
    void *crs;
    bool in_degrees;
};

struct cover_file {
    GDALDatasetH dataset;
    struct layer_file source;
    double to_world[6], to_pixel[6];
    int size[2];
};

/* A window has its corner and its extent in pixels, and its size as read. */
struct window {
    double east_shift; /* is added to the nodes' x */
    int from[2], span[2], size[2];
    int32_t *values;
};

static void place_node(const struct cover *cover, int column, int row, double *x, double *y)
{
    *x = cover->origin_m[X] + (column + 0.5) * cover->spacing_m;
    *y = cover->origin_m[Y] + (row + 0.5) * cover->spacing_m;
}

/* Longitudes run on without a jump across the antimeridian. */
static void to_file(const struct georeference *georeference, size_t count, double *x, double *y)
{
    georeference_from_frame(georeference, (int)count, x, y);
    double first = NAN;
    for (size_t i = 0; georeference->in_degrees && i < count; i++) {
        first = isfinite(first) ? first : x[i];
        x[i] -= 360 * round((x[i] - first) / 360);
    }
}

/* Tells whether a file touches the area. It gives no warning, since the file may go unused. */
static bool touches_area(const struct cover_reader *reader, const struct cover_file *file)
{
    enum { COUNT = SAMPLED_ROWS * SAMPLED_ROWS };
    const struct cover *cover = reader->cover;
    struct notes unheard = {0};
    struct layer_context context = *reader->context;
    context.notes = &unheard;
    struct georeference georeference;
    struct rectangle bounds = rectangle_empty();
    if (georeference_init(&georeference, &file->source, &context)) {
        double x[COUNT], y[COUNT];
        for (int i = 0; i < COUNT; i++)
            place_node(cover, (cover->size[X] - 1) * (i % SAMPLED_ROWS) / (SAMPLED_ROWS - 1),
                       (cover->size[Y] - 1) * (i / SAMPLED_ROWS) / (SAMPLED_ROWS - 1), &x[i],
                       &y[i]);
        to_file(&georeference, COUNT, x, y);
        for (int i = 0; i < COUNT; i++)
            rectangle_include(&bounds, (double[]){x[i], y[i]});
    }
    const bool touches =
        raster_touches(file->to_world, file->size, georeference.in_degrees, &bounds);
    georeference_free(&georeference);
    notes_free(&unheard);
    return touches;
}

/* Brings the nodes into a file's coordinates. Returns false if the file is of no use. */
static bool place_nodes(struct cover_reader *reader, const struct cover_file *file)
{
    void *crs = file->source.own_crs;
    if (reader->x && (crs && reader->crs ? OSRIsSame(crs, reader->crs) : crs == reader->crs))
        return true;
    if (!touches_area(reader, file))
        return false;
    OSRDestroySpatialReference(reader->crs);
    reader->crs = crs ? OSRClone(crs) : NULL;
    free(reader->x);
    reader->x = allocate(2 * reader->node_count, sizeof *reader->x);
    reader->y = reader->x + reader->node_count;
    const size_t columns = (size_t)reader->cover->size[X];
    for (size_t i = 0; i < reader->node_count; i++)
        place_node(reader->cover, (int)(i % columns), (int)(i / columns), &reader->x[i],
                   &reader->y[i]);
    struct georeference georeference;
    const bool ok = georeference_init(&georeference, &file->source, reader->context);
    to_file(&georeference, reader->node_count, reader->x, reader->y);
    reader->in_degrees = georeference.in_degrees;
    georeference_free(&georeference);
    return ok;
}

static void find_pixel(const struct cover_reader *reader, const struct cover_file *file,
                       const struct window *window, size_t node, double pixel[2])
{
    GDALApplyGeoTransform((double *)file->to_pixel, reader->x[node] + window->east_shift,
                          reader->y[node], &pixel[X], &pixel[Y]);
}

/* Returns false if the area misses the file. */
static bool find_window(const struct cover_reader *reader, const struct cover_file *file,
                        struct window *window)
{
    const int *size = reader->cover->size;
    struct rectangle used = rectangle_empty();
    for (int part = 0; part < SAMPLED_ROWS; part++) {
        const int row = (size[Y] - 1) * part / (SAMPLED_ROWS - 1);
        for (int i = 0; i < size[X]; i++) {
            double pixel[2];
            find_pixel(reader, file, window, (size_t)row * size[X] + i, pixel);
            rectangle_include(&used, pixel);
        }
    }
    for (int axis = X; axis <= Y; axis++) {
        if (used.from[axis] - 2 > file->size[axis] || used.to[axis] + 3 < 0)
            return false;
        window->from[axis] = (int)fmin(fmax(used.from[axis] - 2, 0), file->size[axis] - 1);
        window->span[axis] =
            (int)fmax(fmin(used.to[axis] + 3, file->size[axis]) - window->from[axis], 1);
        window->size[axis] = min_int(window->span[axis], MAX_PIXELS);
    }
    return true;
}

static int pixel_kept(const struct window *window, int axis, int index)
{
    return (int)((index + 0.5) * window->span[axis] / window->size[axis]);
}

/*
 * Rows are read at their full resolution. Asked for less, GDAL would turn to the overviews of the
 * file or of a VRT's sources, in which the classes may have been averaged.
 */
static bool read_window(struct cover_reader *reader, const struct cover_file *file,
                        struct window *window)
{
    GDALRasterBandH band = GDALGetRasterBand(file->dataset, 1);
    int has_nodata = false;
    const double nodata = GDALGetRasterNoDataValue(band, &has_nodata);
    double *row = allocate((size_t)window->span[X], sizeof *row), fractional = NAN;
    int32_t *next = window->values =
        allocate((size_t)window->size[X] * (size_t)window->size[Y], sizeof *next);
    bool ok = true;
    for (int y = 0; ok && y < window->size[Y]; y++) {
        ok =
            GDALRasterIO(band, GF_Read, window->from[X], window->from[Y] + pixel_kept(window, Y, y),
                         window->span[X], 1, row, window->span[X], 1, GDT_Float64, 0, 0) == CE_None;
        for (int x = 0; x < window->size[X]; x++) {
            const double value = row[pixel_kept(window, X, x)];
            const bool is_class = fabs(value) < INT32_MAX && !(has_nodata && value == nodata);
            *next = is_class ? (int32_t)lround(value) : NO_CLASS;
            fractional = is_class && *next != value ? value : fractional;
            next++;
        }
    }
    free(row);
    if (!isnan(fractional))
        warning_group_add(&reader->fractional, "%s, with %g", path_name(file->source.path),
                          fractional);
    return ok || fail_at(reader->context->error, file->source.origin,
                         "cannot read the classes of %s: %s", file->source.path, geodata_failure());
}

static uint8_t node_for(const struct cover *cover, int32_t value)
{
    for (size_t i = 0; i < cover->class_count; i++)
        if (cover->classes[i].value == value)
            return (uint8_t)(i + 1);
    return 0;
}

static void classify(struct cover_reader *reader, const struct cover_file *file,
                     const struct window *window)
{
    uint8_t *nodes = reader->cover->nodes;
    for (size_t i = 0; i < reader->node_count; i++) {
        if (nodes[i])
            continue;
        double pixel[2];
        find_pixel(reader, file, window, i, pixel);
        const double x = (pixel[X] - window->from[X]) * window->size[X] / window->span[X],
                     y = (pixel[Y] - window->from[Y]) * window->size[Y] / window->span[Y];
        if (!(x >= 0 && x < window->size[X] && y >= 0 && y < window->size[Y]))
            continue;
        const int32_t value = window->values[(size_t)y * window->size[X] + (size_t)x];
        if (value != NO_CLASS)
            nodes[i] = node_for(reader->cover, reader->values[i] = value);
    }
}

/* A file may count its longitudes from -180 or from 0. */
static void read_classes(struct cover_reader *reader, const struct cover_file *file)
{
    for (int i = 0; i < (reader->in_degrees ? 3 : 1) && !reader->context->error->kind; i++) {
        struct window window = {.east_shift = (double[]){0, 360, -360}[i]};
        if (find_window(reader, file, &window) && read_window(reader, file, &window))
            classify(reader, file, &window);
        free(window.values);
    }
}

/* Returns why a raster holds no classes, or NULL. One band with a palette is no picture. */
static const char *describe_file(struct cover_file *file)
{
    const int bands = GDALGetRasterCount(file->dataset);
    if (bands == 0)
        return "has no band of its own; pick one of its data sets with gdal_translate";
    const GDALColorInterp colour =
        GDALGetRasterColorInterpretation(GDALGetRasterBand(file->dataset, 1));
    if (bands >= 3 && colour >= GCI_RedBand && colour != GCI_AlphaBand)
        return "is a colour picture, but land cover needs one band with the number of each class";
    if (GDALGetGeoTransform(file->dataset, file->to_world) != CE_None ||
        !GDALInvGeoTransform(file->to_world, file->to_pixel))
        return "does not say where its pixels lie";
    file->size[X] = GDALGetRasterXSize(file->dataset);
    file->size[Y] = GDALGetRasterYSize(file->dataset);
    for (int i = 0; i < 4; i++) {
        double corner[2];
        GDALApplyGeoTransform(file->to_world, (i & 1) * file->size[X], (i >> 1) * file->size[Y],
                              &corner[X], &corner[Y]);
        rectangle_include(&file->source.extent, corner);
    }
    file->source.own_crs = GDALGetSpatialRef(file->dataset);
    return NULL;
}

/* A folder or an archive may also hold notes, previews and several bands of quality flags. */
static void read_file(struct cover_reader *reader, const struct raster_file *raster)
{
    const struct origin origin = reader->layers->cover_origin;
    struct cover_file file = {
        raster_open(raster),
        .source = {raster->path, origin, reader->layers->cover_crs, NULL, rectangle_empty()}};
    if (!file.dataset) {
        if (!raster->is_member || raster_is_expected(raster))
            error_at(reader->context->error, origin, "cannot read %s as a raster: %s", raster->path,
                     geodata_failure());
        return;
    }
    const char *fault = describe_file(&file);
    if (fault && !raster->is_member)
        error_at(reader->context->error, origin, "%s %s", raster->path, fault);
    if (!fault && (!raster->is_member || GDALGetRasterCount(file.dataset) == 1)) {
        reader->file_count++;
        rectangle_include(&reader->extent, file.source.extent.from);
        rectangle_include(&reader->extent, file.source.extent.to);
        if (place_nodes(reader, &file))
            read_classes(reader, &file);
    }
    GDALClose(file.dataset);
}

static void read_path(struct cover_reader *reader, const char *path)
{
    struct error *error = reader->context->error;
    const size_t before = reader->file_count;
    raster_list rasters = {0};
    const char *reason = rasters_list(&rasters, path);
    if (reason)
        error_at(error, reader->layers->cover_origin, "cannot open %s: %s", path, reason);
    for (size_t i = 0; i < rasters.count && !error->kind; i++)
        read_file(reader, &rasters.items[i]);
    if (reader->file_count == before && !error->kind)
        error_at(error, reader->layers->cover_origin,
                 "%s holds no georeferenced raster with one band of classes; a colour picture will "
                 "not do",
                 path);
    rasters_free(&rasters);
}

static void report(const struct cover_reader *reader)
{
    const struct layers *layers = reader->layers;
    struct notes *notes = reader->context->notes;
    const char *name =
        layers->cover_paths.count == 1 ? layers->cover_paths.items[0] : "the land cover";
    double missing = 0, unlisted = 0;
    int32_t first_unlisted = 0;
    for (size_t i = 0; i < reader->node_count; i++) {
        missing += reader->values[i] == NO_CLASS;
        if (reader->values[i] != NO_CLASS && !reader->cover->nodes[i] && unlisted++ == 0)
            first_unlisted = reader->values[i];
    }
    const double nodes = (double)reader->node_count;
    if (missing == nodes)
        georeference_warn_no_overlap(&(struct layer_file){name, .extent = reader->extent},
                                     reader->context);
    else if (missing > 0)
        note_warning(notes, "%s has no class for %.3g%% of the area, which is taken as open", name,
                     100 * missing / nodes);
    if (unlisted > 0)
        note_warning(notes,
                     "%s: %.3g%% of the area has classes that the table lacks, first %d; it is "
                     "taken as open",
                     name, 100 * unlisted / nodes, first_unlisted);
    note_warning_group(notes, &reader->fractional, NULL,
                       "file(s) of land cover hold fractions, which are rounded; they are no "
                       "classes, or have been averaged");
    note_fact(notes, "Land cover", "%zu classes over %.3g%% of the area",
              reader->cover->class_count, 100 * (1 - (missing + unlisted) / nodes));
}

bool cover_load(struct cover *cover, const struct layers *layers,
                const struct layer_context *context)
{
    assert(layers->cover_paths.count > 0);
    const struct rectangle *area = context->area;
    *cover = (struct cover){.classes = layers->classes.items,
                            .class_count = layers->classes.count,
                            .origin_m = {area->from[X], area->from[Y]}};
    cover->spacing_m =
        fmax(area->to[X] - area->from[X], area->to[Y] - area->from[Y]) / NODES_ACROSS;
    for (int axis = X; axis <= Y; axis++)
        cover->size[axis] =
            max_int((int)lround((area->to[axis] - area->from[axis]) / cover->spacing_m), 1);
    struct cover_reader reader = {cover, layers, context,
                                  (size_t)cover->size[X] * (size_t)cover->size[Y],
                                  .extent = rectangle_empty()};
    cover->nodes = allocate(reader.node_count, 1);
    reader.values = allocate(reader.node_count, sizeof *reader.values);
    for (size_t i = 0; i < reader.node_count; i++)
        reader.values[i] = NO_CLASS;
    for (size_t i = 0; i < layers->cover_paths.count && !context->error->kind; i++)
        read_path(&reader, layers->cover_paths.items[i]);
    if (!context->error->kind)
        report(&reader);
    free(reader.values);
    free(reader.x);
    OSRDestroySpatialReference(reader.crs);
    return !context->error->kind;
}

const struct cover_class *cover_at(const struct cover *cover, const double point_m[2])
{
    if (!cover->nodes)
        return NULL;
    size_t at[2];
    for (int axis = X; axis <= Y; axis++)
        at[axis] = (size_t)fmin(fmax((point_m[axis] - cover->origin_m[axis]) / cover->spacing_m, 0),
                                cover->size[axis] - 1);
    const uint8_t node = cover->nodes[at[Y] * cover->size[X] + at[X]];
    return node ? &cover->classes[node - 1] : NULL;
}
