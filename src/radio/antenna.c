#include "src/radio/antenna.h"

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

bool antenna_in_column(const struct landscape *landscape, int x, int y, double height_m,
                       struct meter *meter, double *z)
{
    const struct grid *grid = landscape->grid;
    *z = landscape->world->has_ground
             ? landscape_ground(landscape, x, y) + height_m / grid->cell_m[Z]
             : (height_m - grid->origin_m[Z]) / grid->cell_m[Z];
    if (*z < grid->inner.from[Z] - 1 || *z > grid->inner.to[Z])
        return false;

    const struct footing below = landscape_footing(landscape, x, y, *z);
    int layer = (int)lround(*z);
    if (!is_air(landscape, x, y, layer) && layer < below.z + 1)
        layer++;
    if (!is_air(landscape, x, y, layer))
        return false;
    const bool lowest = !is_air(landscape, x, y, layer - 1);
    if (lowest && *z > layer)
        layer += is_air(landscape, x, y, layer + 1) && is_air(landscape, x, y, layer + 2);

    *meter = (struct meter){.cell = {x, y, layer}, .weights = {0, 1, 0}};
    if (is_air(landscape, x, y, layer - 1) && is_air(landscape, x, y, layer + 1))
        parabola_weights(*z - layer, meter->weights);
    else if (lowest && *z < layer && layer - below.z < 2) /* the surface's own law reaches down */
        meter->weights[1] = (float)(cabs(1 + below.admittance * (*z - below.z)) /
                                    cabs(1 + below.admittance * (layer - below.z)));
    return true;
}

static void add_column(kick_list *kicks, const struct meter *column, double weight,
                       const struct pulse *pulse)
{
    for (int tap = 0; tap < METER_TAPS; tap++) {
        struct kick kick = {.cell = {column->cell[X], column->cell[Y], column->cell[Z] + tap - 1}};
        for (kick.step = 1; kick.step < pulse->steps; kick.step++) {
            kick.amount = (int32_t)lrint(weight * column->weights[tap] * pulse->shape[kick.step]);
            if (kick.amount)
                LIST_ADD(kicks, kick);
        }
    }
}

kick_list antenna_kicks(const struct landscape *landscape, const struct station *station,
                        const struct pulse *pulse)
{
    double at[AXES], z;
    grid_locate(landscape->grid, landscape->world, station->at_m, at);
    const int x = (int)lround(at[X]), y = (int)lround(at[Y]);
    float along_x[METER_TAPS], along_y[METER_TAPS];
    parabola_weights(at[X] - x, along_x);
    parabola_weights(at[Y] - y, along_y);

    struct meter columns[METER_TAPS][METER_TAPS];
    bool all_open = true;
    const struct meter *nearest = NULL;
    double nearest_distance = INFINITY;
    for (int i = 0; i < METER_TAPS; i++) {
        for (int j = 0; j < METER_TAPS; j++) {
            bool open = antenna_in_column(landscape, x + i - 1, y + j - 1, station->height_m,
                                          &columns[i][j], &z);
            double distance = hypot(x + i - 1 - at[X], y + j - 1 - at[Y]);
            all_open &= open;
            if (open && distance < nearest_distance) {
                nearest = &columns[i][j];
                nearest_distance = distance;
            }
        }
    }

    /* Beside a wall, one column does the work, so that nothing is sent from the far side. */
    kick_list kicks = {0};
    if (!all_open && nearest)
        add_column(&kicks, nearest, 1, pulse);
    for (int i = 0; all_open && i < METER_TAPS; i++)
        for (int j = 0; j < METER_TAPS; j++)
            add_column(&kicks, &columns[i][j], (double)along_x[i] * along_y[j], pulse);
    return kicks;
}
