#include "src/radio/grid/cells.h"

#include "src/radio/grid/walls.h"

#include <complex.h>

/* The sponge's loss at its top, as a multiple of the squared wavenumber. It rises as the cube. */
static const double sponge_strength = 3;

/* Over a rectangle of columns. */
struct heights {
    double lowest_ground, highest_ground;
    double lowest_solid, highest_solid;
    double canopy_top, sheet_top;
};

static double lower(double a, double b)
{
    return a < b ? a : b;
}

static double higher(double a, double b)
{
    return a > b ? a : b;
}

static struct heights heights_under(const struct landscape *landscape, const struct box *cells,
                                    int rim, bool with_clutter)
{
    struct heights h = {INFINITY, -INFINITY, INFINITY, -INFINITY, -INFINITY, -INFINITY};
    const int rim_y = landscape->grid->is_planar ? 0 : rim;
    for (int x = cells->from[X] - rim; x < cells->to[X] + rim; x++) {
        for (int y = cells->from[Y] - rim_y; y < cells->to[Y] + rim_y; y++) {
            double solid = landscape_ground(landscape, x, y);
            h.lowest_ground = lower(h.lowest_ground, solid);
            h.highest_ground = higher(h.highest_ground, solid);
            if (with_clutter) {
                const struct stand stand = landscape_stand(landscape, x, y);
                solid = higher(solid, stand.roof);
                h.canopy_top = higher(h.canopy_top, stand.canopy_top);
                h.sheet_top = higher(h.sheet_top, stand.sheet_top);
            }
            h.lowest_solid = lower(h.lowest_solid, solid);
            h.highest_solid = higher(h.highest_solid, solid);
        }
    }
    return h;
}

/* How far a height is into the sponge, from 0 to 1. Always 0 without a ceiling. */
static double sponge_depth(const struct landscape *landscape, double ground, int z)
{
    const double ceiling = landscape->world->scene->ceiling_m / landscape->grid->cell_m[Z];
    return ceiling > 0 ? fmin(fmax((z - ground - ceiling) / SPONGE_CELLS, 0), 1) : 0;
}

static bool has_no_air(const struct landscape *landscape, const struct box *cells,
                       const struct heights *heights)
{
    return cells->to[Z] - 1 <= heights->lowest_solid + LANDSCAPE_SKIN ||
           sponge_depth(landscape, heights->highest_ground, cells->from[Z]) == 1;
}

bool cells_are_void(const struct landscape *landscape, const struct box *cells)
{
    const struct heights heights = heights_under(landscape, cells, 0, false);
    return has_no_air(landscape, cells, &heights);
}

bool cells_classify(const struct landscape *landscape, const struct box *cells, enum medium *medium)
{
    const struct heights heights = heights_under(landscape, cells, 1, landscape->has_clutter);
    if (has_no_air(landscape, cells, &heights))
        return false;
    bool lossy =
        cells->from[Z] - 1 <= higher(heights.highest_solid + LANDSCAPE_SKIN, heights.canopy_top) ||
        sponge_depth(landscape, heights.lowest_ground, cells->to[Z] - 1) > 0;
    for (size_t i = 0; i < landscape->boxes.count; i++) {
        const struct solid_box *box = &landscape->boxes.items[i];
        bool near = true, inside = true;
        for (int axis = 0; axis < AXES; axis++) {
            near &= cells->to[axis] >= box->from[axis] - LANDSCAPE_SKIN &&
                    cells->from[axis] - 1 <= box->to[axis] + LANDSCAPE_SKIN;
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
 * Of the link from the air cell `at` to the solid cell `beyond`. It is cut where it meets the
 * surface, which places that within a cell. A building's side is taken as halfway.
 */
static double complex cut_flux(const struct landscape *landscape, const int at[AXES],
                               const int beyond[AXES], int axis)
{
    if (landscape_is_underground(landscape, beyond) &&
        (axis != Z || landscape_stand(landscape, at[X], at[Y]).roof <=
                          landscape_ground(landscape, at[X], at[Y]))) {
        /* Along a horizontal link, the normal's part is the vertical one times the slope. */
        struct footing below = landscape_ground_footing(landscape, at[X], at[Y]);
        double slope = axis == Z ? 1 : landscape_ground(landscape, beyond[X], beyond[Y]) - below.z;
        return medium_cut_flux(below.admittance * slope, fmin((at[Z] - below.z) / slope, 1));
    }
    const struct solid_box *box = landscape_box_at(landscape, beyond);
    const struct stand stand = landscape_stand(landscape, beyond[X], beyond[Y]);
    const struct admittances *faces = &landscape->materials[box ? box->material : stand.material];
    double distance = axis == Z ? at[Z] - stand.roof : 0.5;
    if (box)
        distance = fabs((beyond[axis] > at[axis] ? box->from[axis] : box->to[axis]) - at[axis]);
    return medium_cut_flux(axis == Z ? faces->level : faces->upright, fmin(distance, 1));
}

bool cells_describe(const struct landscape *landscape, const int at[AXES], enum medium medium,
                    float *coefficients)
{
    const struct grid *grid = landscape->grid;
    const double depth = sponge_depth(landscape, landscape_ground(landscape, at[X], at[Y]), at[Z]);
    if (depth == 1 || landscape_is_solid(landscape, at))
        return false;
    const struct stand stand = landscape_stand(landscape, at[X], at[Y]);
    const double leafy =
        lower(at[Z] + 0.5, stand.canopy_top) - higher(at[Z] - 0.5, stand.canopy_base);
    const double sponge = sponge_strength * grid->grazing_wavenumber * grid->grazing_wavenumber *
                          depth * depth * depth;
    double complex flux = I * (stand.canopy_drag * higher(leafy, 0) + sponge);

    int cut_links = 0;
    double conductances[SIDES] = {1, 1, 1, 1, 1, 1};
    for (int side = 0; side < SIDES; side++) {
        int beyond[AXES] = {at[X], at[Y], at[Z]};
        beyond[side / 2] += side & 1 ? 1 : -1;
        if (landscape_is_solid(landscape, beyond)) {
            cut_links++;
            conductances[side] = 0;
            flux += cut_flux(landscape, at, beyond, side / 2);
        } else if (at[Z] <= stand.sheet_top) {
            const struct link_medium link = walls_on_link(landscape, at, side);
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
