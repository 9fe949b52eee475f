#include "src/world/ground.h"

#include "src/terrain/repair.h"
#include "src/terrain/resample.h"

#include <math.h>
#include <string.h>

enum {
    MOST_NODES_ACROSS = 1536,
    MOST_PROFILE_NODES = 1 << 20,
    TRUSTED_VOID_PIXELS = 10, /* how far from data the filled ground still counts as known */
};

struct ground_survey ground_survey_of(const struct world *world)
{
    const struct relief *relief = &world->relief;
    struct ground_survey survey = {.lowest_m = INFINITY, .highest_m = -INFINITY};
    double count = 0;
    for (int y = 0; y < relief->size[Y]; y++) {
        for (int x = 0; x < relief->size[X]; x++) {
            size_t node = (size_t)y * relief->size[X] + x;
            survey.lowest_m = fmin(survey.lowest_m, relief->heights_m[node]);
            survey.highest_m = fmax(survey.highest_m, relief->heights_m[node]);
            if (!world->is_planar &&
                !world_contains(world, relief->origin_m[X] + (x + 0.5) * relief->spacing_m,
                                relief->origin_m[Y] + (y + 0.5) * relief->spacing_m))
                continue;
            unsigned flags = relief->flags[node];
            count++;
            survey.mean_m += relief->heights_m[node];
            survey.sea_share += (flags & RELIEF_SEA) != 0;
            survey.void_share += (flags & (RELIEF_FILLED | RELIEF_OUTSIDE)) == RELIEF_FILLED;
            survey.outside_share += (flags & RELIEF_OUTSIDE) != 0;
            survey.unknown_share += (flags & RELIEF_UNKNOWN) != 0;
        }
    }
    survey.mean_m = count > 0 ? survey.mean_m / count : survey.lowest_m;
    count = fmax(count, 1);
    survey.sea_share /= count;
    survey.void_share /= count;
    survey.outside_share /= count;
    survey.unknown_share /= count;
    return survey;
}

static void report(const struct world *world, struct notes *notes)
{
    const struct ground_survey *survey = &world->survey;
    const struct terrain_spec *terrain = &world->scene->terrain;

    note_fact(notes, "Terrain", "%s%s, %.0f to %.0f m, %s ground",
              path_name(terrain->paths.items[0]), terrain->paths.count > 1 ? " and others" : "",
              survey->lowest_m, survey->highest_m, world->scene->ground.name);
    if (survey->sea_share > 0)
        note_fact(notes, "Sea", "%.3g%% of the area (see terrain.sea_level)",
                  100 * survey->sea_share);
    if (survey->void_share > 0)
        note_warning(
            notes, "%.3g%% of the area is voids in the terrain, filled from the ground around them",
            100 * survey->void_share);
    if (survey->outside_share > 0)
        note_warning(
            notes,
            "%.3g%% of the area is off the terrain; the ground is continued from the edge, "
            "and the map has no values there",
            100 * survey->outside_share);
    if (survey->unknown_share > survey->outside_share)
        note_warning(notes,
                     "%.3g%% of the area is so deep in voids that the map has no values there",
                     100 * (survey->unknown_share - survey->outside_share));
}

/* Straight between its points, and with nodes close enough that the cubic keeps it so. */
static void load_profile(struct world *world)
{
    const struct terrain_spec *terrain = &world->scene->terrain;
    const struct profile_point *point = terrain->profile.items,
                               *last = point + terrain->profile.count - 1;
    const double length_m = world_size_m(world, X);
    double spacing_m = length_m / 4096;
    for (const struct profile_point *p = point; p < last; p++)
        spacing_m = fmin(spacing_m, (p[1].distance_m - p->distance_m) / 2);
    struct relief *relief = &world->relief;
    *relief = relief_make_row(world->area.from[X], world->area.to[X],
                              fmax(spacing_m, length_m / MOST_PROFILE_NODES));
    for (int node = 0; node < relief->size[X]; node++) {
        const double x_m = relief->origin_m[X] + node * relief->spacing_m;
        while (point + 1 < last && point[1].distance_m <= x_m)
            point++;
        const double share = (x_m - point->distance_m) / (point[1].distance_m - point->distance_m);
        relief->heights_m[node] =
            (float)(point->elevation_m +
                    fmin(fmax(share, 0), 1) * (point[1].elevation_m - point->elevation_m));
    }
}

bool ground_load(struct world *world, const elevation_set *files, struct notes *notes,
                 struct error *error)
{
    const struct radio_scene *scene = world->scene;
    const struct terrain_spec *terrain = &scene->terrain;
    if (terrain->kind == TERRAIN_PROFILE) {
        load_profile(world);
        world->survey = ground_survey_of(world);
        report(world, notes);
        return true;
    }
    if (terrain->kind != TERRAIN_FILES) {
        world->relief = relief_flat(terrain->flat_m);
        double level_m = world->relief.heights_m[0];
        world->survey = (struct ground_survey){level_m, level_m, level_m, 0, 0, 0, 0};
        if (world->has_ground)
            note_fact(notes, "Terrain", "flat at %g m, %s ground", level_m, scene->ground.name);
        else
            note_fact(notes, "Terrain", "none: free space");
        return true;
    }

    double pixel_m = INFINITY, across_m = fmax(world_size_m(world, X), world_size_m(world, Y));
    for (size_t i = 0; i < files->count; i++)
        pixel_m = fmin(pixel_m, files->items[i].pixel_m);
    double spacing_m = fmax(fmin(pixel_m / 3, across_m / 16), across_m / MOST_NODES_ACROSS);
    world->relief = relief_make(&world->area, spacing_m);
    if (!relief_resample(&world->relief, files, &world->frame, error))
        return false;
    if (!relief_fill_voids(&world->relief, TRUSTED_VOID_PIXELS * fmax(pixel_m, spacing_m)))
        return fail_at(error, scene->area.origin, "%s has no elevations anywhere in the area",
                       files->items[0].path);

    if (terrain->sea == SEA_GIVEN)
        relief_flood(&world->relief, terrain->sea_level_m);
    else if (terrain->sea == SEA_AUTO && world->frame.crs &&
             strcmp(scene->ground.name, "metal") != 0)
        relief_mark_zero_as_sea(&world->relief);
    world->survey = ground_survey_of(world);
    report(world, notes);
    return true;
}
