/*
 * Files are opened through GDAL, also inside zip archives. The scene's `crs` and `unit` override a
 * file's metadata. Where both are missing, degrees are recognized by their range and metres
 * assumed.
 */
#include "src/geo/terrain/elevation.h"

#include "src/geo/terrain/frame.h"

#include <assert.h>
#include <cpl_string.h>
#include <gdal.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

static GDALDatasetH open_raster(const char *name)
{
    CPLErrorReset();
    return GDALOpenEx(name, GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, NULL, NULL,
                      NULL);
}

static bool is_georeferenced(GDALDatasetH dataset)
{
    double transform[6];
    return GDALGetRasterCount(dataset) > 0 && GDALGetGeoTransform(dataset, transform) == CE_None;
}

/*
 * Adds every elevation grid in the archive. Previews and notes are skipped, since they have no
 * georeference or several bands.
 */
static void add_archive(elevation_set *set, const char *path)
{
    char *folder = text_printf("/vsizip/{%s}", path);
    char **names = VSIReadDirRecursive(folder);
    for (char **name = names; name && *name; name++) {
        char *member = text_printf("%s/%s", folder, *name);
        GDALDatasetH dataset = open_raster(member);
        if (dataset && is_georeferenced(dataset) && GDALGetRasterCount(dataset) == 1)
            LIST_ADD(set, (struct elevation_file){.path = path, .dataset = dataset});
        else if (dataset)
            GDALClose(dataset);
        free(member);
    }
    CSLDestroy(names);
    free(folder);
}

static bool add_path(elevation_set *set, const char *path, struct origin origin,
                     struct error *error)
{
    const char *reason = geodata_open_error(path);
    if (reason)
        return fail_at(error, origin, "cannot open the terrain file %s: %s", path, reason);
    const size_t before = set->count;
    if (EQUAL(CPLGetExtension(path), "zip"))
        add_archive(set, path);
    if (set->count > before)
        return true;

    GDALDatasetH dataset = open_raster(path);
    if (!dataset)
        return fail_at(error, origin, "cannot read %s as terrain: %s", path, geodata_failure());
    LIST_ADD(set, (struct elevation_file){.path = path, .dataset = dataset});
    if (!is_georeferenced(dataset))
        return fail_at(error, origin, "%s does not say where its pixels lie", path);
    return true;
}

struct place elevation_corner(const struct elevation_file *file, int column, int row)
{
    assert((column == 0 || column == 1) && (row == 0 || row == 1));
    struct place corner = {.is_geographic = file->in_degrees};
    GDALApplyGeoTransform((double *)file->to_world, column * file->size[0], row * file->size[1],
                          &corner.x, &corner.y);
    return corner;
}

static bool looks_like_degrees(const struct elevation_file *file)
{
    struct place first = elevation_corner(file, 0, 0), last = elevation_corner(file, 1, 1);
    return fabs(file->to_world[1]) < 0.02 && fmax(fabs(first.x), fabs(last.x)) <= 361 &&
           fmax(fabs(first.y), fabs(last.y)) <= 91;
}

static bool find_crs(struct elevation_file *file, const struct terrain_spec *spec,
                     struct notes *notes, struct error *error)
{
    OGRSpatialReferenceH own = GDALGetSpatialRef(file->dataset);
    if (spec->crs) {
        file->crs = crs_from_text(spec->crs);
        if (!file->crs)
            return fail_at(error, spec->origin, "unknown crs '%.60s'; write it like EPSG:32612",
                           spec->crs);
    } else {
        file->crs = crs_copy(own);
    }
    if (!file->crs && looks_like_degrees(file)) {
        file->crs = crs_from_text("WGS84");
        note_warning(notes,
                     "%s names no coordinate system and is read as WGS 84 degrees; set terrain.crs "
                     "to say which it is",
                     file->path);
    }
    file->in_degrees = file->crs && OSRIsGeographic(file->crs);
    return true;
}

/* Returns the unit of the elevations in metres, or 0 if the file states none. */
static double stated_unit_m(const struct elevation_file *file)
{
    const char *unit = GDALGetRasterUnitType(GDALGetRasterBand(file->dataset, 1));
    if (strcasestr(unit, "foot") || strcasestr(unit, "feet") || strcasestr(unit, "ft"))
        return strcasestr(unit, "us") ? 1200.0 / 3937 : 0.3048;
    if (EQUAL(unit, "cm"))
        return 0.01;
    if (EQUAL(unit, "m") || strcasestr(unit, "met"))
        return 1;
    if (file->crs && OSRIsVertical(file->crs))
        return OSRGetTargetLinearUnits(file->crs, "VERT_CS", NULL);
    return 0;
}

static void find_scales(struct elevation_file *file, const struct terrain_spec *spec,
                        struct notes *notes)
{
    double unit_m = spec->unit_m > 0 ? spec->unit_m : stated_unit_m(file);
    if (file->crs)
        OSRStripVertical(file->crs);
    double across_m = file->crs ? OSRGetLinearUnits(file->crs, NULL) : 1;
    if (unit_m == 0 && !file->in_degrees && across_m != 1)
        note_warning(notes,
                     "%s has no unit for its elevations, which are read as metres although its x "
                     "and y are not; set terrain.unit to m or ft",
                     file->path);
    unit_m = unit_m > 0 ? unit_m : 1;
    GDALRasterBandH band = GDALGetRasterBand(file->dataset, 1);
    file->scale_m = GDALGetRasterScale(band, NULL) * unit_m;
    file->offset_m = GDALGetRasterOffset(band, NULL) * unit_m;

    const double *t = file->to_world, degree_m = 111e3;
    file->pixel_m =
        fmin(hypot(t[1], t[4]), hypot(t[2], t[5])) * (file->in_degrees ? degree_m : across_m);
}

static bool describe(struct elevation_file *file, const struct terrain_spec *spec,
                     struct notes *notes, struct error *error)
{
    file->size[0] = GDALGetRasterXSize(file->dataset);
    file->size[1] = GDALGetRasterYSize(file->dataset);
    GDALGetGeoTransform(file->dataset, file->to_world);
    if (!GDALInvGeoTransform(file->to_world, file->to_pixel))
        return fail_at(error, spec->origin, "the pixels of %s have no size", file->path);
    if (GDALGetRasterColorInterpretation(GDALGetRasterBand(file->dataset, 1)) == GCI_RedBand)
        return fail_at(error, spec->origin, "%s is a colour picture, not elevations", file->path);
    if (!find_crs(file, spec, notes, error))
        return false;
    find_scales(file, spec, notes);
    if (file->crs) {
        void *geographic = crs_from_text("WGS84");
        file->from_geographic = OCTNewCoordinateTransformation(geographic, file->crs);
        OSRDestroySpatialReference(geographic);
    }
    if (file->crs && !file->from_geographic)
        return fail_at(error, spec->origin, "cannot relate the coordinates of %s to WGS 84: %s",
                       file->path, geodata_failure());
    return true;
}

bool elevation_open(elevation_set *set, const struct terrain_spec *spec, struct notes *notes,
                    struct error *error)
{
    geodata_start();
    for (size_t i = 0; i < spec->paths.count; i++)
        if (!add_path(set, spec->paths.items[i], spec->origin, error))
            return false;
    for (size_t i = 0; i < set->count; i++) {
        if (!describe(&set->items[i], spec, notes, error))
            return false;
        if (!set->items[i].crs != !set->items[0].crs)
            return fail_at(error, spec->origin,
                           "only one of %s and %s has a coordinate system, so they make no mosaic",
                           set->items[0].path, set->items[i].path);
    }
    return true;
}

void elevation_close(elevation_set *set)
{
    for (size_t i = 0; i < set->count; i++) {
        OCTDestroyCoordinateTransformation(set->items[i].from_geographic);
        OSRDestroySpatialReference(set->items[i].crs);
        GDALClose(set->items[i].dataset);
    }
    free(set->items);
}

static bool file_covers(const struct elevation_file *file, struct place place)
{
    if (place.is_geographic && !(file->from_geographic &&
                                 OCTTransform(file->from_geographic, 1, &place.x, &place.y, NULL)))
        return false;
    /* Longitudes may be stored a whole turn higher or lower. */
    for (int turn = -file->in_degrees; turn <= file->in_degrees; turn++) {
        double column, row;
        GDALApplyGeoTransform((double *)file->to_pixel, place.x + 360 * turn, place.y, &column,
                              &row);
        if (column >= 0 && column <= file->size[0] && row >= 0 && row <= file->size[1])
            return true;
    }
    return false;
}

bool elevation_covers(const elevation_set *set, struct place place)
{
    for (size_t i = 0; i < set->count; i++)
        if (file_covers(&set->items[i], place))
            return true;
    return false;
}
