/*
 * Each probe belongs to the rank that owns its cell. Pixels on unknown terrain, and points in
 * solids or behind walls, get no probe and so no level.
 */
#include "src/solvers/lattice/run/receivers.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/interpolation.h"

#include <assert.h>

/* A probe has settled when it gained less than this share of its energy since the last check. */
static const double settled_share = 1e-3;

void receivers_place_map(probe_list *probes, const struct gridded_scene *gridded,
                         const struct box *own_cells)
{
    const struct grid *grid = gridded->grid;
    const struct world *world = gridded->world;
    const struct box *inner = &grid->inner;
    for (int x = max_int(own_cells->from[X], inner->from[X]);
         x < min_int(own_cells->to[X], inner->to[X]); x++) {
        for (int y = max_int(own_cells->from[Y], inner->from[Y]);
             y < min_int(own_cells->to[Y], inner->to[Y]); y++) {
            struct probe probe;
            if (!world_is_mapped(world,
                                 (double[]){grid_metres(grid, X, x), grid_metres(grid, Y, y)}) ||
                !interpolate_probe(gridded, x, y, world->scene->map_height_m, &probe) ||
                !box_contains(own_cells, probe.cell))
                continue;
            const size_t row = (size_t)(inner->to[Y] - 1 - y);
            probe.target =
                target_make(TARGET_PIXEL, row * box_length(inner, X) + x - inner->from[X]);
            LIST_ADD(probes, probe);
        }
    }
}

double receivers_corner(const struct world *world, const struct grid *grid,
                        const struct station *station, int corner, int column[2])
{
    assert(corner >= 0 && corner < RECEIVER_CORNERS);
    double at[AXES], weight = 1;
    grid_locate(grid, world, station->at_m, at);
    for (int axis = X; axis <= Y; axis++) {
        column[axis] = (int)floor(at[axis]) + (corner >> axis & 1);
        weight *= 1 - fabs(at[axis] - column[axis]);
    }
    return weight;
}

void receivers_place_sites(probe_list *probes, const struct gridded_scene *gridded,
                           const struct box *own_cells, const struct station *stations,
                           size_t count)
{
    for (size_t i = 0; i < count * RECEIVER_CORNERS; i++) {
        const struct station *station = &stations[i / RECEIVER_CORNERS];
        if (!station->in_area || station->is_enclosed)
            continue;
        int column[AXES] = {0, 0, own_cells->from[Z]};
        receivers_corner(gridded->world, gridded->grid, station, (int)(i % RECEIVER_CORNERS),
                         column);
        struct probe probe;
        if (box_contains(own_cells, column) &&
            interpolate_station_probe(gridded, station, column[X], column[Y], &probe) &&
            box_contains(own_cells, probe.cell)) {
            probe.target = target_make(TARGET_CORNER, i);
            LIST_ADD(probes, probe);
        }
    }
}

struct level receivers_interpolate(const struct world *world, const struct grid *grid,
                                   const struct station *station,
                                   const struct level corners[RECEIVER_CORNERS])
{
    double gain = 0, floor = 0, weights = 0;
    for (int corner = 0; corner < RECEIVER_CORNERS; corner++) {
        int column[2];
        if (corners[corner].floor == 0) /* it is in a solid, or behind a wall */
            continue;
        const double weight = receivers_corner(world, grid, station, corner, column) + 1e-9;
        gain += weight * corners[corner].gain;
        floor += weight * corners[corner].floor;
        weights += weight;
    }
    return weights > 0 ? (struct level){(float)(gain / weights), (float)(floor / weights)}
                       : (struct level){0};
}

struct convergence receivers_check_convergence(probe_list *probes, double floor_energy)
{
    struct convergence convergence = {0};
    FOR_EACH (struct probe, probe, probes) {
        double energy = probe->reading.energy;
        double gained = energy - probe->checked_energy;
        bool unsettled = gained > settled_share * energy && gained > 0.01 * floor_energy;
        probe->checked_energy = energy;
        if (target_kind_of(probe->target) == TARGET_CORNER) {
            convergence.unsettled_receivers += unsettled;
        } else {
            convergence.pixels++;
            convergence.unsettled_pixels += unsettled;
        }
    }
    return convergence;
}
