#include "src/radio/shot/feed.h"

#include "src/radio/grid/walls.h"

#include <complex.h>
#include <math.h>

/*
 * For the cells at -1, 0 and 1. At ten cells a wavelength a parabola is within 0.04 dB of the
 * wave, where a straight line would lose up to 0.44 dB.
 */
static void parabola_weights(double offset, float weights[METER_TAPS])
{
    weights[0] = (float)(offset * (offset - 1) / 2);
    weights[1] = (float)(1 - offset * offset);
    weights[2] = (float)(offset * (offset + 1) / 2);
}

static bool is_air(const struct landscape *landscape, int x, int y, int z)
{
    return z >= 0 && z < landscape->grid->cells[Z] &&
           !landscape_is_solid(landscape, (int[]){x, y, z});
}

bool feed_in_column(const struct landscape *landscape, int x, int y, double height_m,
                    struct meter *meter, double *z)
{
    const struct grid *grid = landscape->grid;
    *z = landscape->world->has_ground
             ? landscape_ground(landscape, x, y) + height_m / grid->cell_m[Z]
             : (height_m - grid->origin_m[Z]) / grid->cell_m[Z];
    if (*z < grid->inner.from[Z] - 1 || *z > grid->inner.to[Z])
        return false;

    if (*z <= landscape_stand(landscape, x, y).roof)
        return false;
    const struct footing below = landscape_footing(landscape, x, y, *z);
    int layer = (int)lround(*z);
    if (walls_floor_between(landscape, x, y, *z, layer))
        layer += *z > layer ? 1 : -1;
    if (!is_air(landscape, x, y, layer) && layer < below.z + 1)
        layer++;
    if (!is_air(landscape, x, y, layer))
        return false;
    const bool lowest = !is_air(landscape, x, y, layer - 1);
    if (lowest && *z > layer)
        layer += is_air(landscape, x, y, layer + 1) && is_air(landscape, x, y, layer + 2);

    *meter = (struct meter){.cell = {x, y, layer}, .weights = {0, 1, 0}};
    if (is_air(landscape, x, y, layer - 1) && is_air(landscape, x, y, layer + 1) &&
        !walls_floor_between(landscape, x, y, layer - 1, layer + 1))
        parabola_weights(*z - layer, meter->weights);
    else if (lowest && *z < layer && layer - below.z < 2) /* the surface's own law reaches down */
        meter->weights[1] = (float)(cabs(1 + below.admittance * (*z - below.z)) /
                                    cabs(1 + below.admittance * (layer - below.z)));
    return true;
}

bool feed_of_station(const struct landscape *landscape, const struct station *station, int x, int y,
                     struct meter *meter, double *z)
{
    return feed_in_column(landscape, x, y, station->height_m, meter, z) &&
           !walls_hide(landscape, station->at_m, x, y);
}

static void add_column(kick_list *kicks, const struct meter *column, double weight, int last_step)
{
    for (int tap = 0; tap < METER_TAPS; tap++)
        if (weight * column->weights[tap] != 0)
            LIST_ADD(kicks, (struct kick){.cell = {column->cell[X], column->cell[Y],
                                                   column->cell[Z] + tap - 1},
                                          .step = last_step,
                                          .weight = weight * column->weights[tap]});
}

double feed_add_kicks(kick_list *kicks, const struct landscape *landscape,
                      const struct station *station, double amplitude)
{
    double at[AXES], z, sum = 0, middle[2] = {0};
    grid_locate(landscape->grid, landscape->world, station->at_m, at);
    const int x = (int)lround(at[X]), y = (int)lround(at[Y]), side = !landscape->grid->is_planar;
    struct meter columns[METER_TAPS * METER_TAPS];
    int open = 0;
    for (int i = -1; i <= 1; i++)
        for (int j = -side; j <= side; j++)
            open += feed_of_station(landscape, station, x + i, y + j, &columns[open], &z);

    float along_x[METER_TAPS], along_y[METER_TAPS];
    parabola_weights(at[X] - x, along_x);
    parabola_weights(at[Y] - y, along_y);
    double weights[METER_TAPS * METER_TAPS];
    for (int i = 0; i < open; i++) {
        const int *cell = columns[i].cell;
        weights[i] = (double)along_x[cell[X] - x + 1] * along_y[cell[Y] - y + 1];
        /* Beside a wall, only the columns on this side of it send, weighted as a listener's are. */
        if (open < METER_TAPS * (1 + 2 * side))
            weights[i] = fmax(1 - fabs(cell[X] - at[X]), 0) * fmax(1 - fabs(cell[Y] - at[Y]), 0) +
                         1e-6 * exp(-8 * hypot(cell[X] - at[X], cell[Y] - at[Y]));
        sum += weights[i];
    }
    for (int i = 0; i < open; i++) {
        add_column(kicks, &columns[i], amplitude * weights[i] / sum,
                   pulse_steps(landscape->grid) - 1);
        middle[X] += weights[i] / sum * columns[i].cell[X];
        middle[Y] += weights[i] / sum * columns[i].cell[Y];
    }
    return open ? hypot(middle[X] - at[X], middle[Y] - at[Y]) : INFINITY;
}
