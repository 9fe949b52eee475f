/*
 * The weights are those of quadratic interpolation over three cells. Where a solid or a sheet is in
 * the way, only the cells on the antenna's side of it are used.
 */
#include "src/solvers/lattice/run/interpolation.h"

#include "src/solvers/lattice/grid/cells.h"
#include "src/solvers/lattice/grid/walls.h"

#include <complex.h>
#include <math.h>

/*
 * Gives the weights of the cells at -1, 0 and 1. At ten cells a wavelength a parabola is within
 * 0.04 dB of the wave, where a straight line would lose up to 0.44 dB.
 */
static void parabola_weights(double offset, float weights[PROBE_TAPS])
{
    weights[0] = (float)(offset * (offset - 1) / 2);
    weights[1] = (float)(1 - offset * offset);
    weights[2] = (float)(offset * (offset + 1) / 2);
}

static bool is_air(const struct gridded_scene *gridded, int x, int y, int z)
{
    return z >= 0 && z < gridded->grid->cells[Z] && !gridded_is_solid(gridded, (int[]){x, y, z});
}

bool interpolate_probe(const struct gridded_scene *gridded, int x, int y, double height_m,
                       struct probe *probe)
{
    const struct grid *grid = gridded->grid;
    const double z = gridded->world->has_ground
                         ? gridded_ground(gridded, x, y) + height_m / grid->cell_m[Z]
                         : (height_m - grid->origin_m[Z]) / grid->cell_m[Z];
    if (z < grid->inner.from[Z] - 1 || z > grid->inner.to[Z])
        return false;

    if (z <= gridded_clutter(gridded, x, y).roof)
        return false;
    const struct surface below = gridded_surface(gridded, x, y, z);
    int layer = (int)lround(z);
    if (walls_floor_between(gridded, x, y, z, layer))
        layer += z > layer ? 1 : -1;
    if (!is_air(gridded, x, y, layer) && layer < below.z + 1)
        layer++;
    if (!is_air(gridded, x, y, layer))
        return false;
    const bool lowest = !is_air(gridded, x, y, layer - 1);
    if (lowest && z > layer)
        layer += is_air(gridded, x, y, layer + 1) && is_air(gridded, x, y, layer + 2);

    *probe = (struct probe){.cell = {x, y, layer}, .weights = {0, 1, 0}, .z = z};
    if (is_air(gridded, x, y, layer - 1) && is_air(gridded, x, y, layer + 1) &&
        !walls_floor_between(gridded, x, y, layer - 1, layer + 1))
        parabola_weights(z - layer, probe->weights);
    else if (lowest && z < layer && layer - below.z < 2) /* extrapolate by the impedance */
        probe->weights[1] = (float)(cabs(1 + below.admittance * (z - below.z)) /
                                    cabs(1 + below.admittance * (layer - below.z)));
    return true;
}

bool interpolate_station_probe(const struct gridded_scene *gridded, const struct station *station,
                               int x, int y, struct probe *probe)
{
    return interpolate_probe(gridded, x, y, station->height_m, probe) &&
           !walls_block_path(gridded, station->at_m, x, y);
}

/*
 * A source is a force, so it moves a cell at a surface less, as that cell's neighbours do. This
 * matters on a coarse grid, where low antennas are in such cells.
 */
static double mobility(const struct gridded_scene *gridded, const int cell[AXES])
{
    float coefficients[SURFACE_COEFFICIENTS * CHUNK_CELLS] = {0};
    if (!gridded->grid->is_coarse || !cells_describe(gridded, cell, MEDIUM_SURFACE, coefficients))
        return 1;
    return coefficients[(ptrdiff_t)SURFACE_GAIN * CHUNK_CELLS] / COURANT_SQUARED;
}

static void add_column(source_term_list *source_terms, const struct gridded_scene *gridded,
                       const struct probe *column, double weight)
{
    for (int tap = 0; tap < PROBE_TAPS; tap++) {
        struct source_term term = {{column->cell[X], column->cell[Y], column->cell[Z] + tap - 1},
                                   pulse_steps(gridded->grid) - 1,
                                   .weight = weight * column->weights[tap]};
        if (term.weight == 0)
            continue;
        term.weight *= mobility(gridded, term.cell);
        LIST_ADD(source_terms, term);
    }
}

double interpolate_source_terms(source_term_list *source_terms, const struct gridded_scene *gridded,
                                const struct station *station, double amplitude)
{
    double at[AXES], sum = 0, centroid[2] = {0};
    grid_locate(gridded->grid, gridded->world, station->at_m, at);
    const int x = (int)lround(at[X]), y = (int)lround(at[Y]), side = !gridded->grid->is_planar;
    struct probe columns[PROBE_TAPS * PROBE_TAPS];
    int open = 0;
    for (int i = -1; i <= 1; i++)
        for (int j = -side; j <= side; j++)
            open += interpolate_station_probe(gridded, station, x + i, y + j, &columns[open]);

    float along_x[PROBE_TAPS], along_y[PROBE_TAPS];
    parabola_weights(at[X] - x, along_x);
    parabola_weights(at[Y] - y, along_y);
    double weights[PROBE_TAPS * PROBE_TAPS];
    for (int i = 0; i < open; i++) {
        const int *cell = columns[i].cell;
        weights[i] = (double)along_x[cell[X] - x + 1] * along_y[cell[Y] - y + 1];
        /* Beside a wall, only the columns on this side of it send, with bilinear weights. */
        if (open < PROBE_TAPS * (1 + 2 * side))
            weights[i] = fmax(1 - fabs(cell[X] - at[X]), 0) * fmax(1 - fabs(cell[Y] - at[Y]), 0) +
                         1e-6 * exp(-8 * hypot(cell[X] - at[X], cell[Y] - at[Y]));
        sum += weights[i];
    }
    for (int i = 0; i < open; i++) {
        add_column(source_terms, gridded, &columns[i], amplitude * weights[i] / sum);
        centroid[X] += weights[i] / sum * columns[i].cell[X];
        centroid[Y] += weights[i] / sum * columns[i].cell[Y];
    }
    return open ? hypot(centroid[X] - at[X], centroid[Y] - at[Y]) : INFINITY;
}
