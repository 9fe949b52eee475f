/* GPX files, through GDAL. Their elevations are left alone: those of a satellite fix are too rough.
 */
#include "src/scene/track.h"

#include "src/support/geodata.h"

#include <errno.h>
#include <gdal.h>
#include <math.h>
#include <ogr_api.h>
#include <unistd.h>

static void add_points(track *points, OGRLayerH layer, const char *path)
{
    for (OGRFeatureH feature; layer && (feature = OGR_L_GetNextFeature(layer));) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        const int time = OGR_F_GetFieldIndex(feature, "time");
        struct waypoint point = {.origin = {path, 0, 0}, .height_m = NAN};
        if (geometry) {
            point.place = (struct place){true, OGR_G_GetX(geometry, 0), OGR_G_GetY(geometry, 0)};
            if (time >= 0 && OGR_F_IsFieldSetAndNotNull(feature, time))
                point.time = text_printf("%s", OGR_F_GetFieldAsString(feature, time));
            LIST_ADD(points, point);
        }
        OGR_F_Destroy(feature);
    }
}

bool gpx_read(track *points, const char *path, struct error *error)
{
    if (access(path, R_OK) != 0)
        return fail_input(error, "%s: %s", path, strerror(errno));
    geodata_start();
    CPLErrorReset();
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR,
                                      (const char *[]){"GPX", NULL}, NULL, NULL);
    static const char *const layers[] = {"track_points", "route_points", "waypoints", NULL};
    for (const char *const *name = layers; dataset && *name && points->count == 0; name++)
        add_points(points, GDALDatasetGetLayerByName(dataset, *name), path);
    if (!dataset || CPLGetLastErrorType() >= CE_Failure)
        error_set(error, ERROR_INPUT, "%s: cannot read this as GPX: %s", path,
                  CPLGetLastErrorMsg());
    if (dataset)
        GDALClose(dataset);
    return !error->kind;
}
