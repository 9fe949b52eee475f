/*
 * Properties are looked up in the list of regions when a tile wakes, and never stored for the whole
 * grid. Only chunks that are slow or near a region's edge get coefficients.
 */
#include "src/solvers/lattice_scene/regions.h"

#include "base/numbers.h"
#include "kernels/absorber.h"

#include <limits.h>

int lattice_margin(const struct lattice_scene *scene)
{
    return scene->boundary == BOUNDARY_ABSORBING ? ABSORBER_CELLS : 0;
}

/* Maps an index outside the lattice to the one inside whose properties it has. */
static int fold(const struct lattice_scene *scene, int axis, int index)
{
    int size = scene->cells.to[axis];
    return scene->boundary == BOUNDARY_PERIODIC ? (index + size) % size
                                                : clamp_int(index, 0, size - 1);
}

struct cell_properties lattice_cell(const struct lattice_scene *scene, const int at[AXES])
{
    const int inside[AXES] = {fold(scene, X, at[X]), fold(scene, Y, at[Y]), fold(scene, Z, at[Z])};
    struct cell_properties cell = {1, 1, scene->coefficient};
    FOR_EACH (const struct region, region, &scene->regions) {
        if (!box_contains(&region->cells, inside))
            continue;
        cell.impedance = region->impedance > 0 ? region->impedance : cell.impedance;
        cell.permittivity = region->permittivity > 0 ? region->permittivity : cell.permittivity;
        cell.coefficient = region->coefficient >= 0 ? region->coefficient : cell.coefficient;
    }
    return cell;
}

/* Tells whether the region's boundary passes through the cells or the layer around them. */
static bool crosses_boundary(const struct lattice_scene *scene, const struct box *cells,
                             const struct box *region)
{
    const int margin = lattice_margin(scene);
    bool all_inside = true;
    for (int axis = 0; axis < AXES; axis++) {
        int inside = 0;
        for (int i = cells->from[axis] - 1; i <= cells->to[axis]; i++) {
            int index = fold(scene, axis, i - margin);
            inside += index >= region->from[axis] && index < region->to[axis];
        }
        if (inside == 0)
            return false;
        all_inside &= inside == box_length(cells, axis) + 2;
    }
    return !all_inside;
}

bool lattice_varies_near(const struct lattice_scene *scene, const struct box *cells)
{
    for (size_t i = 0; i < scene->regions.count; i++)
        if (crosses_boundary(scene, cells, &scene->regions.items[i].cells))
            return true;
    return false;
}

static struct cell_properties grid_cell(const struct lattice_scene *scene, const int at[AXES])
{
    const int margin = lattice_margin(scene);
    return lattice_cell(scene, (int[]){at[X] - margin, at[Y] - margin, at[Z] - margin});
}

/* An impedance that is the same all around cancels out of the step. */
static bool classify(const void *context, const struct box *cells, enum medium *medium)
{
    const struct lattice_scene *scene = ((const struct lattice_medium *)context)->scene;
    const bool varies =
        scene->regions.count > 0 &&
        (grid_cell(scene, cells->from).permittivity != 1 || lattice_varies_near(scene, cells));
    *medium = varies ? MEDIUM_LINKS : MEDIUM_UNIFORM;
    return true;
}

static bool describe(const void *context, const int at[AXES], enum medium medium,
                     float *coefficients)
{
    (void)medium;
    const struct lattice_scene *scene = ((const struct lattice_medium *)context)->scene;
    double around[SIDES];
    for (int side = 0; side < SIDES; side++) {
        int beside[AXES] = {at[X], at[Y], at[Z]};
        beside[side / 2] += side & 1 ? 1 : -1;
        around[side] = grid_cell(scene, beside).impedance;
    }
    struct cell_properties cell = grid_cell(scene, at);
    medium_set_links(coefficients, cell.impedance, around, cell.permittivity);
    return true;
}

/*
 * Nothing moves faster than one link per step, so a tile's distance in links from the sources
 * bounds its first step.
 */
static struct tile_lifetime lifetime(const void *context, const struct box *cells)
{
    const struct lattice_medium *medium = context;
    const struct lattice_scene *scene = medium->scene;
    const int periods = scene->boundary == BOUNDARY_PERIODIC;
    int links = 0;
    for (int axis = 0; axis < AXES; axis++) {
        int nearest = INT_MAX;
        for (int period = -periods; period <= periods; period++) {
            int shift = period * scene->cells.to[axis];
            int gap = max_int(cells->from[axis] + shift - medium->start.to[axis],
                              medium->start.from[axis] - cells->to[axis] - shift);
            nearest = min_int(nearest, max_int(gap, 0));
        }
        links += nearest;
    }
    bool unreached = scene->threshold.mode != THRESHOLD_OFF && links > scene->steps;
    return (struct tile_lifetime){unreached ? STEP_NEVER : links, STEP_NEVER};
}

struct wave_medium lattice_wave_medium(struct lattice_medium *medium)
{
    return (struct wave_medium){medium, lifetime, classify, describe, NULL};
}
