#include "src/radio/landscape.h"

#include "base/numbers.h"
#include "sync/tiles/model.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* A cell closer than this to a surface, in cells, counts as solid. */
static const double skin = 0.01;

/*
 * dV/dn = j k gamma V reflects by (sin psi - gamma) / (sin psi + gamma) at the grazing angle psi,
 * which is Fresnel's coefficient to first order in psi. The stretch multiplies vertical angles, and
 * so must multiply the gamma of level surfaces.
 */
static double complex admittance(const struct landscape *landscape, const struct material *material,
                                 int axis)
{
    const struct radio_scene *scene = landscape->world->scene;
    double complex permittivity = material_permittivity(material, scene->frequency_hz);
    double complex gamma = csqrt(permittivity - 1);
    bool field_along_surface = (scene->polarization == POLARIZATION_HORIZONTAL) == (axis == Z);
    if (!field_along_surface)
        gamma /= permittivity;
    double stretch = axis == Z ? landscape->grid->stretch : 1;
    return I * landscape->grid->grazing_wavenumber * gamma * stretch;
}

/* An end beyond the area goes on through the absorber. A box between two layers takes the nearer.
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

    struct solid_box box;
    for (int axis = 0; axis < AXES; axis++) {
        double origin_m = grid->origin_m[axis] + drop_m[axis];
        double from = (obstacle->from_m[axis] - origin_m) / grid->cell_m[axis];
        double to = (obstacle->to_m[axis] - origin_m) / grid->cell_m[axis];
        if (from > grid->inner.to[axis] || to < grid->inner.from[axis] - 1)
            return;
        if (ceil(from - skin) > to + skin)
            from = to = round((from + to) / 2);
        box.from[axis] = from < grid->inner.from[axis] ? -INFINITY : from;
        box.to[axis] = to > grid->inner.to[axis] - 1 ? INFINITY : to;
        box.admittance[axis] = admittance(landscape, &obstacle->spec->material, axis);
    }
    LIST_ADD(&landscape->boxes, box);
}

void landscape_init(struct landscape *landscape, const struct world *world, const struct grid *grid)
{
    *landscape = (struct landscape){.world = world, .grid = grid};
    const struct material sea = material_read(NULL, "sea", NULL);
    landscape->land = admittance(landscape, &world->scene->ground, Z);
    landscape->sea = admittance(landscape, &sea, Z);
    for (size_t i = 0; i < world->obstacles.count; i++)
        add_box(landscape, &world->obstacles.items[i]);
}

void landscape_focus(struct landscape *landscape, const struct box *own_cells)
{
    if (!landscape->world->has_ground)
        return;
    const int rim = EPOCH_STEPS; /* the width of the neighbouring ranks' tiles */
    const struct box cached = {{own_cells->from[X] - rim, own_cells->from[Y] - rim, 0},
                               {own_cells->to[X] + rim, own_cells->to[Y] + rim, 1}};
    float *ground = allocate((size_t)box_volume(&cached), sizeof *ground), *next = ground;
    for (int x = cached.from[X]; x < cached.to[X]; x++)
        for (int y = cached.from[Y]; y < cached.to[Y]; y++)
            *next++ = (float)landscape_ground(landscape, x, y);
    free(landscape->ground);
    landscape->ground = ground;
    landscape->cached = cached;
}

void landscape_free(struct landscape *landscape)
{
    free(landscape->ground);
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

static bool box_spans(const struct solid_box *box, int axis, int at)
{
    return at >= box->from[axis] - skin && at <= box->to[axis] + skin;
}

static const struct solid_box *box_at(const struct landscape *landscape, const int at[AXES])
{
    for (size_t i = 0; i < landscape->boxes.count; i++) {
        const struct solid_box *box = &landscape->boxes.items[i];
        if (box_spans(box, X, at[X]) && box_spans(box, Y, at[Y]) && box_spans(box, Z, at[Z]))
            return box;
    }
    return NULL;
}

static bool is_underground(const struct landscape *landscape, const int at[AXES])
{
    return at[Z] <= landscape_ground(landscape, at[X], at[Y]) + skin;
}

bool landscape_is_solid(const struct landscape *landscape, const int at[AXES])
{
    return is_underground(landscape, at) || box_at(landscape, at);
}

/* One over the length of (dz/dx, dz/dy, 1), which is the upward part of the ground's normal. */
static double uprightness(const struct landscape *landscape, int x, int y)
{
    double east = landscape_ground(landscape, x + 1, y) - landscape_ground(landscape, x - 1, y);
    double north = landscape_ground(landscape, x, y + 1) - landscape_ground(landscape, x, y - 1);
    return 1 / sqrt(1 + (east * east + north * north) / 4);
}

static struct footing ground_footing(const struct landscape *landscape, int x, int y)
{
    const struct grid *grid = landscape->grid;
    if (!landscape->world->has_ground)
        return (struct footing){-INFINITY, 0};
    double x_m = grid_metres(grid, X, clamp_int(x, grid->inner.from[X], grid->inner.to[X] - 1));
    double y_m = grid_metres(grid, Y, clamp_int(y, grid->inner.from[Y], grid->inner.to[Y] - 1));
    bool at_sea = landscape->world->survey.sea_share > 0 &&
                  relief_flags(&landscape->world->relief, x_m, y_m) & RELIEF_SEA;
    return (struct footing){landscape_ground(landscape, x, y),
                            (at_sea ? landscape->sea : landscape->land) *
                                uprightness(landscape, x, y)};
}

struct footing landscape_footing(const struct landscape *landscape, int x, int y, double z)
{
    struct footing footing = ground_footing(landscape, x, y);
    for (size_t i = 0; i < landscape->boxes.count; i++) {
        const struct solid_box *box = &landscape->boxes.items[i];
        if (box_spans(box, X, x) && box_spans(box, Y, y) && box->to[Z] <= z &&
            box->to[Z] > footing.z)
            footing = (struct footing){box->to[Z], box->admittance[Z]};
    }
    return footing;
}

/* The lowest and the highest ground under the cells, and under a `rim` around them. */
static void ground_range(const struct landscape *landscape, const struct box *cells, int rim,
                         double range[2])
{
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (int x = cells->from[X] - rim; x < cells->to[X] + rim; x++) {
        for (int y = cells->from[Y] - rim; y < cells->to[Y] + rim; y++) {
            double ground = landscape_ground(landscape, x, y);
            range[0] = ground < range[0] ? ground : range[0];
            range[1] = ground > range[1] ? ground : range[1];
        }
    }
}

bool landscape_buries(const struct landscape *landscape, const struct box *cells)
{
    double range[2];
    ground_range(landscape, cells, 0, range);
    return cells->to[Z] - 1 <= range[0] + skin;
}

bool landscape_classify(const struct landscape *landscape, const struct box *cells,
                        enum medium *medium)
{
    double range[2];
    ground_range(landscape, cells, 1, range);
    if (cells->to[Z] - 1 <= range[0] + skin)
        return false;
    bool touched = cells->from[Z] - 1 <= range[1] + skin;
    for (size_t i = 0; i < landscape->boxes.count; i++) {
        const struct solid_box *box = &landscape->boxes.items[i];
        bool near = true, inside = true;
        for (int axis = 0; axis < AXES; axis++) {
            near &= cells->to[axis] >= box->from[axis] - skin &&
                    cells->from[axis] - 1 <= box->to[axis] + skin;
            inside &= box_spans(box, axis, cells->from[axis]) &&
                      box_spans(box, axis, cells->to[axis] - 1);
        }
        if (inside)
            return false;
        touched |= near;
    }
    *medium = touched ? MEDIUM_SURFACE : MEDIUM_UNIFORM;
    return true;
}

/* Of the link from the air cell `at` to the solid cell `beyond`. */
static double complex cut_flux(const struct landscape *landscape, const int at[AXES],
                               const int beyond[AXES], int axis)
{
    const struct solid_box *box = box_at(landscape, beyond);
    if (box && !is_underground(landscape, beyond)) {
        double face = beyond[axis] > at[axis] ? box->from[axis] : box->to[axis];
        return medium_cut_flux(box->admittance[axis], fmin(fabs(face - at[axis]), 1));
    }
    /* Along a horizontal link, the normal's part is the vertical one times the slope. */
    struct footing below = ground_footing(landscape, at[X], at[Y]);
    double slope = axis == Z ? 1 : landscape_ground(landscape, beyond[X], beyond[Y]) - below.z;
    return medium_cut_flux(below.admittance * slope, fmin((at[Z] - below.z) / slope, 1));
}

bool landscape_describe(const struct landscape *landscape, const int at[AXES], float *coefficients)
{
    if (landscape_is_solid(landscape, at))
        return false;
    int cut_links = 0;
    double complex flux = 0;
    for (int side = 0; side < SIDES; side++) {
        int beyond[AXES] = {at[X], at[Y], at[Z]};
        beyond[side / 2] += side & 1 ? 1 : -1;
        if (landscape_is_solid(landscape, beyond)) {
            cut_links++;
            flux += cut_flux(landscape, at, beyond, side / 2);
        }
    }
    medium_set_surface(coefficients, cut_links, flux, landscape->grid->omega);
    return true;
}
