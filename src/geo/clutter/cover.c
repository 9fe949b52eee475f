/*
 * The window of the file that covers the area is read once, and sampled by nearest neighbour onto a
 * square grid in the frame. Gaps and unlisted classes count as open ground, with a warning.
 */
#include "src/geo/clutter/cover.h"

#include "base/grid.h"
#include "base/numbers.h"

#include <assert.h>
#include <gdal.h>
#include <math.h>
#include <stdlib.h>

/*
 * The grid has NODES_ACROSS nodes along its longer side. A larger window than MAX_PIXELS is
 * decimated.
 */
enum { NODES_ACROSS = 1536, MAX_PIXELS = 4096 };

struct cover_file {
    GDALDatasetH dataset;
    double to_pixel[6];
    struct georeference georeference;
    /* The window's corner and extent in pixels, and its size as read. */
    int from[2], span[2], size[2];
    int32_t *values;
};

/* Gives the file's columns and rows of the nodes in one row of the cover. */
static void find_pixels(const struct cover *cover, const struct cover_file *file, int row,
                        double *x, double *y)
{
    for (int i = 0; i < cover->size[X]; i++) {
        x[i] = cover->origin_m[X] + (i + 0.5) * cover->spacing_m;
        y[i] = cover->origin_m[Y] + (row + 0.5) * cover->spacing_m;
    }
    georeference_from_frame(&file->georeference, cover->size[X], x, y);
    for (int i = 0; i < cover->size[X]; i++)
        GDALApplyGeoTransform((double *)file->to_pixel, x[i], y[i], &x[i], &y[i]);
}

static bool read_window(const struct cover *cover, struct cover_file *file)
{
    const int raster_size[2] = {GDALGetRasterXSize(file->dataset),
                                GDALGetRasterYSize(file->dataset)};
    struct rectangle used = rectangle_empty();
    double x[NODES_ACROSS + 1], y[NODES_ACROSS + 1];
    for (int part = 0; part <= 16; part++) {
        find_pixels(cover, file, (cover->size[Y] - 1) * part / 16, x, y);
        for (int i = 0; i < cover->size[X]; i++)
            rectangle_include(&used, (double[]){x[i], y[i]});
    }
    for (int axis = X; axis <= Y; axis++) {
        file->from[axis] = (int)fmin(fmax(used.from[axis] - 2, 0), raster_size[axis] - 1);
        file->span[axis] =
            (int)fmax(fmin(used.to[axis] + 3, raster_size[axis]) - file->from[axis], 1);
        file->size[axis] = min_int(file->span[axis], MAX_PIXELS);
    }
    file->values = allocate((size_t)file->size[X] * (size_t)file->size[Y], sizeof *file->values);
    return GDALRasterIO(GDALGetRasterBand(file->dataset, 1), GF_Read, file->from[X], file->from[Y],
                        file->span[X], file->span[Y], file->values, file->size[X], file->size[Y],
                        GDT_Int32, 0, 0) == CE_None;
}

/* Returns the value at a pixel position, or NULL outside the window and for nodata. */
static const int32_t *value_at(const struct cover_file *file, double column, double row,
                               double nodata)
{
    const double x = (column - file->from[X]) * file->size[X] / file->span[X];
    const double y = (row - file->from[Y]) * file->size[Y] / file->span[Y];
    if (!(x >= 0 && x < file->size[X] && y >= 0 && y < file->size[Y]))
        return NULL;
    const int32_t *value = &file->values[(size_t)y * file->size[X] + (size_t)x];
    return *value == nodata ? NULL : value;
}

static uint8_t node_for(const struct cover *cover, int32_t value)
{
    for (size_t i = 0; i < cover->class_count; i++)
        if (cover->classes[i].value == value)
            return (uint8_t)(i + 1);
    return 0;
}

static void classify(struct cover *cover, const struct cover_file *file,
                     const struct layer_file *layer_file, const struct layer_context *context)
{
    int has_nodata = false;
    const double nodata =
        GDALGetRasterNoDataValue(GDALGetRasterBand(file->dataset, 1), &has_nodata);
    const double nodes = (double)cover->size[X] * cover->size[Y];
    double x[NODES_ACROSS + 1], y[NODES_ACROSS + 1], missing = 0, unlisted = 0;
    int32_t first_unlisted = 0;
    uint8_t *node = cover->nodes;
    for (int row = 0; row < cover->size[Y]; row++) {
        find_pixels(cover, file, row, x, y);
        for (int i = 0; i < cover->size[X]; i++, node++) {
            const int32_t *value = value_at(file, x[i], y[i], has_nodata ? nodata : NAN);
            *node = value ? node_for(cover, *value) : 0;
            missing += !value;
            if (value && !*node && unlisted++ == 0)
                first_unlisted = *value;
        }
    }
    if (missing == nodes)
        georeference_warn_no_overlap(layer_file, context);
    else if (missing > 0)
        note_warning(context->notes,
                     "%s has no class for %.3g%% of the area, which is taken as open",
                     layer_file->path, 100 * missing / nodes);
    if (unlisted > 0)
        note_warning(context->notes,
                     "%s: %.3g%% of the area has classes that the table lacks, first %d; it is "
                     "taken as open",
                     layer_file->path, 100 * unlisted / nodes, first_unlisted);
    note_fact(context->notes, "Land cover", "%zu classes over %.3g%% of the area",
              cover->class_count, 100 * (1 - (missing + unlisted) / nodes));
}

static bool open_file(struct cover_file *file, struct layer_file *layer_file,
                      const struct layer_context *context)
{
    const char *reason = geodata_open_error(layer_file->path);
    if (reason)
        return fail_at(context->error, layer_file->origin, "cannot open %s: %s", layer_file->path,
                       reason);
    file->dataset =
        GDALOpenEx(layer_file->path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL);
    if (!file->dataset || GDALGetRasterCount(file->dataset) == 0)
        return fail_at(context->error, layer_file->origin, "cannot read %s as a raster: %s",
                       layer_file->path, geodata_failure());
    double to_world[6], corner[2];
    if (GDALGetGeoTransform(file->dataset, to_world) != CE_None ||
        !GDALInvGeoTransform(to_world, file->to_pixel))
        return fail_at(context->error, layer_file->origin, "%s does not say where its pixels lie",
                       layer_file->path);
    for (int i = 0; i < 4; i++) {
        GDALApplyGeoTransform(to_world, (i & 1) * GDALGetRasterXSize(file->dataset),
                              (i >> 1) * GDALGetRasterYSize(file->dataset), &corner[X], &corner[Y]);
        rectangle_include(&layer_file->extent, corner);
    }
    layer_file->own_crs = GDALGetSpatialRef(file->dataset);
    return georeference_init(&file->georeference, layer_file, context);
}

bool cover_load(struct cover *cover, const struct layers *layers,
                const struct layer_context *context)
{
    assert(layers->cover_path);
    const struct rectangle *area = context->area;
    *cover = (struct cover){.classes = layers->classes.items,
                            .class_count = layers->classes.count,
                            .origin_m = {area->from[X], area->from[Y]}};
    cover->spacing_m =
        fmax(area->to[X] - area->from[X], area->to[Y] - area->from[Y]) / NODES_ACROSS;
    for (int axis = X; axis <= Y; axis++)
        cover->size[axis] =
            max_int((int)lround((area->to[axis] - area->from[axis]) / cover->spacing_m), 1);
    cover->nodes = allocate((size_t)cover->size[X] * (size_t)cover->size[Y], 1);

    struct cover_file file = {0};
    struct layer_file layer_file = {layers->cover_path, layers->cover_origin, layers->cover_crs,
                                    NULL, rectangle_empty()};
    if (open_file(&file, &layer_file, context) && !read_window(cover, &file))
        error_at(context->error, layer_file.origin, "cannot read the classes of %s: %s",
                 layer_file.path, geodata_failure());
    if (!context->error->kind)
        classify(cover, &file, &layer_file, context);
    free(file.values);
    georeference_free(&file.georeference);
    GDALClose(file.dataset);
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
