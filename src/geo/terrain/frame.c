/*
 * Chooses the frame and converts points with GDAL. The terrain's projection is kept only if, at the
 * anchor, its scale is within 0.5% of that of the local UTM zone.
 */
#include "src/geo/terrain/frame.h"

#include <math.h>
#include <ogr_srs_api.h>
#include <stdio.h>

/* GDAL's coordinate systems and transformations are for one thread at a time. */
static bool transform(void *transformation, double point[2])
{
    bool ok;
#pragma omp critical(coordinate_systems)
    ok = transformation && OCTTransform(transformation, 1, &point[0], &point[1], NULL);
    return ok && isfinite(point[0]) && isfinite(point[1]);
}

static bool transform_once(void *from, void *to, double point[2])
{
    OGRCoordinateTransformationH transformation = OCTNewCoordinateTransformation(from, to);
    bool ok = transform(transformation, point);
    OCTDestroyCoordinateTransformation(transformation);
    return ok;
}

/* Returns the UTM zone of a point, or near a pole the polar stereographic system. */
static void *conformal_crs_at(const double lon_lat[2])
{
    int zone = (int)floor((lon_lat[0] + 180) / 6) % 60 + 1;
    if (lon_lat[1] > 84 || lon_lat[1] < -80)
        zone = 61;
    char code[32];
    snprintf(code, sizeof code, "EPSG:%d", (lon_lat[1] < 0 ? 32700 : 32600) + zone);
    return crs_from_text(code);
}

/* This test fails for feet, for Web Mercator away from the equator, and for mirrored axes. */
static bool is_true_to_scale(void *crs, void *reference, const double at[2])
{
    const double step = 100, tolerance = 0.005;
    double x[] = {at[0], at[0] + step, at[0]}, y[] = {at[1], at[1], at[1] + step};
    OGRCoordinateTransformationH transformation = OCTNewCoordinateTransformation(reference, crs);
    bool ok = transformation && OCTTransform(transformation, 3, x, y, NULL);
    OCTDestroyCoordinateTransformation(transformation);
    double area = (x[1] - x[0]) * (y[2] - y[0]) - (y[1] - y[0]) * (x[2] - x[0]);
    return ok && fabs(hypot(x[1] - x[0], y[1] - y[0]) / step - 1) < tolerance &&
           fabs(hypot(x[2] - x[0], y[2] - y[0]) / step - 1) < tolerance &&
           fabs(area / (step * step) - 1) < 2 * tolerance;
}

static bool choose_crs(struct frame *frame, void *geographic, void *projected, struct place anchor)
{
    frame->terrain_unit_m = projected ? OSRGetLinearUnits(projected, NULL) : 1;
    anchor = place_in_unit(anchor, frame->terrain_unit_m);
    double point[2] = {anchor.x, anchor.y};
    if (!anchor.is_geographic && !transform_once(projected, geographic, point))
        return false;
    frame->crs = conformal_crs_at(point);
    if (!frame->crs || !transform_once(geographic, frame->crs, point))
        return false;
    if (!projected) {
        frame->origin[0] = point[0];
        frame->origin[1] = point[1];
        return true;
    }
    if (is_true_to_scale(projected, frame->crs, point)) {
        OSRDestroySpatialReference(frame->crs);
        frame->crs = OSRClone(projected);
    }
    frame->from_terrain = OCTNewCoordinateTransformation(projected, frame->crs);
    return frame->from_terrain != NULL;
}

bool frame_init(struct frame *frame, void *terrain_crs, struct place anchor)
{
    *frame = (struct frame){0};
    void *projected = terrain_crs && OSRIsProjected(terrain_crs) ? terrain_crs : NULL;
    if (!anchor.is_geographic && !projected)
        return terrain_crs == NULL;

    geodata_start();
    void *geographic = crs_from_text("WGS84");
    if (choose_crs(frame, geographic, projected, anchor)) {
        frame->from_geographic = OCTNewCoordinateTransformation(geographic, frame->crs);
        frame->to_geographic = OCTNewCoordinateTransformation(frame->crs, geographic);
    }
    OSRDestroySpatialReference(geographic);
    return frame->from_geographic && frame->to_geographic;
}

void frame_free(struct frame *frame)
{
    OCTDestroyCoordinateTransformation(frame->from_geographic);
    OCTDestroyCoordinateTransformation(frame->to_geographic);
    OCTDestroyCoordinateTransformation(frame->from_terrain);
    OSRDestroySpatialReference(frame->crs);
}

bool frame_locate(const struct frame *frame, struct place place, double point_m[2])
{
    if (frame->from_terrain)
        place = place_in_unit(place, frame->terrain_unit_m);
    point_m[0] = place.x;
    point_m[1] = place.y;
    if (place.is_geographic)
        return transform(frame->from_geographic, point_m);
    if (frame->from_terrain)
        return transform(frame->from_terrain, point_m);
    point_m[0] += frame->origin[0];
    point_m[1] += frame->origin[1];
    return true;
}

struct place frame_place(const struct frame *frame, const double point_m[2])
{
    double point[2] = {point_m[0], point_m[1]};
    bool geographic = transform(frame->to_geographic, point);
    return (struct place){.is_geographic = geographic, point[0], point[1]};
}

const char *frame_name(const struct frame *frame)
{
    const char *name;
#pragma omp critical(coordinate_systems)
    name = frame->crs ? OSRGetName(frame->crs) : "local metres";
    return name ? name : "the terrain's projection";
}

double frame_north(const struct frame *frame, const double point_m[2])
{
    struct place north = frame_place(frame, point_m);
    north.y += 1e-4;
    double north_m[2];
    if (!north.is_geographic || !frame_locate(frame, north, north_m))
        return 0;
    return atan2(north_m[0] - point_m[0], north_m[1] - point_m[1]);
}
