/* Lays the world on the grid once, before any run, and groups the warnings by their cause. */
#include "src/solvers/lattice/resolution.h"

#include "src/solvers/lattice/run/interpolation.h"
#include "src/solvers/town/town.h"

#include <stdlib.h>

static const double sheet_warning_db = 1.5, moved_warning_cells = 0.3;

/* A crest matters if the columns miss this share of the radius of the route's first Fresnel zone.
 */
static const double crest_warning_radii = 0.25;

enum { MAX_IMPULSE_RESPONSES = 2000 };

static void check_transmitters(const struct gridded_scene *gridded, struct notes *notes,
                               struct error *error)
{
    const struct world *world = gridded->world;
    const double cell_m = gridded->grid->cell_m[X];
    struct warning_group moved = {0}, shut_in = {0};
    source_term_list source_terms = {0};
    for (const struct station *station = world->transmitters; station < world->receivers;
         station++) {
        const struct label *label = &station->site->label;
        const double offset = interpolate_source_terms(&source_terms, gridded, station, 1);
        if (isinf(offset) && town_fills_gaps(world, gridded->grid->stretch))
            warning_group_add(&shut_in, "'%.60s'", label->name);
        else if (isinf(offset))
            error_at(error, label->origin,
                     "transmitter '%.60s' is in a gap that cells of %g m close; use smaller ones",
                     label->name, cell_m);
        else if (offset > moved_warning_cells)
            warning_group_add(&moved, "'%.60s', by %.2g m", label->name, offset * cell_m);
        source_terms.count = 0;
    }
    free(source_terms.items);
    note_warning_group(notes, &shut_in, NULL,
                       "transmitter(s) are in a gap that cells of %g m close, so their levels have "
                       "no echoes and their views are empty",
                       cell_m);
    note_warning_group(
        notes, &moved, NULL,
        "transmitter(s) are within a cell of a wall, and send from the open cells beside it");
}

static bool contains_a_column(const struct world *world, const struct grid *grid,
                              const struct shape *building)
{
    int from[2], to[2];
    for (int axis = X; axis <= Y; axis++) {
        from[axis] = (int)fmax(
            ceil((building->bounds.from[axis] - grid->origin_m[axis]) / grid->cell_m[axis]),
            grid->inner.from[axis]);
        to[axis] = (int)fmin(
            floor((building->bounds.to[axis] - grid->origin_m[axis]) / grid->cell_m[axis]) + 1,
            grid->inner.to[axis]);
    }
    for (int x = from[X]; x < to[X]; x++)
        for (int y = from[Y]; y < to[Y]; y++)
            if (shape_contains(&world->clutter->buildings, building,
                               (double[]){grid_metres(grid, X, x), grid_metres(grid, Y, y)}))
                return true;
    return false;
}

static void check_buildings(const struct world *world, const struct grid *grid, struct notes *notes)
{
    const struct shapes *buildings = &world->clutter->buildings;
    const double top_m = grid_metres(grid, Z, grid->inner.to[Z] - 1);
    struct warning_group lost = {0}, too_tall = {0};
    FOR_EACH (const struct shape, building, &buildings->all)
        if (!contains_a_column(world, grid, building))
            warning_group_add(&lost, "%s", building->properties.name);
        else if (building->properties.top_m > top_m)
            warning_group_add(&too_tall, "%s", building->properties.name);
    note_warning_group(notes, &lost, NULL,
                       "footprint(s) fall between the cells of %g m, and cast a shadow but no echo",
                       grid->cell_m[X]);
    note_warning_group(
        notes, &too_tall, NULL,
        "building(s) rise above the grid's %.0f m, far over every antenna, so no echo "
        "passes over them",
        top_m);
}

/* A profile may hold a wall or a row of trees that is narrower than a cell. */
static void check_crests(const struct world *world, const struct grid *grid, struct notes *notes)
{
    const struct dem *dem = &world->dem;
    const double radius_m = sqrt(world->wavelength_m * world_size_m(world, X)) / 2;
    struct warning_group missed = {0};
    for (int x = grid->inner.from[X]; x + 1 < grid->inner.to[X]; x++) {
        const double from_m = grid_metres(grid, X, x), to_m = grid_metres(grid, X, x + 1);
        double crest_m = -INFINITY;
        for (int node = (int)ceil((from_m - dem->origin_m[X]) / dem->spacing_m);
             dem->origin_m[X] + node * dem->spacing_m < to_m; node++)
            crest_m = fmax(crest_m, dem_height(dem, dem->origin_m[X] + node * dem->spacing_m, 0));
        const double lost_m = crest_m - fmax(dem_height(dem, from_m, 0), dem_height(dem, to_m, 0));
        if (lost_m > crest_warning_radii * radius_m)
            warning_group_add(&missed, "at %.0f m, by %.0f m", (from_m + to_m) / 2, lost_m);
    }
    note_warning_group(notes, &missed, NULL,
                       "crest(s) of the profile rise between the cells of %g m, so their shadows "
                       "are too bright, by more than error_db; use smaller cells or the march",
                       grid->cell_m[X]);
}

static void check_sheets(const struct gridded_scene *gridded, struct notes *notes)
{
    const struct clutter *clutter = gridded->world->clutter;
    struct warning_group mismatched = {0};
    for (size_t i = 0; i < clutter->slabs.count; i++)
        if (gridded->sheets[i].error_db > sheet_warning_db)
            warning_group_add(&mismatched, "%.3g m of %s, by %.1f dB",
                              clutter->slabs.items[i].thickness_m,
                              clutter->slabs.items[i].material.name, gridded->sheets[i].error_db);
    note_warning_group(
        notes, &mismatched, NULL,
        "kind(s) of wall change with the angle more than the grid can follow, and miss the "
        "slab formula");
}

bool resolution_check(const struct world *world, const struct grid *grid, struct notes *notes,
                      struct error *error)
{
    const struct radio_scene *scene = world->scene;
    if (scene->views.impulse_response &&
        (world->receiver_count == 0 ||
         world->transmitter_count * world->receiver_count > MAX_IMPULSE_RESPONSES))
        return fail_at(error, scene->views.origin,
                       "impulse responses need from 1 to %d pairs of a transmitter and a receiver",
                       MAX_IMPULSE_RESPONSES);
    if (scene->ceiling_m > 0 && scene->has_map && scene->map_height_m > scene->ceiling_m)
        return fail_at(error, scene->cell_origin, "the map, at %g m, is above the ceiling of %g m",
                       scene->map_height_m, scene->ceiling_m);
    if (scene->ceiling_m > 0)
        note_warning(
            notes,
            "the ceiling cuts into the Fresnel zone of paths longer than %s; levels beyond that "
            "are rough",
            format_amount(4 * scene->ceiling_m * scene->ceiling_m / world->wavelength_m, "m").text);
    struct gridded_scene gridded;
    gridded_init(&gridded, world, grid);
    check_transmitters(&gridded, notes, error);
    check_buildings(world, grid, notes);
    if (world->is_planar && world->has_ground)
        check_crests(world, grid, notes);
    check_sheets(&gridded, notes);
    gridded_free(&gridded);
    return !error->kind;
}
