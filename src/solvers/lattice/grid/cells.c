/*
 * A box is classified from the extreme heights of what stands in and beside its columns. A cell's
 * coefficients come from its flux, a complex term that sums the losses of foliage and of the sponge
 * layer, the impedance of each solid neighbour, and the sheets on its links.
 */
#include "src/solvers/lattice/grid/cells.h"

#include "src/solvers/lattice/grid/walls.h"

#include <complex.h>

/* This is the sponge's loss at its top, as a multiple of the squared wavenumber. It rises as the
 * cube. */
static const double sponge_strength = 3;

/* These are the extreme heights over a rectangle of columns. */
struct heights {
    double lowest_ground, highest_ground;
    double lowest_solid, highest_solid;
    double canopy_top, sheet_top;
};

/* Unlike fmin() and fmax(), these two need no care for NaN, so they compile to one instruction. */
static double lower(double a, double b)
{
    return a < b ? a : b;
}

static double higher(double a, double b)
{
    return a > b ? a : b;
}

static struct heights heights_under(const struct gridded_scene *gridded, const struct box *cells,
                                    int margin, bool with_clutter)
{
    struct heights h = {INFINITY, -INFINITY, INFINITY, -INFINITY, -INFINITY, -INFINITY};
    const int margin_y = gridded->grid->is_planar ? 0 : margin;
    for (int x = cells->from[X] - margin; x < cells->to[X] + margin; x++) {
        for (int y = cells->from[Y] - margin_y; y < cells->to[Y] + margin_y; y++) {
            double solid = gridded_ground(gridded, x, y);
            h.lowest_ground = lower(h.lowest_ground, solid);
            h.highest_ground = higher(h.highest_ground, solid);
            if (with_clutter) {
                const struct column_clutter column = gridded_clutter(gridded, x, y);
                solid = higher(solid, column.roof);
                h.highest_solid = higher(h.highest_solid, column.raised_top);
                h.canopy_top = higher(h.canopy_top, column.canopy_top);
                h.sheet_top = higher(h.sheet_top, column.sheet_top);
            }
            h.lowest_solid = lower(h.lowest_solid, solid);
            h.highest_solid = higher(h.highest_solid, solid);
        }
    }
    return h;
}

/* Returns how deep a height is in the sponge layer, from 0 to 1. It is 0 without a ceiling. */
static double sponge_depth(const struct gridded_scene *gridded, double ground, int z)
{
    const double ceiling = gridded->world->scene->ceiling_m / gridded->grid->cell_m[Z];
    return ceiling > 0 ? fmin(fmax((z - ground - ceiling) / SPONGE_CELLS, 0), 1) : 0;
}

static bool has_no_air(const struct gridded_scene *gridded, const struct box *cells,
                       const struct heights *heights)
{
    return cells->to[Z] - 1 <= heights->lowest_solid + SURFACE_TOLERANCE ||
           sponge_depth(gridded, heights->highest_ground, cells->from[Z]) == 1;
}

bool cells_are_void(const struct gridded_scene *gridded, const struct box *cells)
{
    const struct heights heights = heights_under(gridded, cells, 0, false);
    return has_no_air(gridded, cells, &heights);
}

bool cells_classify(const struct gridded_scene *gridded, const struct box *cells,
                    enum medium *medium)
{
    const struct heights heights = heights_under(gridded, cells, 1, gridded->has_clutter);
    if (has_no_air(gridded, cells, &heights))
        return false;
    bool lossy = cells->from[Z] - 1 <=
                     higher(heights.highest_solid + SURFACE_TOLERANCE, heights.canopy_top) ||
                 sponge_depth(gridded, heights.lowest_ground, cells->to[Z] - 1) > 0;
    FOR_EACH (const struct solid_box, box, &gridded->boxes) {
        bool near = true, inside = true;
        for (int axis = 0; axis < AXES; axis++) {
            near &= cells->to[axis] >= box->from[axis] - SURFACE_TOLERANCE &&
                    cells->from[axis] - 1 <= box->to[axis] + SURFACE_TOLERANCE;
            inside &= solid_box_spans(box, axis, cells->from[axis]) &&
                      solid_box_spans(box, axis, cells->to[axis] - 1);
        }
        if (inside)
            return false;
        lossy |= near;
    }
    *medium = cells->from[Z] <= heights.sheet_top ? MEDIUM_SHEETS
              : lossy                             ? MEDIUM_SURFACE
                                                  : MEDIUM_UNIFORM;
    return true;
}

/*
 * Returns the flux of the link from the air cell `at` to the solid cell `beyond`. The link is cut
 * where it meets the surface, which places the surface to within a fraction of a cell. A building's
 * side is taken to be halfway.
 */
static double complex surface_flux(const struct gridded_scene *gridded, const int at[AXES],
                                   const int beyond[AXES], int axis)
{
    if (gridded_is_underground(gridded, beyond) &&
        (axis != Z ||
         gridded_clutter(gridded, at[X], at[Y]).roof <= gridded_ground(gridded, at[X], at[Y]))) {
        /* Along a horizontal link, the normal's part is the vertical one times the slope. */
        struct surface below = gridded_ground_surface(gridded, at[X], at[Y]);
        double slope = axis == Z ? 1 : gridded_ground(gridded, beyond[X], beyond[Y]) - below.z;
        return medium_cut_flux(below.admittance * slope, fmin((at[Z] - below.z) / slope, 1));
    }
    struct solid_box found;
    const struct solid_box *box = gridded_box_at(gridded, beyond, &found) ? &found : NULL;
    const struct column_clutter column = gridded_clutter(gridded, beyond[X], beyond[Y]);
    const struct admittances *admittances =
        &gridded->materials[box ? box->material : column.material];
    double distance = axis == Z ? at[Z] - column.roof : 0.5;
    if (box)
        distance = fabs((beyond[axis] > at[axis] ? box->from[axis] : box->to[axis]) - at[axis]);
    return medium_cut_flux(axis == Z ? admittances->horizontal : admittances->vertical,
                           fmin(distance, 1));
}

/* Returns whether a cell is bare air, with nothing but air beside it. Most cells of a chunk are. */
static bool is_open_air(const struct gridded_scene *gridded, const int at[AXES])
{
    if (gridded->has_clutter || gridded->boxes.count || gridded->world->scene->ceiling_m > 0)
        return false;
    const double beside = higher(higher(gridded_ground(gridded, at[X] - 1, at[Y]),
                                        gridded_ground(gridded, at[X] + 1, at[Y])),
                                 higher(gridded_ground(gridded, at[X], at[Y] - 1),
                                        gridded_ground(gridded, at[X], at[Y] + 1)));
    return at[Z] > beside + SURFACE_TOLERANCE &&
           at[Z] - 1 > gridded_ground(gridded, at[X], at[Y]) + SURFACE_TOLERANCE;
}

bool cells_describe(const struct gridded_scene *gridded, const int at[AXES], enum medium medium,
                    float *coefficients)
{
    const struct grid *grid = gridded->grid;
    if (gridded_is_underground(gridded, at))
        return false;
    if (medium == MEDIUM_SURFACE && is_open_air(gridded, at)) {
        medium_set_surface(coefficients, 0, 0, grid->omega);
        return true;
    }
    const double depth = sponge_depth(gridded, gridded_ground(gridded, at[X], at[Y]), at[Z]);
    if (depth == 1 || gridded_is_solid(gridded, at))
        return false;
    const struct column_clutter column = gridded_clutter(gridded, at[X], at[Y]);
    const double canopy_share =
        lower(at[Z] + 0.5, column.canopy_top) - higher(at[Z] - 0.5, column.canopy_base);
    const double sponge = sponge_strength * grid->grazing_wavenumber * grid->grazing_wavenumber *
                          depth * depth * depth;
    double complex flux = I * (column.canopy_loss * higher(canopy_share, 0) + sponge);

    int cut_links = 0;
    double conductances[SIDES] = {1, 1, 1, 1, 1, 1};
    for (int side = 0; side < SIDES; side++) {
        int beyond[AXES] = {at[X], at[Y], at[Z]};
        beyond[side / 2] += side & 1 ? 1 : -1;
        if (gridded_is_solid(gridded, beyond)) {
            cut_links++;
            conductances[side] = 0;
            flux += surface_flux(gridded, at, beyond, side / 2);
        } else if (at[Z] <= column.sheet_top) {
            const struct link_medium link = walls_on_link(gridded, at, side);
            conductances[side] = link.conductance;
            flux += link.flux;
        }
    }
    if (medium == MEDIUM_SHEETS)
        medium_set_sheets(coefficients, conductances, flux, grid->omega);
    else
        medium_set_surface(coefficients, cut_links, flux, grid->omega);
    return true;
}
