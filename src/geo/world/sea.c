/*
 * Each connected gap, and each connected region below zero, is judged as a whole. If any is sea,
 * the files are read again with the sea's surface in its place, and that ground is taken up to a
 * few pixels inland. So the shore is the same as in a file that stores the sea as zero.
 */
#include "src/geo/world/sea.h"

#include "src/geo/terrain/lowlands.h"
#include "src/geo/terrain/repair.h"
#include "src/geo/terrain/window.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum mark { GROUND, UNJUDGED, KEPT, SEA, SHORE };

/* A wider look at the files goes this many pixels beyond the area, on at most this many nodes. */
enum { SURROUNDING_PIXELS = 512, SURROUNDING_NODES = 1024 };

/* Polders and deltas are no lower than this. */
static const double shallow_m = -10;

/* Pixels at zero may be undeclared voids if no other ground comes below this. */
static const double highest_shore_m = 100;

struct regions {
    struct dem *dem;
    uint8_t *marks;
    size_t *nodes, count; /* of the current region */
};

struct search {
    struct world *world;
    struct regions regions;
    struct resampling job;
    struct error *error;
    double pixel_m;          /* of the coarsest file */
    struct dem surroundings; /* read when first needed; DEM_SEA is what reaches their edge */
    bool counts_depth, has_sea_at_zero, has_sites_below;
    double sea_nodes, dry_nodes, doubtful_nodes, deep_doubtful_nodes;
};

static struct regions regions_make(struct dem *dem)
{
    return (struct regions){dem, allocate(dem_nodes(dem), 1),
                            allocate(dem_nodes(dem), sizeof(size_t)), 0};
}

static void regions_free(struct regions *regions)
{
    free(regions->marks);
    free(regions->nodes);
}

/* Makes the unjudged region around a node the current one, and marks it as kept. */
static bool take_region(struct regions *regions, size_t node)
{
    if (regions->marks[node] != UNJUDGED)
        return false;
    regions->marks[node] = KEPT;
    regions->nodes[0] = node;
    regions->count =
        dem_spread(regions->dem, regions->marks, UNJUDGED, KEPT, regions->nodes, 1, INT_MAX);
    return true;
}

static void mark_region(struct regions *regions, enum mark mark)
{
    for (size_t i = 0; i < regions->count; i++)
        regions->marks[regions->nodes[i]] = (uint8_t)mark;
}

/* Tells whether the current region reaches the edge of the DEM, or ground that is unknown. */
static bool is_open(const struct regions *regions)
{
    const struct dem *dem = regions->dem;
    const size_t width = (size_t)dem->size[X];
    for (size_t i = 0; i < regions->count; i++) {
        const size_t node = regions->nodes[i];
        if (dem->flags[node] & DEM_UNKNOWN || node < width || node + width >= dem_nodes(dem) ||
            (node + 1) % width < 2)
            return true;
    }
    return false;
}

static bool has_separate_lands(struct regions *regions)
{
    const struct dem *dem = regions->dem;
    for (size_t node = 0; node < dem_nodes(dem); node++)
        regions->marks[node] = dem->flags[node] & DEM_FILLED ? GROUND : UNJUDGED;
    size_t lands = 0;
    for (size_t node = 0; node < dem_nodes(dem); node++)
        lands += take_region(regions, node);
    memset(regions->marks, GROUND, dem_nodes(dem));
    return lands > 1;
}

/* Small voids within the land stay filled. */
static void judge_gaps(struct search *search)
{
    struct regions *regions = &search->regions;
    const struct dem *dem = regions->dem;
    for (size_t node = 0; node < dem_nodes(dem); node++)
        regions->marks[node] = dem->flags[node] & DEM_FILLED ? UNJUDGED : GROUND;
    for (size_t node = 0; node < dem_nodes(dem); node++) {
        if (take_region(regions, node) && is_open(regions)) {
            mark_region(regions, SEA);
            search->job.floods_gaps = true;
        }
    }
}

static void read_surroundings(struct search *search)
{
    struct rectangle area = search->world->area;
    rectangle_grow(&area, fmin(SURROUNDING_PIXELS * search->pixel_m, 200e3));
    const double across_m = fmax(area.to[X] - area.from[X], area.to[Y] - area.from[Y]);
    struct dem *dem = &search->surroundings;
    *dem = dem_make(&area, across_m / SURROUNDING_NODES);
    struct resampling job = {search->job.files, .frame = search->job.frame};
    dem_resample(dem, &job, search->error);
    /* A sea may end in nodata, so all that is missing counts as low. */
    struct regions regions = regions_make(dem);
    for (size_t node = 0; node < dem_nodes(dem); node++)
        regions.marks[node] = dem->heights_m[node] <= 0 ? UNJUDGED : GROUND;
    for (size_t node = 0; node < dem_nodes(dem); node++)
        if (take_region(&regions, node) && is_open(&regions))
            for (size_t i = 0; i < regions.count; i++)
                dem->flags[regions.nodes[i]] |= DEM_SEA;
    regions_free(&regions);
}

static void locate_node(const struct dem *dem, size_t node, double point_m[2])
{
    const size_t row = node / dem->size[X], column = node % dem->size[X];
    point_m[X] = dem->origin_m[X] + dem->spacing_m * (double)column;
    point_m[Y] = dem->origin_m[Y] + dem->spacing_m * (double)row;
}

/* Tells whether higher ground encloses the current region, within the area or beyond it. */
static bool is_basin(struct search *search)
{
    const struct regions *regions = &search->regions;
    if (!is_open(regions))
        return true;
    if (!search->surroundings.heights_m)
        read_surroundings(search);
    for (size_t i = 0; i < regions->count; i++) {
        double point_m[2];
        locate_node(regions->dem, regions->nodes[i], point_m);
        if (dem_flags(&search->surroundings, point_m[X], point_m[Y]) & DEM_SEA)
            return false;
    }
    return true;
}

static void judge_depth(struct search *search)
{
    struct regions *regions = &search->regions;
    const float *heights_m = regions->dem->heights_m;
    size_t deepest = regions->nodes[0], deep_nodes = 0;
    for (size_t i = 0; i < regions->count; i++) {
        deepest = heights_m[regions->nodes[i]] < heights_m[deepest] ? regions->nodes[i] : deepest;
        deep_nodes += heights_m[regions->nodes[i]] < shallow_m;
    }
    double point_m[2];
    locate_node(regions->dem, deepest, point_m);
    const struct place place = frame_place(&search->world->frame, point_m);
    const bool is_listed = lowlands_has_depression(place.x, place.y);
    const bool is_too_deep = heights_m[deepest] < LOWEST_LAND_M;
    const bool is_shallow = 10 * deep_nodes < regions->count;
    if (search->counts_depth ||
        (!is_listed && (is_too_deep || !(is_shallow || search->has_sea_at_zero ||
                                         search->has_sites_below || is_basin(search))))) {
        mark_region(regions, SEA);
        search->sea_nodes += (double)regions->count;
        search->job.floods_depths = true;
    } else if (is_too_deep || !(is_listed || (is_shallow && search->has_sea_at_zero))) {
        *(is_shallow ? &search->doubtful_nodes : &search->deep_doubtful_nodes) +=
            (double)regions->count;
    }
}

/* Tells whether the sites show that there is land below zero: all stand on it, or one is there. */
static bool has_sites_below(const struct world *world)
{
    bool all_stand_low = true;
    for (size_t i = 0; i < world_station_count(world); i++) {
        const struct station *station = &world->transmitters[i];
        if (station->site->has_altitude && station->site->z_m < 0)
            return true;
        all_stand_low &= dem_height(&world->dem, station->at_m[X], station->at_m[Y]) < 0;
    }
    return all_stand_low;
}

static void judge_depths(struct search *search)
{
    const struct world *world = search->world;
    struct regions *regions = &search->regions;
    const struct dem *dem = regions->dem;
    const struct place center =
        frame_place(&world->frame, (double[]){world_center_m(world, X), world_center_m(world, Y)});
    const double floor_m = search->counts_depth ? 0 : lowlands_polder_floor_m(center.x, center.y);
    size_t zeros = 0, lows = 0;
    for (size_t node = 0; node < dem_nodes(dem); node++) {
        if (regions->marks[node] == SEA)
            continue;
        zeros += dem->heights_m[node] == 0;
        lows += dem->heights_m[node] < 0;
        if (dem->heights_m[node] < 0)
            regions->marks[node] = dem->heights_m[node] < floor_m ? UNJUDGED : KEPT;
    }
    search->has_sea_at_zero = zeros > lows;
    search->has_sites_below = has_sites_below(world);
    for (size_t node = 0; node < dem_nodes(dem); node++)
        if (take_region(regions, node))
            judge_depth(search);
    search->dry_nodes = (double)lows - search->sea_nodes;
}

static void level_sea(struct search *search)
{
    struct regions *regions = &search->regions;
    struct dem *dem = regions->dem, level = dem_make(&search->world->area, dem->spacing_m);
    dem_resample(&level, &search->job, search->error);
    size_t count = 0;
    for (size_t node = 0; node < dem_nodes(dem); node++)
        if (regions->marks[node] == SEA)
            regions->nodes[count++] = node;
    /* The cubic reaches two pixels along each axis. */
    const double steps = fmin(4 * fmax(search->pixel_m / dem->spacing_m, 1) + 1, INT_MAX);
    count = dem_spread(dem, regions->marks, GROUND, SHORE, regions->nodes, count, (int)steps);
    for (size_t i = 0; i < count; i++) {
        const size_t node = regions->nodes[i];
        const bool is_filled = level.flags[node] & DEM_FILLED;
        dem->heights_m[node] = is_filled ? fmaxf(dem->heights_m[node], 0) : level.heights_m[node];
        if (!is_filled)
            dem->flags[node] = 0;
        if (dem->heights_m[node] == (float)search->job.sea_m)
            dem->flags[node] |= DEM_SEA;
    }
    dem_free(&level);
}

/* A doubt gets a warning sooner where the ground is deep, since that may be a cut-off fjord. */
static void report(const struct search *search, struct notes *notes)
{
    const struct terrain_spec *terrain = &search->world->scene->terrain;
    const double percent = 100 / (double)dem_nodes(search->regions.dem);
    if (search->job.floods_gaps && terrain->voids == VOIDS_AUTO)
        note_warning(notes, "the gaps that divide the terrain are taken as sea, since it has a "
                            "sea_level; if they are land, set terrain.voids to fill");
    if (search->sea_nodes > 0 && !search->counts_depth)
        note_warning(notes,
                     "%.3g%% of the area is below sea level and is taken as sea, with its surface "
                     "at 0 m; if it is dry land, set terrain.sea_level to off",
                     percent * search->sea_nodes);
    if (percent * search->doubtful_nodes >= 1 || percent * search->deep_doubtful_nodes >= 0.05)
        note_warning(notes,
                     "%.3g%% of the area is below sea level and is taken as dry land; if it is "
                     "under water, set terrain.sea_level to 0 or the water's level, and if not, "
                     "to off",
                     percent * search->dry_nodes);
    else if (percent * search->dry_nodes >= 0.1)
        note_fact(notes, "Low land",
                  "%.3g%% of the area is below zero and is taken as dry (see terrain.sea_level)",
                  percent * search->dry_nodes);
}

/* Judges the gaps, and the depths too if `guesses` says so, and levels what is sea. */
static void search_sea(struct search *search, bool guesses, struct notes *notes)
{
    const struct terrain_spec *terrain = &search->world->scene->terrain;
    struct dem *dem = &search->world->dem;
    FOR_EACH (const struct elevation_file, file, search->job.files) {
        search->pixel_m = fmax(search->pixel_m, file->pixel_m);
        search->counts_depth |= file->vertical.counts_depth;
        guesses &= !file->vertical.is_ellipsoidal;
    }
    search->regions = regions_make(dem);
    if (terrain->voids == VOIDS_SEA || (terrain->voids == VOIDS_AUTO && terrain->sea == SEA_GIVEN &&
                                        has_separate_lands(&search->regions)))
        judge_gaps(search);
    if (search->job.has_depths && guesses)
        judge_depths(search);
    else if (search->job.has_depths && terrain->sea == SEA_AUTO)
        for (size_t node = 0; node < dem_nodes(dem); node++)
            search->dry_nodes += dem->heights_m[node] < 0;
    if (search->job.floods_gaps || search->job.floods_depths)
        level_sea(search);
    report(search, notes);
    regions_free(&search->regions);
    dem_free(&search->surroundings);
}

bool sea_find(struct world *world, const struct resampling *job, struct notes *notes,
              struct error *error)
{
    const struct terrain_spec *terrain = &world->scene->terrain;
    const bool guesses = terrain->sea == SEA_AUTO && world->frame.crs &&
                         strcmp(world->scene->ground.name, "metal") != 0;
    struct search search = {world, .job = *job, .error = error};
    search.job.sea_m = terrain->sea == SEA_GIVEN ? terrain->sea_level_m : 0;
    search_sea(&search, guesses, notes);
    if (terrain->sea == SEA_GIVEN)
        dem_flood(&world->dem, terrain->sea_level_m);
    else if (guesses)
        dem_mark_zero_as_sea(&world->dem);
    if (guesses && terrain->nodata_rule == NODATA_AUTO && job->above_zero_m > highest_shore_m)
        note_warning(notes,
                     "pixels at exactly 0 are taken as sea, but the ground beside them is no lower "
                     "than %.0f m; if they are voids, set terrain.nodata to 0, and if not, to off",
                     job->above_zero_m);
    return !error->kind;
}
