/*
 * Admittances and sheets are computed once for each material. Columns are sampled from the DEM and
 * the clutter on demand, and rounded to floats whether they are cached or not, so that results do
 * not depend on how the grid is split among ranks.
 */
#include "src/solvers/lattice/grid/gridded_scene.h"

#include "src/solvers/lattice/grid/walls.h"

#include <complex.h>
#include <stdlib.h>

/*
 * This many columns are cached around a block, which is the width of the neighbouring ranks' tiles.
 */
enum { CACHE_MARGIN = 4 };

/* Tree crowns may be smaller than a cell, so foliage is sampled this often along each side. */
enum { CANOPY_SAMPLES = 3 };

static const struct column_clutter no_clutter = {-INFINITY, -INFINITY, 0, -INFINITY,
                                                 0,         -INFINITY, 0};

/*
 * dV/dn = j k gamma V reflects by (sin psi - gamma) / (sin psi + gamma) at the grazing angle psi,
 * which is Fresnel's coefficient to first order in psi. The stretch multiplies vertical angles, and
 * so must multiply the gamma of level surfaces.
 */
static double complex admittance(const struct gridded_scene *gridded,
                                 const struct material *material, bool is_horizontal)
{
    const struct radio_scene *scene = gridded->world->scene;
    double complex permittivity = material_permittivity(material, scene->frequency_hz);
    double complex gamma = csqrt(permittivity - 1);
    bool field_along_surface = (scene->polarization == POLARIZATION_HORIZONTAL) == is_horizontal;
    if (!field_along_surface)
        gamma /= permittivity;
    double stretch = is_horizontal ? gridded->grid->stretch : 1;
    return I * gridded->grid->grazing_wavenumber * gamma * stretch;
}

/*
 * Sets a box's ends along an axis, and tells whether it is on the grid. An end beyond the area
 * continues through the absorber, and a box that falls between two layers of cells is moved to the
 * nearer one.
 */
static bool place_box(struct solid_box *box, const struct grid *grid, int axis, double from,
                      double to)
{
    if (from > grid->inner.to[axis] || to < grid->inner.from[axis] - 1)
        return false;
    if (ceil(from - SURFACE_TOLERANCE) > to + SURFACE_TOLERANCE)
        from = to = round((from + to) / 2);
    box->from[axis] = from < grid->inner.from[axis] ? -INFINITY : from;
    box->to[axis] = to > grid->inner.to[axis] - 1 ? INFINITY : to;
    return true;
}

static void add_box(struct gridded_scene *gridded, const struct obstacle *obstacle)
{
    const struct grid *grid = gridded->grid;
    const struct rectangle *area = &gridded->world->area;
    double middle_m[2];
    for (int axis = X; axis <= Y; axis++)
        middle_m[axis] = (fmax(obstacle->from_m[axis], area->from[axis]) +
                          fmin(obstacle->to_m[axis], area->to[axis])) /
                         2;
    const double drop_m[AXES] = {0, 0,
                                 world_curvature_drop_m(gridded->world, middle_m[X], middle_m[Y])};

    struct solid_box box = {.material = obstacle->material};
    for (int axis = 0; axis < AXES; axis++) {
        double origin_m = grid->origin_m[axis] + drop_m[axis];
        double from = (obstacle->from_m[axis] - origin_m) / grid->cell_m[axis];
        double to = (obstacle->to_m[axis] - origin_m) / grid->cell_m[axis];
        if (!place_box(&box, grid, axis, from, to))
            return;
    }
    LIST_ADD(&gridded->boxes, box);
}

void gridded_init(struct gridded_scene *gridded, const struct world *world, const struct grid *grid)
{
    const struct clutter *clutter = world->clutter;
    *gridded = (struct gridded_scene){
        .world = world,
        .grid = grid,
        .materials = allocate(clutter->materials.count, sizeof *gridded->materials),
        .sheets = allocate(clutter->slabs.count, sizeof *gridded->sheets),
        .has_clutter = !clutter_is_empty(clutter)};
    gridded->land = admittance(gridded, &world->scene->ground, true);
    gridded->sea = admittance(gridded, material_named("sea"), true);
    for (size_t i = 0; i < clutter->materials.count; i++)
        gridded->materials[i] =
            (struct admittances){admittance(gridded, &clutter->materials.items[i], true),
                                 admittance(gridded, &clutter->materials.items[i], false)};
    for (size_t i = 0; i < clutter->slabs.count; i++)
        gridded->sheets[i] = sheet_fit(&clutter->slabs.items[i], world, grid);
    for (size_t i = 0; i < world->obstacles.count; i++)
        if (world->obstacles.items[i].is_solid)
            add_box(gridded, &world->obstacles.items[i]);
}

void gridded_cache_block(struct gridded_scene *gridded, const struct box *own_cells)
{
    if (!gridded->world->has_ground && !gridded->has_clutter)
        return;
    const int margin_y = gridded->grid->is_planar ? 1 : CACHE_MARGIN;
    const struct box cached = {
        {own_cells->from[X] - CACHE_MARGIN, own_cells->from[Y] - margin_y, 0},
        {own_cells->to[X] + CACHE_MARGIN, own_cells->to[Y] + margin_y, 1}};
    const size_t columns = (size_t)box_volume(&cached);
    float *ground = allocate(columns, sizeof *ground);
    struct column_clutter *column_clutter =
        allocate(gridded->has_clutter ? columns : 0, sizeof *column_clutter);
#pragma omp parallel for schedule(static) if (!gridded->grid->is_planar)
    for (int x = cached.from[X]; x < cached.to[X]; x++) {
        size_t next = (size_t)(x - cached.from[X]) * (size_t)box_length(&cached, Y);
        for (int y = cached.from[Y]; y < cached.to[Y]; y++, next++) {
            ground[next] = (float)gridded_ground(gridded, x, y);
            if (gridded->has_clutter)
                column_clutter[next] = gridded_clutter(gridded, x, y);
        }
    }
    free(gridded->ground);
    free(gridded->column_clutter);
    gridded->ground = ground;
    gridded->column_clutter = column_clutter;
    gridded->cached = cached;
}

void gridded_free(struct gridded_scene *gridded)
{
    free(gridded->materials);
    free(gridded->sheets);
    free(gridded->ground);
    free(gridded->column_clutter);
    free(gridded->boxes.items);
}

/*
 * A loss of a nepers a cell is a flux of 2 j k a. At small angles that holds under any stretch, as
 * long as the loss is the true one for each horizontal metre.
 */
static void find_canopy(const struct gridded_scene *gridded, int x, int y, const double middle_m[2],
                        struct column_clutter *column)
{
    const struct grid *grid = gridded->grid;
    const int across = grid->is_planar ? 1 : CANOPY_SAMPLES;
    const double step_m = grid->cell_m[X] / CANOPY_SAMPLES,
                 first_m = -step_m * (CANOPY_SAMPLES - 1) / 2;
    struct canopy sum = {0};
    for (int i = 0; i < CANOPY_SAMPLES; i++) {
        for (int j = 0; j < across; j++) {
            double point_m[2];
            world_frame_point(gridded->world, middle_m[X] + first_m + i * step_m,
                              middle_m[Y] + first_m + j * step_m, point_m);
            const struct canopy here = clutter_canopy_at(gridded->world->clutter, point_m);
            sum.base_m += here.loss_db_m * here.base_m;
            sum.top_m += here.loss_db_m * here.top_m;
            sum.loss_db_m += here.loss_db_m;
        }
    }
    if (sum.loss_db_m == 0)
        return;
    const double ground = gridded->world->has_ground ? gridded_ground(gridded, x, y)
                                                     : -grid->origin_m[Z] / grid->cell_m[Z];
    const double nepers = sum.loss_db_m / (CANOPY_SAMPLES * across) * grid->cell_m[X] * M_LN10 / 20;
    column->canopy_base = (float)(ground + sum.base_m / sum.loss_db_m / grid->cell_m[Z]);
    /* The lowest cell stands for all the air down to the ground. */
    if (sum.base_m == 0 && gridded->world->has_ground)
        column->canopy_base = -INFINITY;
    column->canopy_top = (float)(ground + sum.top_m / sum.loss_db_m / grid->cell_m[Z]);
    column->canopy_loss = (float)(2 * grid->grazing_wavenumber * nepers);
}

/* Gives the raised buildings over a column, and returns how many there are. */
static int raised_boxes(const struct gridded_scene *gridded, int x, int y,
                        struct solid_box boxes[MAX_RAISED_SPANS])
{
    if (!gridded->world->clutter->has_raised)
        return 0;
    double point_m[AXES], base[AXES], top[AXES];
    grid_column_m(gridded->grid, x, y, point_m);
    const struct building_stack stack = stack_at(&gridded->world->clutter->buildings, point_m);
    int count = 0;
    for (const struct raised_span *span = stack.raised; span < stack.raised + stack.raised_count;
         span++) {
        point_m[Z] = span->base_m;
        grid_locate(gridded->grid, gridded->world, point_m, base);
        point_m[Z] = span->top_m;
        grid_locate(gridded->grid, gridded->world, point_m, top);
        boxes[count] = (struct solid_box){
            {x - 0.5, y - 0.5}, {x + 0.5, y + 0.5}, span->building->properties.kind};
        count += place_box(&boxes[count], gridded->grid, Z, base[Z], top[Z]);
    }
    return count;
}

struct column_clutter gridded_clutter(const struct gridded_scene *gridded, int x, int y)
{
    const int position[AXES] = {x, y, 0};
    if (!gridded->has_clutter)
        return no_clutter;
    if (box_contains(&gridded->cached, position))
        return gridded->column_clutter[box_index(&gridded->cached, position)];

    const struct grid *grid = gridded->grid;
    struct column_clutter column = no_clutter;
    double point_m[AXES], at[AXES];
    grid_column_m(grid, x, y, point_m);
    const struct shape *building = clutter_building_at(gridded->world->clutter, point_m);
    if (building) {
        point_m[Z] = building->properties.top_m;
        grid_locate(grid, gridded->world, point_m, at);
        column.roof = at[Z] > grid->inner.to[Z] - 1 ? INFINITY : (float)at[Z];
        column.material = building->properties.kind;
    }
    struct solid_box raised[MAX_RAISED_SPANS];
    for (int i = raised_boxes(gridded, x, y, raised); i-- > 0;)
        column.raised_top = fmaxf(column.raised_top, (float)(raised[i].to[Z] + SURFACE_TOLERANCE));
    if (gridded->world->clutter->canopy_top_m > 0)
        find_canopy(gridded, x, y, point_m, &column);
    column.sheet_top = (float)walls_top(gridded, x, y);
    return column;
}

static bool find_box(const struct solid_box *boxes, size_t count, const int at[AXES],
                     struct solid_box *found)
{
    for (size_t i = 0; i < count; i++) {
        if (solid_box_spans(&boxes[i], X, at[X]) && solid_box_spans(&boxes[i], Y, at[Y]) &&
            solid_box_spans(&boxes[i], Z, at[Z])) {
            *found = boxes[i];
            return true;
        }
    }
    return false;
}

bool gridded_box_at(const struct gridded_scene *gridded, const int at[AXES],
                    struct solid_box *found)
{
    if (find_box(gridded->boxes.items, gridded->boxes.count, at, found))
        return true;
    if (!gridded->world->clutter->has_raised ||
        (float)at[Z] > gridded_clutter(gridded, at[X], at[Y]).raised_top)
        return false;
    struct solid_box raised[MAX_RAISED_SPANS];
    return find_box(raised, (size_t)raised_boxes(gridded, at[X], at[Y], raised), at, found);
}

bool gridded_is_solid(const struct gridded_scene *gridded, const int at[AXES])
{
    struct solid_box box;
    return gridded_is_underground(gridded, at) ||
           (gridded->has_clutter &&
            at[Z] <= gridded_clutter(gridded, at[X], at[Y]).roof + SURFACE_TOLERANCE) ||
           gridded_box_at(gridded, at, &box);
}

/* Returns the vertical component of the ground's unit normal, 1 / |(dz/dx, dz/dy, 1)|. */
static double ground_normal_z(const struct gridded_scene *gridded, int x, int y)
{
    double east = gridded_ground(gridded, x + 1, y) - gridded_ground(gridded, x - 1, y);
    double north = gridded_ground(gridded, x, y + 1) - gridded_ground(gridded, x, y - 1);
    return 1 / sqrt(1 + (east * east + north * north) / 4);
}

struct surface gridded_ground_surface(const struct gridded_scene *gridded, int x, int y)
{
    const struct world *world = gridded->world;
    if (!world->has_ground)
        return (struct surface){-INFINITY, 0};
    double column_m[2], point_m[2];
    grid_column_m(gridded->grid, x, y, column_m);
    world_frame_point(world, column_m[X], column_m[Y], point_m);
    const struct cover_class *class = cover_at(&world->clutter->cover, point_m);
    double complex horizontal = gridded->land;
    if (class && class->has_ground)
        horizontal = admittance(gridded, &class->ground, true);
    else if (world->statistics.sea_share > 0 &&
             dem_flags(&world->dem, column_m[X], column_m[Y]) & DEM_SEA)
        horizontal = gridded->sea;
    return (struct surface){gridded_ground(gridded, x, y),
                            horizontal * ground_normal_z(gridded, x, y)};
}

/* Lifts a surface to the highest top of a box over its column that is not above z. */
static void lift_surface(struct surface *surface, const struct gridded_scene *gridded,
                         const struct solid_box *boxes, size_t count, const double at[AXES])
{
    for (size_t i = 0; i < count; i++) {
        const struct solid_box *box = &boxes[i];
        if (solid_box_spans(box, X, (int)at[X]) && solid_box_spans(box, Y, (int)at[Y]) &&
            box->to[Z] <= at[Z] && box->to[Z] > surface->z)
            *surface = (struct surface){box->to[Z], gridded->materials[box->material].horizontal};
    }
}

struct surface gridded_surface(const struct gridded_scene *gridded, int x, int y, double z)
{
    struct surface surface = gridded_ground_surface(gridded, x, y);
    const struct column_clutter column = gridded_clutter(gridded, x, y);
    if (column.roof <= z && column.roof > surface.z)
        surface = (struct surface){column.roof, gridded->materials[column.material].horizontal};
    const double at[AXES] = {x, y, z};
    struct solid_box raised[MAX_RAISED_SPANS];
    lift_surface(&surface, gridded, gridded->boxes.items, gridded->boxes.count, at);
    lift_surface(&surface, gridded, raised, (size_t)raised_boxes(gridded, x, y, raised), at);
    return surface;
}
