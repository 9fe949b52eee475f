/*
 * Every kind of terrain becomes a DEM: a constant one for a plane or free space, a single row for a
 * profile, and for elevation files a grid of up to three nodes per pixel, or finer for a tiny area.
 */
#include "src/geo/world/ground.h"

#include "src/geo/terrain/repair.h"
#include "src/geo/terrain/resample.h"
#include "src/geo/world/sea.h"

#include <assert.h>
#include <math.h>

enum {
    MAX_NODES_ACROSS = 1536,
    MAX_MARCH_NODES = 3072 * 3072,
    MAX_PROFILE_NODES = 1 << 20,
    TRUSTED_VOID_PIXELS = 10, /* how far from data the filled ground still counts as known */
};

/* A DEM whose nodes are more pixels apart than this gets a warning. */
static const double coarse_pixels = 3;

struct ground_statistics ground_statistics_of(const struct world *world)
{
    const struct dem *dem = &world->dem;
    struct ground_statistics statistics = {.lowest_m = INFINITY, .highest_m = -INFINITY};
    double count = 0;
    for (int y = 0; y < dem->size[Y]; y++) {
        for (int x = 0; x < dem->size[X]; x++) {
            size_t node = (size_t)y * dem->size[X] + x;
            statistics.lowest_m = fmin(statistics.lowest_m, dem->heights_m[node]);
            statistics.highest_m = fmax(statistics.highest_m, dem->heights_m[node]);
            if (!world->is_planar &&
                !world_contains(world, dem->origin_m[X] + (x + 0.5) * dem->spacing_m,
                                dem->origin_m[Y] + (y + 0.5) * dem->spacing_m))
                continue;
            unsigned flags = dem->flags[node];
            count++;
            statistics.mean_m += dem->heights_m[node];
            statistics.sea_share += (flags & DEM_SEA) != 0;
            statistics.void_share += (flags & (DEM_FILLED | DEM_OUTSIDE)) == DEM_FILLED;
            statistics.outside_share += (flags & DEM_OUTSIDE) != 0;
            statistics.unknown_share += (flags & DEM_UNKNOWN) != 0;
        }
    }
    statistics.mean_m = count > 0 ? statistics.mean_m / count : statistics.lowest_m;
    count = fmax(count, 1);
    statistics.sea_share /= count;
    statistics.void_share /= count;
    statistics.outside_share /= count;
    statistics.unknown_share /= count;
    return statistics;
}

static void report(const struct world *world, struct notes *notes)
{
    const struct ground_statistics *statistics = &world->statistics;
    const struct terrain_spec *terrain = &world->scene->terrain;
    const char *path = terrain->paths.items[0];
    const char *advice =
        terrain->voids == VOIDS_AUTO ? "; if that is sea, set terrain.voids to sea" : "";

    note_fact(notes, "Terrain", "%s%s, %.0f to %.0f m, %s ground",
              *path_name(path) ? path_name(path) : path,
              terrain->paths.count > 1 ? " and others" : "", statistics->lowest_m,
              statistics->highest_m, world->scene->ground.name);
    if (statistics->sea_share > 0)
        note_fact(notes, "Sea", "%.3g%% of the area (see terrain.sea_level)",
                  100 * statistics->sea_share);
    if (statistics->void_share > 0)
        note_warning(
            notes,
            "%.3g%% of the area is voids in the terrain, filled from the ground around them%s",
            100 * statistics->void_share, statistics->void_share > 0.01 ? advice : "");
    if (statistics->outside_share > 0)
        note_warning(
            notes,
            "%.3g%% of the area is off the terrain; the ground is continued from the edge, "
            "and the map has no values there%s",
            100 * statistics->outside_share, advice);
    if (statistics->unknown_share > statistics->outside_share)
        note_warning(notes,
                     "%.3g%% of the area is so deep in voids that the map has no values there",
                     100 * (statistics->unknown_share - statistics->outside_share));
}

/* Interpolates the profile linearly, onto nodes so close that the DEM's cubic keeps it straight. */
static void load_profile(struct world *world)
{
    assert(world->scene->terrain.profile.count >= 2);
    const struct terrain_spec *terrain = &world->scene->terrain;
    const struct profile_point *point = terrain->profile.items,
                               *last = point + terrain->profile.count - 1;
    const double length_m = world_size_m(world, X);
    double spacing_m = length_m / 4096;
    for (const struct profile_point *p = point; p < last; p++)
        spacing_m = fmin(spacing_m, (p[1].distance_m - p->distance_m) / 2);
    struct dem *dem = &world->dem;
    *dem = dem_make_row(world->area.from[X], world->area.to[X],
                        fmax(spacing_m, length_m / MAX_PROFILE_NODES));
    for (int node = 0; node < dem->size[X]; node++) {
        const double x_m = dem->origin_m[X] + node * dem->spacing_m;
        while (point + 1 < last && point[1].distance_m <= x_m)
            point++;
        const double fraction =
            (x_m - point->distance_m) / (point[1].distance_m - point->distance_m);
        dem->heights_m[node] =
            (float)(point->elevation_m +
                    fmin(fmax(fraction, 0), 1) * (point[1].elevation_m - point->elevation_m));
    }
}

static bool load_files(struct world *world, elevation_set *files, struct notes *notes,
                       struct error *error)
{
    const struct radio_scene *scene = world->scene;
    const struct terrain_spec *terrain = &scene->terrain;
    double pixel_m = INFINITY, across_m = fmax(world_size_m(world, X), world_size_m(world, Y));
    struct rectangle with_border = world->area;
    rectangle_grow(&with_border, 3 * across_m / MAX_NODES_ACROSS);
    if (!elevation_narrow(files, &with_border, world->frame.crs, notes, error))
        return false;
    for (size_t i = 0; i < files->count; i++)
        pixel_m = fmin(pixel_m, files->items[i].pixel_m);
    double spacing_m = fmax(fmin(pixel_m / 3, across_m / 16), across_m / MAX_NODES_ACROSS);
    /* The march covers wide areas, and needs the true height of every ridge in them. */
    if (scene->solver.kind == SOLVER_MARCH)
        spacing_m = fmin(spacing_m, fmax(pixel_m, sqrt(world_size_m(world, X) *
                                                       world_size_m(world, Y) / MAX_MARCH_NODES)));
    if (scene->solver.kind == SOLVER_MARCH && spacing_m > coarse_pixels * pixel_m)
        note_warning(notes,
                     "the area is so wide that its terrain is read every %.0f m, where the files "
                     "have pixels of %.0f m, so sharp ridges are lower than they are; a smaller "
                     "area or a profile keeps them",
                     spacing_m, pixel_m);
    world->dem = dem_make(&world->area, spacing_m);
    struct resampling job = {files, .frame = &world->frame};
    if (!dem_resample(&world->dem, &job, error))
        return false;
    if (job.with_guessed_void)
        note_warning(notes,
                     "%s has pixels of %.7g, far from all its other values, which are taken as "
                     "voids; if they are elevations, set terrain.nodata to off",
                     job.with_guessed_void->path, job.guessed_void);
    if (!dem_fill_voids(&world->dem, TRUSTED_VOID_PIXELS * fmax(pixel_m, spacing_m)))
        return fail_at(error, scene->area.origin,
                       "%s has no elevations anywhere in the area; heights that are found nowhere "
                       "on earth do not count (see terrain.unit)",
                       terrain->paths.items[0]);
    return sea_find(world, &job, notes, error);
}

bool ground_load(struct world *world, elevation_set *files, struct notes *notes,
                 struct error *error)
{
    const struct radio_scene *scene = world->scene;
    const struct terrain_spec *terrain = &scene->terrain;
    if (!terrain_has_elevations(terrain)) {
        world->dem = dem_flat(terrain->flat_m);
        double height_m = world->dem.heights_m[0];
        world->statistics = (struct ground_statistics){height_m, height_m, height_m, 0, 0, 0, 0};
        if (world->has_ground)
            note_fact(notes, "Terrain", "flat at %g m, %s ground", height_m, scene->ground.name);
        else
            note_fact(notes, "Terrain", "none: free space");
        return true;
    }

    if (terrain->kind == TERRAIN_PROFILE)
        load_profile(world);
    else if (!load_files(world, files, notes, error))
        return false;
    world->statistics = ground_statistics_of(world);
    report(world, notes);
    return true;
}
