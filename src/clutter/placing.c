#include "src/clutter/placing.h"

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

static bool relate(struct placing *placing, void *crs, const struct layer_file *file,
                   const struct stage *stage)
{
    placing->to_frame = OCTNewCoordinateTransformation(crs, stage->frame->crs);
    placing->from_frame = OCTNewCoordinateTransformation(stage->frame->crs, crs);
    if (!placing->to_frame || !placing->from_frame)
        return fail_at(stage->error, file->origin,
                       "cannot relate the coordinates of %s to the map: %s", file->path,
                       geodata_failure());
    return true;
}

static bool reaches_area(const struct placing *placing, const struct layer_file *file,
                         const struct stage *stage)
{
    double x[] = {stage->area->from[X], stage->area->to[X]},
           y[] = {stage->area->from[Y], stage->area->to[Y]};
    placing_from_frame(placing, 2, x, y);
    struct rectangle area = rectangle_empty();
    rectangle_include(&area, (double[]){x[0], y[0]});
    rectangle_include(&area, (double[]){x[1], y[1]});
    return rectangles_overlap(&area, &file->extent);
}

/* Degrees, the map's own system, or the sites' x and y: the first that reaches the area. */
static void guess(struct placing *placing, const struct layer_file *file, const struct stage *stage)
{
    const struct frame *frame = stage->frame;
    const char *reading = "WGS 84 degrees";
    void *geographic = crs_from_text("WGS84");
    if (!fits_degrees(&file->extent) || !relate(placing, geographic, file, stage) ||
        !reaches_area(placing, file, stage)) {
        placing_free(placing);
        reading = frame_name(frame);
        if (!frame->from_terrain && !reaches_area(placing, file, stage)) {
            *placing = (struct placing){.shift_m = {frame->origin[X], frame->origin[Y]}};
            reading = "local metres, like the x and y of sites";
        }
    }
    OSRDestroySpatialReference(geographic);
    note_warning(stage->notes,
                 "%s names no coordinate system that fits it, and is read as %s; set its crs to "
                 "say which it is",
                 file->path, reading);
}

/* GeoJSON claims to be in degrees whatever its numbers are. */
bool placing_init(struct placing *placing, const struct layer_file *file, const struct stage *stage)
{
    *placing = (struct placing){0};
    void *crs = file->given_crs ? crs_from_text(file->given_crs) : crs_copy(file->own_crs);
    const bool in_degrees = crs && OSRIsGeographic(crs);
    if (file->given_crs && !crs)
        error_at(stage->error, file->origin, "unknown crs '%.60s'; write it like EPSG:32612",
                 file->given_crs);
    else if (!stage->frame->crs && in_degrees &&
             (file->given_crs || looks_like_degrees(&file->extent)))
        error_at(stage->error, file->origin,
                 "%s is in degrees, but the scene is in local metres; give the sites lat and lon",
                 file->path);
    else if (stage->frame->crs && crs && (!in_degrees || fits_degrees(&file->extent)))
        relate(placing, crs, file, stage);
    else if (stage->frame->crs)
        guess(placing, file, stage);
    OSRDestroySpatialReference(crs);
    return !stage->error->kind;
}

void placing_free(struct placing *placing)
{
    OCTDestroyCoordinateTransformation(placing->to_frame);
    OCTDestroyCoordinateTransformation(placing->from_frame);
    *placing = (struct placing){0};
}

static void move(void *transformation, const double shift_m[2], double sign, int count, double *x,
                 double *y)
{
    if (transformation)
        OCTTransform(transformation, count, x, y, NULL);
    for (int i = 0; i < count; i++) {
        x[i] += sign * shift_m[X];
        y[i] += sign * shift_m[Y];
    }
}

void placing_to_frame(const struct placing *placing, int count, double *x, double *y)
{
    move(placing->to_frame, placing->shift_m, 1, count, x, y);
}

void placing_from_frame(const struct placing *placing, int count, double *x, double *y)
{
    move(placing->from_frame, placing->shift_m, -1, count, x, y);
}

void placing_warn_of_miss(const struct layer_file *file, const struct stage *stage)
{
    const struct rectangle *extent = &file->extent;
    note_warning(stage->notes,
                 "%s misses the area, so nothing of it is used: it covers x %.8g to %.8g and y "
                 "%.8g to %.8g in its own coordinates",
                 file->path, extent->from[X], extent->to[X], extent->from[Y], extent->to[Y]);
}
