/*
 * A coordinate system given in the scene overrides the file's. Neither is trusted if it is
 * geographic and the extent cannot be degrees, because GeoJSON claims degrees whatever its numbers
 * are.
 */
#include "src/geo/clutter/georeference.h"

#include "base/grid.h"

#include <cpl_error.h>
#include <math.h>
#include <ogr_srs_api.h>

static bool fits_degrees(const struct rectangle *extent)
{
    return extent->from[X] >= -361 && extent->to[X] <= 361 && extent->from[Y] >= -91 &&
           extent->to[Y] <= 91;
}

/* A town spans less than a degree, and a floor plan more than a metre. */
static bool looks_like_degrees(const struct rectangle *extent)
{
    return fits_degrees(extent) &&
           fmax(extent->to[X] - extent->from[X], extent->to[Y] - extent->from[Y]) < 1;
}

static bool use_crs(struct georeference *georeference, void *crs, const struct layer_file *file,
                    const struct layer_context *context)
{
    georeference->to_frame = OCTNewCoordinateTransformation(crs, context->frame->crs);
    georeference->from_frame = OCTNewCoordinateTransformation(context->frame->crs, crs);
    georeference->in_degrees = OSRIsGeographic(crs);
    if (!georeference->to_frame || !georeference->from_frame)
        return fail_at(context->error, file->origin,
                       "cannot relate the coordinates of %s to the map: %s", file->path,
                       geodata_failure());
    return true;
}

static bool overlaps_area(const struct georeference *georeference, const struct layer_file *file,
                          const struct layer_context *context)
{
    double x[] = {context->area->from[X], context->area->to[X]},
           y[] = {context->area->from[Y], context->area->to[Y]};
    georeference_from_frame(georeference, 2, x, y);
    struct rectangle area = rectangle_empty();
    rectangle_include(&area, (double[]){x[0], y[0]});
    rectangle_include(&area, (double[]){x[1], y[1]});
    const struct rectangle turned = {{area.from[X] + 360, area.from[Y]},
                                     {area.to[X] + 360, area.to[Y]}};
    return rectangles_overlap(&area, &file->extent) ||
           (georeference->in_degrees && rectangles_overlap(&turned, &file->extent));
}

/*
 * Tries WGS 84 degrees, the frame's own system and the sites' local metres, in this order, and
 * takes the first in which the file overlaps the area.
 */
static void infer_crs(struct georeference *georeference, const struct layer_file *file,
                      const struct layer_context *context)
{
    const struct frame *frame = context->frame;
    const char *crs_name = "WGS 84 degrees";
    void *geographic = crs_from_text("WGS84");
    if (!fits_degrees(&file->extent) || !use_crs(georeference, geographic, file, context) ||
        !overlaps_area(georeference, file, context)) {
        georeference_free(georeference);
        crs_name = frame_name(frame);
        if (!frame->from_terrain && !overlaps_area(georeference, file, context)) {
            *georeference = (struct georeference){.shift_m = {frame->origin[X], frame->origin[Y]}};
            crs_name = "local metres, like the x and y of sites";
        }
    }
    OSRDestroySpatialReference(geographic);
    note_warning(context->notes,
                 "%s names no coordinate system that fits it, and is read as %s; set its crs to "
                 "say which it is",
                 file->path, crs_name);
}

bool georeference_init(struct georeference *georeference, const struct layer_file *file,
                       const struct layer_context *context)
{
    *georeference = (struct georeference){0};
    void *crs = file->given_crs ? crs_from_text(file->given_crs) : crs_copy(file->own_crs);
    const bool in_degrees = crs && OSRIsGeographic(crs);
    if (file->given_crs && !crs)
        error_at(context->error, file->origin, "unknown crs '%.60s'; write it like EPSG:32612",
                 file->given_crs);
    else if (!context->frame->crs && in_degrees &&
             (file->given_crs || looks_like_degrees(&file->extent)))
        error_at(context->error, file->origin,
                 "%s is in degrees, but the scene is in local metres; give the sites lat and lon",
                 file->path);
    else if (context->frame->crs && crs && (!in_degrees || fits_degrees(&file->extent)))
        use_crs(georeference, crs, file, context);
    else if (context->frame->crs)
        infer_crs(georeference, file, context);
    georeference->in_feet =
        crs && !in_degrees && fabs(OSRGetLinearUnits(crs, NULL) - 0.3048) < 1e-3;
    OSRDestroySpatialReference(crs);
    return !context->error->kind;
}

void georeference_free(struct georeference *georeference)
{
    OCTDestroyCoordinateTransformation(georeference->to_frame);
    OCTDestroyCoordinateTransformation(georeference->from_frame);
    *georeference = (struct georeference){0};
}

static void transform(void *transformation, const double shift_m[2], double sign, int count,
                      double *x, double *y)
{
    if (transformation)
        OCTTransform(transformation, count, x, y, NULL);
    for (int i = 0; i < count; i++) {
        x[i] += sign * shift_m[X];
        y[i] += sign * shift_m[Y];
    }
}

void georeference_to_frame(const struct georeference *georeference, int count, double *x, double *y)
{
    transform(georeference->to_frame, georeference->shift_m, 1, count, x, y);
}

void georeference_from_frame(const struct georeference *georeference, int count, double *x,
                             double *y)
{
    transform(georeference->from_frame, georeference->shift_m, -1, count, x, y);
}

void georeference_warn_no_overlap(const struct layer_file *file,
                                  const struct layer_context *context)
{
    const struct rectangle *extent = &file->extent;
    note_warning(context->notes,
                 "%s misses the area, so nothing of it is used: it covers x %.8g to %.8g and y "
                 "%.8g to %.8g in its own coordinates",
                 file->path, extent->from[X], extent->to[X], extent->from[Y], extent->to[Y]);
}
