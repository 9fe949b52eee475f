#include "src/radio/grid/landscape.h"

#include "base/numbers.h"
#include "src/radio/grid/walls.h"

#include <complex.h>
#include <stdlib.h>

/* Of columns that are cached around a block: the width of the neighbouring ranks' tiles. */
enum { RIM = 4 };

/*
 * Crowns may be smaller than a cell, so foliage is looked for at this many points along each side.
 */
enum { CANOPY_SAMPLES = 3 };

static const struct stand bare = {-INFINITY, 0, -INFINITY, 0, -INFINITY, 0};

/*
 * dV/dn = j k gamma V reflects by (sin psi - gamma) / (sin psi + gamma) at the grazing angle psi,
 * which is Fresnel's coefficient to first order in psi. The stretch multiplies vertical angles, and
 * so must multiply the gamma of level surfaces.
 */
static double complex admittance(const struct landscape *landscape, const struct material *material,
                                 bool is_level)
{
    const struct radio_scene *scene = landscape->world->scene;
    double complex permittivity = material_permittivity(material, scene->frequency_hz);
    double complex gamma = csqrt(permittivity - 1);
    bool field_along_surface = (scene->polarization == POLARIZATION_HORIZONTAL) == is_level;
    if (!field_along_surface)
        gamma /= permittivity;
    double stretch = is_level ? landscape->grid->stretch : 1;
    return I * landscape->grid->grazing_wavenumber * gamma * stretch;
}

/*
 * An end beyond the area goes on through the absorber. A box between two layers takes the nearer.
 */
static void add_box(struct landscape *landscape, const struct obstacle *obstacle)
{
    const struct grid *grid = landscape->grid;
    const struct rectangle *area = &landscape->world->area;
    double middle_m[2];
    for (int axis = X; axis <= Y; axis++)
        middle_m[axis] = (fmax(obstacle->from_m[axis], area->from[axis]) +
                          fmin(obstacle->to_m[axis], area->to[axis])) /
                         2;
    const double drop_m[AXES] = {0, 0, world_drop_m(landscape->world, middle_m[X], middle_m[Y])};

    struct solid_box box = {.material = obstacle->material};
    for (int axis = 0; axis < AXES; axis++) {
        double origin_m = grid->origin_m[axis] + drop_m[axis];
        double from = (obstacle->from_m[axis] - origin_m) / grid->cell_m[axis];
        double to = (obstacle->to_m[axis] - origin_m) / grid->cell_m[axis];
        if (from > grid->inner.to[axis] || to < grid->inner.from[axis] - 1)
            return;
        if (ceil(from - LANDSCAPE_SKIN) > to + LANDSCAPE_SKIN)
            from = to = round((from + to) / 2);
        box.from[axis] = from < grid->inner.from[axis] ? -INFINITY : from;
        box.to[axis] = to > grid->inner.to[axis] - 1 ? INFINITY : to;
    }
    LIST_ADD(&landscape->boxes, box);
}

void landscape_init(struct landscape *landscape, const struct world *world, const struct grid *grid)
{
    const struct clutter *clutter = world->clutter;
    *landscape = (struct landscape){
        .world = world,
        .grid = grid,
        .materials = allocate(clutter->materials.count, sizeof *landscape->materials),
        .sheets = allocate(clutter->slabs.count, sizeof *landscape->sheets),
        .has_clutter = !clutter_is_empty(clutter)};
    landscape->land = admittance(landscape, &world->scene->ground, true);
    landscape->sea = admittance(landscape, material_named("sea"), true);
    for (size_t i = 0; i < clutter->materials.count; i++)
        landscape->materials[i] =
            (struct admittances){admittance(landscape, &clutter->materials.items[i], true),
                                 admittance(landscape, &clutter->materials.items[i], false)};
    for (size_t i = 0; i < clutter->slabs.count; i++)
        landscape->sheets[i] = sheet_fit(&clutter->slabs.items[i], world, grid);
    for (size_t i = 0; i < world->obstacles.count; i++)
        if (world->obstacles.items[i].is_solid)
            add_box(landscape, &world->obstacles.items[i]);
}

void landscape_focus(struct landscape *landscape, const struct box *own_cells)
{
    if (!landscape->world->has_ground && !landscape->has_clutter)
        return;
    const int rim_y = landscape->grid->is_planar ? 1 : RIM;
    const struct box cached = {{own_cells->from[X] - RIM, own_cells->from[Y] - rim_y, 0},
                               {own_cells->to[X] + RIM, own_cells->to[Y] + rim_y, 1}};
    const size_t columns = (size_t)box_volume(&cached);
    float *ground = allocate(columns, sizeof *ground);
    struct stand *stands = allocate(landscape->has_clutter ? columns : 0, sizeof *stands);
    size_t next = 0;
    for (int x = cached.from[X]; x < cached.to[X]; x++) {
        for (int y = cached.from[Y]; y < cached.to[Y]; y++, next++) {
            ground[next] = (float)landscape_ground(landscape, x, y);
            if (landscape->has_clutter)
                stands[next] = landscape_stand(landscape, x, y);
        }
    }
    free(landscape->ground);
    free(landscape->stands);
    landscape->ground = ground;
    landscape->stands = stands;
    landscape->cached = cached;
}

void landscape_free(struct landscape *landscape)
{
    free(landscape->materials);
    free(landscape->sheets);
    free(landscape->ground);
    free(landscape->stands);
    free(landscape->boxes.items);
}

double landscape_ground(const struct landscape *landscape, int x, int y)
{
    const int column[AXES] = {x, y, 0};
    if (box_contains(&landscape->cached, column))
        return landscape->ground[box_index(&landscape->cached, column)];
    if (!landscape->world->has_ground)
        return -INFINITY;
    return (float)grid_ground(landscape->grid, landscape->world, x, y);
}

/*
 * A loss of a nepers a cell is a flux of 2 j k a. At small angles that holds under any stretch, as
 * long as the loss is the true one for each horizontal metre.
 */
static void find_canopy(const struct landscape *landscape, int x, int y, const double middle_m[2],
                        struct stand *stand)
{
    const struct grid *grid = landscape->grid;
    const int across = grid->is_planar ? 1 : CANOPY_SAMPLES;
    const double step_m = grid->cell_m[X] / CANOPY_SAMPLES,
                 first_m = -step_m * (CANOPY_SAMPLES - 1) / 2;
    struct canopy sum = {0};
    for (int i = 0; i < CANOPY_SAMPLES; i++) {
        for (int j = 0; j < across; j++) {
            double point_m[2];
            world_frame_point(landscape->world, middle_m[X] + first_m + i * step_m,
                              middle_m[Y] + first_m + j * step_m, point_m);
            const struct canopy here = clutter_canopy_at(landscape->world->clutter, point_m);
            sum.base_m += here.loss_db_m * here.base_m;
            sum.top_m += here.loss_db_m * here.top_m;
            sum.loss_db_m += here.loss_db_m;
        }
    }
    if (sum.loss_db_m == 0)
        return;
    const double ground = landscape->world->has_ground ? landscape_ground(landscape, x, y)
                                                       : -grid->origin_m[Z] / grid->cell_m[Z];
    const double nepers = sum.loss_db_m / (CANOPY_SAMPLES * across) * grid->cell_m[X] * M_LN10 / 20;
    stand->canopy_base = (float)(ground + sum.base_m / sum.loss_db_m / grid->cell_m[Z]);
    if (sum.base_m == 0 && landscape->world->has_ground)

        /* The lowest cell stands for all the air down to the ground. */
        stand->canopy_base = -INFINITY;
    stand->canopy_top = (float)(ground + sum.top_m / sum.loss_db_m / grid->cell_m[Z]);
    stand->canopy_drag = (float)(2 * grid->grazing_wavenumber * nepers);
}

struct stand landscape_stand(const struct landscape *landscape, int x, int y)
{
    const int column[AXES] = {x, y, 0};
    if (!landscape->has_clutter)
        return bare;
    if (box_contains(&landscape->cached, column))
        return landscape->stands[box_index(&landscape->cached, column)];

    const struct grid *grid = landscape->grid;
    struct stand stand = bare;
    double point_m[AXES], at[AXES];
    grid_column_m(grid, x, y, point_m);
    const struct shape *building = clutter_building_at(landscape->world->clutter, point_m);
    if (building) {
        point_m[Z] = building->traits.top_m;
        grid_locate(grid, landscape->world, point_m, at);
        stand.roof = at[Z] > grid->inner.to[Z] - 1 ? INFINITY : (float)at[Z];
        stand.material = building->traits.kind;
    }
    if (landscape->world->clutter->canopy_top_m > 0)
        find_canopy(landscape, x, y, point_m, &stand);
    stand.sheet_top = (float)walls_top(landscape, x, y);
    return stand;
}

const struct solid_box *landscape_box_at(const struct landscape *landscape, const int at[AXES])
{
    for (size_t i = 0; i < landscape->boxes.count; i++) {
        const struct solid_box *box = &landscape->boxes.items[i];
        if (solid_box_spans(box, X, at[X]) && solid_box_spans(box, Y, at[Y]) &&
            solid_box_spans(box, Z, at[Z]))
            return box;
    }
    return NULL;
}

bool landscape_is_underground(const struct landscape *landscape, const int at[AXES])
{
    return at[Z] <= landscape_ground(landscape, at[X], at[Y]) + LANDSCAPE_SKIN;
}

bool landscape_is_solid(const struct landscape *landscape, const int at[AXES])
{
    return landscape_is_underground(landscape, at) ||
           (landscape->has_clutter &&
            at[Z] <= landscape_stand(landscape, at[X], at[Y]).roof + LANDSCAPE_SKIN) ||
           landscape_box_at(landscape, at);
}

/* One over the length of (dz/dx, dz/dy, 1), which is the upward part of the ground's normal. */
static double uprightness(const struct landscape *landscape, int x, int y)
{
    double east = landscape_ground(landscape, x + 1, y) - landscape_ground(landscape, x - 1, y);
    double north = landscape_ground(landscape, x, y + 1) - landscape_ground(landscape, x, y - 1);
    return 1 / sqrt(1 + (east * east + north * north) / 4);
}

struct footing landscape_ground_footing(const struct landscape *landscape, int x, int y)
{
    const struct world *world = landscape->world;
    if (!world->has_ground)
        return (struct footing){-INFINITY, 0};
    double column_m[2], point_m[2];
    grid_column_m(landscape->grid, x, y, column_m);
    world_frame_point(world, column_m[X], column_m[Y], point_m);
    const struct cover_class *class = cover_at(&world->clutter->cover, point_m);
    double complex level = landscape->land;
    if (class && class->has_ground)
        level = admittance(landscape, &class->ground, true);
    else if (world->survey.sea_share > 0 &&
             relief_flags(&world->relief, column_m[X], column_m[Y]) & RELIEF_SEA)
        level = landscape->sea;
    return (struct footing){landscape_ground(landscape, x, y),
                            level * uprightness(landscape, x, y)};
}

struct footing landscape_footing(const struct landscape *landscape, int x, int y, double z)
{
    struct footing footing = landscape_ground_footing(landscape, x, y);
    const struct stand stand = landscape_stand(landscape, x, y);
    if (stand.roof <= z && stand.roof > footing.z)
        footing = (struct footing){stand.roof, landscape->materials[stand.material].level};
    for (size_t i = 0; i < landscape->boxes.count; i++) {
        const struct solid_box *box = &landscape->boxes.items[i];
        if (solid_box_spans(box, X, x) && solid_box_spans(box, Y, y) && box->to[Z] <= z &&
            box->to[Z] > footing.z)
            footing = (struct footing){box->to[Z], landscape->materials[box->material].level};
    }
    return footing;
}
