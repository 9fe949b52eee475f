/*
 * Only headers are read here, and those of a folder's SRTM tiles only once the area is known, since
 * a gzipped tile must be unpacked to be opened. Files in one coordinate system share it.
 */
#include "src/geo/terrain/elevation.h"

#include "base/numbers.h"
#include "src/util/gdal/geodata.h"

#include <gdal.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

enum { MAX_OPEN_FILES = 64 };

/* What went wrong with the members of one folder or archive. */
struct unreadable {
    size_t count;
    char *first;
};

void elevation_release(const elevation_set *set, struct elevation_file *file)
{
    if (set->rasters.count > MAX_OPEN_FILES)
        elevation_file_close(file);
}

/* Hands the file's own coordinate system over to the set. */
static void share_system(elevation_set *set, struct elevation_file *file)
{
    if (!file->crs)
        return;
    file->system = 0;
    while (file->system < set->systems.count &&
           !OSRIsSame(set->systems.items[file->system].crs, file->crs))
        file->system++;
    if (file->system < set->systems.count) {
        OSRDestroySpatialReference(file->crs);
    } else {
        void *geographic = crs_from_text("WGS84");
        LIST_ADD(&set->systems, (struct elevation_system){file->crs, OCTNewCoordinateTransformation(
                                                                         geographic, file->crs)});
        OSRDestroySpatialReference(geographic);
    }
    file->crs = set->systems.items[file->system].crs;
    file->from_geographic = set->systems.items[file->system].from_geographic;
}

static bool describe(elevation_set *set, struct elevation_file *file)
{
    if (!elevation_file_open(file))
        return false;
    file->crs = NULL;
    elevation_file_describe(file, set->spec, set->given_crs);
    share_system(set, file);
    elevation_release(set, file);
    return true;
}

static bool check_usable(const elevation_set *set, const struct elevation_file *file,
                         struct error *error)
{
    const struct terrain_spec *spec = set->spec;
    const struct contents *contents = &file->contents;
    if (contents->grade == CONTENTS_UNUSABLE)
        return fail_at(error, spec->origin, "%s %s", file->path, contents->reason);
    if (isnan(file->vertical.unit_m) && spec->unit_m == 0)
        return fail_at(error, spec->origin,
                       "%s has its values in '%s', which is no known unit of height; if they are "
                       "elevations, set terrain.unit",
                       file->path, file->vertical.unit_name);
    if (contents->grade == CONTENTS_OTHER && spec->unit_m == 0)
        return fail_at(error, spec->origin, "%s %s; if it does hold elevations, set terrain.unit",
                       file->path, contents->reason);
    if (file->crs && !file->from_geographic)
        return fail_at(error, spec->origin, "cannot relate the coordinates of %s to WGS 84: %s",
                       file->path, geodata_failure());
    if (!file->crs != !set->items[0].crs)
        return fail_at(error, spec->origin,
                       "only one of %s and %s has a coordinate system, so they make no mosaic",
                       set->items[0].path, file->path);
    return true;
}

/* Tells whether a kind of warning is new among the files of one path, and remembers it. */
static bool is_new(unsigned *given, int kind)
{
    const unsigned before = *given;
    *given |= 1U << kind;
    return *given != before;
}

static void warn_of_guesses(const struct elevation_file *file, const struct terrain_spec *spec,
                            unsigned *given, struct notes *notes)
{
    const struct vertical *vertical = &file->vertical;
    if (file->is_crs_assumed && is_new(given, 0))
        note_warning(notes,
                     "%s names no coordinate system and is read as WGS 84 degrees; set terrain.crs "
                     "to say which it is",
                     file->path);
    if (vertical->is_ellipsoidal && is_new(given, 1))
        note_warning(notes,
                     "%s has ellipsoidal heights, which are up to 106 m from those above sea "
                     "level; a site's altitude must be ellipsoidal too, and the sea is found only "
                     "if terrain.sea_level gives its height",
                     file->path);
    if (spec->unit_m > 0)
        return;
    if (vertical->unit_m == 0 && file->crs && !file->in_degrees &&
        OSRGetLinearUnits(file->crs, NULL) != 1 && is_new(given, 2))
        note_warning(notes,
                     "%s has no unit for its elevations, which are read as metres although its x "
                     "and y are not; set terrain.unit to m or ft",
                     file->path);
    if (vertical->other_unit_m > 0 && is_new(given, 3))
        note_warning(notes,
                     "%s is read in '%s', as its band says, but its coordinate system has heights "
                     "in units of %.4g m; set terrain.unit to say which is right",
                     file->path, vertical->unit_name, vertical->other_unit_m);
    if (file->contents.grade == CONTENTS_DOUBTFUL && is_new(given, 4))
        note_warning(notes, "%s %s, but is read as elevations; set terrain.unit to confirm that",
                     file->path, file->contents.reason);
}

/* Of the files from `first` on, this keeps those that are most like elevations. */
static void keep_best(elevation_set *set, size_t first, struct notes *notes)
{
    enum contents_grade best = CONTENTS_UNUSABLE;
    for (size_t i = first; i < set->count; i++)
        best = set->items[i].contents.grade < best ? set->items[i].contents.grade : best;
    size_t kept = first;
    struct elevation_file example = {0};
    for (size_t i = first; i < set->count; i++) {
        if (set->items[i].contents.grade == best) {
            set->items[kept++] = set->items[i];
            continue;
        }
        elevation_file_close(&set->items[i]);
        if (!example.path || set->items[i].contents.grade < example.contents.grade)
            example = set->items[i];
    }
    if (kept < set->count)
        note_fact(notes, "Left out", "%zu raster(s), such as %s, which %s (see terrain.file)",
                  set->count - kept, example.path, example.contents.reason);
    set->count = kept;
}

static void add_raster(elevation_set *set, struct elevation_file file, bool is_alone,
                       struct unreadable *unreadable)
{
    if (file.raster->is_in_folder && !is_alone && !set->given_crs &&
        elevation_file_describe_by_name(&file)) {
        share_system(set, &file);
    } else if (!describe(set, &file)) {
        if ((is_alone || raster_is_expected(file.raster)) && unreadable->count++ == 0)
            unreadable->first = text_printf("%s as terrain: %s", file.path, geodata_failure());
        return;
    }
    LIST_ADD(set, file);
}

/* Adds the rasters from `from` up to `to`, which one of the scene's paths stands for. */
static bool add_source(elevation_set *set, size_t source, size_t from, size_t to,
                       struct notes *notes, struct error *error)
{
    const size_t first = set->count;
    struct unreadable unreadable = {0};
    for (const struct raster_file *raster = set->rasters.items + from;
         raster < set->rasters.items + to; raster++)
        add_raster(set, (struct elevation_file){raster->path, raster, .source = source},
                   to - from == 1, &unreadable);
    keep_best(set, first, notes);
    const bool has_none = set->count == first;
    if (unreadable.count && (has_none || set->items[first].contents.grade > CONTENTS_ELEVATIONS))
        error_at(error, set->spec->origin, "cannot read %s", unreadable.first);
    else if (has_none)
        error_at(error, set->spec->origin, "cannot read %s as terrain: it holds no rasters",
                 set->spec->paths.items[source]);
    else if (unreadable.count)
        note_warning(notes, "%zu file(s) are left out; cannot read %s", unreadable.count,
                     unreadable.first);
    free(unreadable.first);
    unsigned given = 0;
    for (size_t i = first; i < set->count && !error->kind; i++)
        if (check_usable(set, &set->items[i], error))
            warn_of_guesses(&set->items[i], set->spec, &given, notes);
    return !error->kind;
}

/* A folder has no order of its own, so its finest tiles come first, system by system. */
static int by_precedence(const void *first, const void *second)
{
    const struct elevation_file *a = first, *b = second;
    if (a->source == b->source && a->raster->is_in_folder) {
        const double finer = round(100 * log(b->pixel_m)) - round(100 * log(a->pixel_m));
        if (finer != 0)
            return finer > 0 ? -1 : 1;
        if (a->system != b->system)
            return a->system < b->system ? -1 : 1;
    }
    return (a->raster > b->raster) - (a->raster < b->raster);
}

bool elevation_open(elevation_set *set, const struct terrain_spec *spec, struct notes *notes,
                    struct error *error)
{
    set->spec = spec;
    geodata_forget_failures();
    if (spec->crs && !(set->given_crs = crs_from_text(spec->crs)))
        return fail_at(error, spec->origin, "unknown crs '%.60s' (%s); write it like EPSG:32612",
                       spec->crs, geodata_failure());
    /* Files point into the list of rasters, so that is completed first. */
    size_t *starts = allocate(spec->paths.count + 1, sizeof *starts);
    for (size_t i = 0; i < spec->paths.count && !error->kind; i++) {
        const char *reason = rasters_list(&set->rasters, spec->paths.items[i]);
        if (reason)
            error_at(error, spec->origin, "cannot open the terrain file %s: %s",
                     spec->paths.items[i], reason);
        starts[i + 1] = set->rasters.count;
    }
    for (size_t i = 0; i < spec->paths.count && !error->kind; i++)
        add_source(set, i, starts[i], starts[i + 1], notes, error);
    free(starts);
    if (!error->kind)
        qsort(set->items, set->count, sizeof *set->items, by_precedence);
    return !error->kind;
}

void elevation_close(elevation_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        elevation_file_close(&set->items[i]);
    for (size_t i = 0; i < set->systems.count; i++) {
        OCTDestroyCoordinateTransformation(set->systems.items[i].from_geographic);
        OSRDestroySpatialReference(set->systems.items[i].crs);
    }
    OSRDestroySpatialReference(set->given_crs);
    rasters_free(&set->rasters);
    free(set->systems.items);
    free(set->items);
}

static int by_footprint(const void *first, const void *second)
{
    const struct elevation_file *a = first, *b = second;
    const double keys[][2] = {{(double)a->source, (double)b->source},
                              {(double)a->system, (double)b->system},
                              {a->to_world[0], b->to_world[0]},
                              {a->to_world[3], b->to_world[3]},
                              {a->to_world[1], b->to_world[1]},
                              {a->size[0], b->size[0]},
                              {a->size[1], b->size[1]}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

/* Two rasters on one grid, such as a surface model and a terrain model, are no mosaic. */
static void warn_of_twins(elevation_set *set, struct notes *notes)
{
    qsort(set->items, set->count, sizeof *set->items, by_footprint);
    for (size_t i = 1; i < set->count; i++) {
        const struct elevation_file *a = &set->items[i - 1], *b = &set->items[i];
        if (by_footprint(a, b) != 0)
            continue;
        const bool is_in_order = a->raster < b->raster;
        note_warning(notes,
                     "%s hides %s, which covers the same ground; to choose, name the right files "
                     "in terrain.file",
                     (is_in_order ? a : b)->path, (is_in_order ? b : a)->path);
        return;
    }
}

bool elevation_narrow(elevation_set *set, const struct rectangle *area, void *crs,
                      struct notes *notes, struct error *error)
{
    struct rectangle *bounds = allocate(set->systems.count + 1, sizeof *bounds);
    bounds[0] = *area;
    for (size_t i = 0; i < set->systems.count; i++)
        bounds[i] = raster_bounds_of(area, crs, set->systems.items[i].crs);
    size_t kept = 0;
    for (size_t i = 0; i < set->count; i++) {
        struct elevation_file *file = &set->items[i];
        struct rectangle wanted = bounds[file->system];
        rectangle_grow(&wanted, hypot(file->to_world[1], file->to_world[5]));
        if (file->raster->is_in_folder &&
            !raster_touches(file->to_world, file->size, file->in_degrees, &wanted)) {
            elevation_file_close(file);
            continue;
        }
        if (file->is_unopened && !error->kind && !describe(set, file))
            error_at(error, set->spec->origin, "cannot read %s as terrain: %s", file->path,
                     geodata_failure());
        set->items[kept++] = *file;
        if (!error->kind)
            check_usable(set, file, error);
    }
    free(bounds);
    set->count = kept;
    warn_of_twins(set, notes);
    qsort(set->items, set->count, sizeof *set->items, by_precedence);
    return !error->kind;
}

/* `place` is in the file's own coordinates. */
static bool file_covers(const struct elevation_file *file, struct place place)
{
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

/* Returns the index of the first file that covers a place, or the count if none does. */
static size_t first_covering(const elevation_set *set, struct place place)
{
    struct place own = place;
    bool is_known = !place.is_geographic;
    for (size_t i = 0; i < set->count; i++) {
        const struct elevation_file *file = &set->items[i];
        if (place.is_geographic && (i == 0 || file->system != file[-1].system)) {
            own = place;
            is_known = file->from_geographic &&
                       OCTTransform(file->from_geographic, 1, &own.x, &own.y, NULL);
        }
        if (is_known && file_covers(file, own))
            return i;
    }
    return set->count;
}

bool elevation_covers(const elevation_set *set, struct place place)
{
    return first_covering(set, place) < set->count;
}

void elevation_start_at(elevation_set *set, struct place place)
{
    const size_t i = first_covering(set, place);
    if (i == set->count || set->items[i].source != 0 || !set->items[i].raster->is_in_folder)
        return;
    const struct elevation_file covering = set->items[i];
    set->items[i] = set->items[0];
    set->items[0] = covering;
}
