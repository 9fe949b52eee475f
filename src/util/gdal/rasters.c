/*
 * Archives are entered through GDAL's virtual file systems. Hidden files and the sidecars of
 * rasters are left out of a listing.
 */
#include "src/util/gdal/rasters.h"

#include "src/util/gdal/geodata.h"

#include <cpl_string.h>
#include <dirent.h>
#include <errno.h>
#include <gdal.h>
#include <ogr_srs_api.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { MAX_ENTRIES = 200000, MAX_NESTED_ARCHIVES = 3 };

static const char *const sidecars[] = {".aux", ".csv", ".dbf", ".hdr", ".htm", ".html", ".kml",
                                       ".kmz", ".msk", ".ovr", ".pdf", ".prj", ".rrd",  ".shp",
                                       ".shx", ".stx", ".tfw", ".xml", NULL};
static const char *const rasters[] = {".adf", ".asc",  ".bil", ".dem", ".dt0", ".dt1", ".dt2",
                                      ".flt", ".gz",   ".hgt", ".img", ".jp2", ".nc",  ".tar",
                                      ".tgz", ".tiff", ".tif", ".vrt", ".xyz", ".zip", NULL};

struct listing {
    raster_list *list;
    bool is_in_folder;
    size_t entries;
    int open_archives;
    const char *failure;
};

/* The folders that lead to the current one. A link to one of them would never end. */
struct ancestor {
    const struct stat *status;
    const struct ancestor *parent;
};

static bool has_extension(const char *path, const char *const *extensions)
{
    while (*extensions && !path_ends_with(path, *extensions))
        extensions++;
    return *extensions != NULL;
}

/* Every file of an ArcInfo grid opens as the whole grid, so its header stands for them all. */
static bool is_skipped(const char *path)
{
    const char *name = path_name(path);
    return name[0] == '.' || name[0] == 0 || has_extension(name, sidecars) ||
           (path_ends_with(name, ".adf") && !EQUAL(name, "hdr.adf"));
}

static bool count_entry(struct listing *listing)
{
    if (++listing->entries > MAX_ENTRIES)
        listing->failure = "it holds more than the limit of 200,000 files";
    return !listing->failure;
}

static const char *archive_system(const char *path)
{
    const size_t length = strlen(path);
    if (path_ends_with(path, ".tar") || path_ends_with(path, ".tgz") ||
        (length > 7 && EQUAL(path + length - 7, ".tar.gz")))
        return "/vsitar/";
    return path_ends_with(path, ".zip") ? "/vsizip/" : NULL;
}

static void add_file(struct listing *listing, const char *path, const char *name, bool is_member);

/* Returns false if the archive cannot be listed. */
static bool add_archive(struct listing *listing, const char *path, const char *name)
{
    char *root = text_printf("%s{%s}", archive_system(path), name);
    char **members = VSIReadDirRecursive(root);
    const bool is_listed = members != NULL;
    listing->open_archives++;
    for (char **member = members; member && *member && count_entry(listing); member++) {
        if (is_skipped(*member))
            continue;
        char *inner_path = text_printf("%s/%s", path, *member);
        char *inner_name = text_printf("%s/%s", root, *member);
        add_file(listing, inner_path, inner_name, true);
        free(inner_path);
        free(inner_name);
    }
    listing->open_archives--;
    CSLDestroy(members);
    free(root);
    return is_listed;
}

/* An archive that cannot be listed is added as it is, so that opening it gives the reason. */
static void add_file(struct listing *listing, const char *path, const char *name, bool is_member)
{
    if (archive_system(path) && listing->open_archives < MAX_NESTED_ARCHIVES &&
        add_archive(listing, path, name))
        return;
    const bool is_gzipped = path_ends_with(path, ".gz") && !STARTS_WITH(name, "/vsigzip/");
    LIST_ADD(listing->list,
             (struct raster_file){text_printf("%s", path),
                                  text_printf("%s%s", is_gzipped ? "/vsigzip/" : "", name),
                                  is_member, listing->is_in_folder});
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static void add_folder(struct listing *listing, const char *folder, const struct ancestor *self)
{
    for (const struct ancestor *above = self->parent; above; above = above->parent)
        if (above->status->st_dev == self->status->st_dev &&
            above->status->st_ino == self->status->st_ino)
            return;
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, by_name);
    if (count < 0 && !self->parent)
        listing->failure = strerror(errno);
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        char *path = text_printf("%s%s%s", folder, slash, entries[i]->d_name);
        struct stat status;
        if (!is_skipped(path) && count_entry(listing) && stat(path, &status) == 0) {
            if (S_ISDIR(status.st_mode))
                add_folder(listing, path, &(struct ancestor){&status, self});
            else if (S_ISREG(status.st_mode))
                add_file(listing, path, path, true);
        }
        free(path);
        free(entries[i]);
    }
    free(entries);
}

const char *rasters_list(raster_list *list, const char *path)
{
    struct listing listing = {list, .failure = geodata_open_error(path)};
    if (listing.failure)
        return listing.failure;
    const size_t before = list->count;
    struct stat status;
    /* In some formats, such as Zarr, a folder is one raster. */
    listing.is_in_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode) &&
                           !GDALIdentifyDriverEx(path, GDAL_OF_RASTER, NULL, NULL);
    if (listing.is_in_folder)
        add_folder(&listing, path, &(struct ancestor){&status, NULL});
    else
        add_file(&listing, path, path, false);
    return listing.failure || list->count > before ? listing.failure : "it holds no rasters";
}

void rasters_free(raster_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].path);
        free(list->items[i].name);
    }
    free(list->items);
}

void *raster_open(const struct raster_file *file)
{
    geodata_forget_failures();
    GDALDatasetH dataset =
        GDALOpenEx(file->name, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL);
    if (!dataset && archive_system(file->name))
        CPLError(CE_Failure, CPLE_OpenFailed,
                 "the archive is damaged, cut off, empty or nested too deep");
    return dataset;
}

bool raster_is_expected(const struct raster_file *file)
{
    return has_extension(file->path, rasters);
}

struct rectangle raster_bounds_of(const struct rectangle *area, void *area_crs, void *raster_crs)
{
    if (!area_crs || !raster_crs)
        return *area;
    struct rectangle bounds;
    OGRCoordinateTransformationH transformation =
        OCTNewCoordinateTransformation(area_crs, raster_crs);
    const bool ok =
        transformation &&
        OCTTransformBounds(transformation, area->from[0], area->from[1], area->to[0], area->to[1],
                           &bounds.from[0], &bounds.from[1], &bounds.to[0], &bounds.to[1], 65);
    OCTDestroyCoordinateTransformation(transformation);
    if (!ok)
        return rectangle_empty();
    if (OSRIsGeographic(raster_crs) && bounds.to[0] < bounds.from[0])
        bounds.to[0] += 360;
    return bounds;
}

struct rectangle raster_reach(const double to_world[6], const int size[2])
{
    struct rectangle reach = rectangle_empty();
    for (int corner = 0; corner < 4; corner++) {
        double point[2];
        GDALApplyGeoTransform((double *)to_world, corner & 1 ? size[0] + 2.0 : -2,
                              corner & 2 ? size[1] + 2.0 : -2, &point[0], &point[1]);
        rectangle_include(&reach, point);
    }
    return reach;
}

bool raster_touches(const double to_world[6], const int size[2], bool in_degrees,
                    const struct rectangle *bounds)
{
    const struct rectangle reach = raster_reach(to_world, size);
    for (int turn = -in_degrees; turn <= in_degrees; turn++) {
        struct rectangle turned = reach;
        turned.from[0] += 360 * turn;
        turned.to[0] += 360 * turn;
        if (rectangles_overlap(&turned, bounds))
            return true;
    }
    return false;
}
