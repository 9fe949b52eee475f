/*
 * Each probe belongs to the rank that owns its cell. Pixels on unknown terrain, and points in
 * solids or behind walls, get no probe and so no level.
 */
#include "src/solvers/lattice/run/receivers.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/interpolation.h"

#include <stdlib.h>

/* A probe has settled when it gained less than this share of its energy since the last check. */
static const double settled_share = 1e-3;

/* On a coarse grid, a column just outside the map is still needed by the pixels beside it. */
static bool is_mapped(const struct world *world, const struct grid *grid, int x, int y)
{
    static const int offsets[][2] = {{0, 0}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
    for (size_t i = 0; i < (grid->is_coarse ? COUNT_OF(offsets) : 1); i++)
        if (world_is_mapped(world, (double[]){grid_metres(grid, X, x + offsets[i][X]),
                                              grid_metres(grid, Y, y + offsets[i][Y])}))
            return true;
    return false;
}

void receivers_place_map(probe_list *probes, const struct scattered_pulse *pulse,
                         const struct box *own_cells)
{
    const struct gridded_scene *gridded = pulse->gridded;
    const struct grid *grid = gridded->grid;
    const struct world *world = gridded->world;
    const struct box *inner = &grid->inner;
    const int first_x = max_int(own_cells->from[X], inner->from[X]);
    const int end_x = min_int(own_cells->to[X], inner->to[X]);
#pragma omp parallel for schedule(dynamic, 8) if (!grid->is_planar)
    for (int x = first_x; x < end_x; x++) {
        probe_list line = {0};
        for (int y = max_int(own_cells->from[Y], inner->from[Y]);
             y < min_int(own_cells->to[Y], inner->to[Y]); y++) {
            const struct station pixel = {
                .at_m = {grid_metres(grid, X, x), grid_metres(grid, Y, y)},
                .height_m = world->scene->map_height_m};
            struct probe probe;
            if (!is_mapped(world, grid, x, y) ||
                !interpolate_probe(gridded, x, y, pixel.height_m, &probe))
                continue;
            const size_t row = (size_t)(inner->to[Y] - 1 - y);
            probe.target =
                target_make(TARGET_PIXEL, row * box_length(inner, X) + x - inner->from[X]);
            scattered_place_probes(&line, pulse, own_cells, (int[]){x, y}, &pixel, &probe);
        }
#pragma omp critical(map_probes)
        FOR_EACH (const struct probe, probe, &line)
            LIST_ADD(probes, *probe);
        free(line.items);
    }
}

static int corners_across(const struct grid *grid)
{
    return grid->is_coarse ? 4 : 2;
}

int receivers_corner_count(const struct grid *grid)
{
    return corners_across(grid) * corners_across(grid);
}

/*
 * The weights are linear, or on a coarse grid those of a cubic B-spline. That also smooths the
 * ripple which the steps of the gridded ground leave in neighbouring columns.
 */
static double corner_weight(const struct grid *grid, double distance)
{
    if (!grid->is_coarse)
        return 1 - distance;
    const double far = 2 - distance, near = distance < 1 ? 1 - distance : 0;
    return (far * far * far - 4 * near * near * near) * (1.0 / 6);
}

struct corners receivers_corners(const struct grid *grid, const double point_m[2])
{
    const int across = corners_across(grid);
    int first[2];
    double shares[2][4];
    for (int axis = X; axis <= Y; axis++) {
        const double at = (point_m[axis] - grid->origin_m[axis]) / grid->cell_m[axis];
        first[axis] = (int)floor(at) + 1 - across / 2;
        for (int i = 0; i < across; i++)
            shares[axis][i] = corner_weight(grid, fabs(at - (first[axis] + i)));
    }
    struct corners corners;
    corners.count = 0;
    for (int j = 0; j < across; j++) {
        for (int i = 0; i < across; i++, corners.count++) {
            corners.columns[corners.count][X] = first[X] + i;
            corners.columns[corners.count][Y] = first[Y] + j;
            corners.weights[corners.count] = shares[X][i] * shares[Y][j];
        }
    }
    return corners;
}

void receivers_place_sites(probe_list *probes, const struct scattered_pulse *pulse,
                           const struct box *own_cells, const struct station *stations,
                           size_t count)
{
    const struct gridded_scene *gridded = pulse->gridded;
    for (size_t i = 0; i < count; i++) {
        const struct station *station = &stations[i];
        if (!station->in_area || station->is_enclosed)
            continue;
        const struct corners corners = receivers_corners(gridded->grid, station->at_m);
        for (int corner = 0; corner < corners.count; corner++) {
            const int x = corners.columns[corner][X], y = corners.columns[corner][Y];
            struct probe probe;
            if (!box_contains(own_cells, (int[]){x, y, own_cells->from[Z]}) ||
                !interpolate_station_probe(gridded, station, x, y, &probe))
                continue;
            probe.target = target_make(TARGET_CORNER, i * corners.count + corner);
            scattered_place_probes(probes, pulse, own_cells, (int[]){x, y}, station, &probe);
        }
    }
}

struct level receivers_interpolate(const struct corners *corners, const struct level *levels)
{
    double gain = 0, floor = 0, weights = 0;
    for (int corner = 0; corner < corners->count; corner++) {
        if (levels[corner].floor == 0) /* it is in a solid, or behind a wall */
            continue;
        const double weight = corners->weights[corner] + 1e-9;
        gain += weight * levels[corner].gain;
        floor += weight * levels[corner].floor;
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
