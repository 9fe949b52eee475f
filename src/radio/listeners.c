#include "src/radio/listeners.h"

#include "base/numbers.h"
#include "src/radio/antenna.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A meter has settled when the time since the last count brought less than this of its energy. */
static const double settled_share = 1e-3;

static void add(meter_list *meters, const struct landscape *landscape, const struct box *own_cells,
                const int column[2], double height_m, int64_t target)
{
    struct meter meter;
    double z = 0;
    if (antenna_in_column(landscape, column[X], column[Y], height_m, &meter, &z) &&
        box_contains(own_cells, meter.cell)) {
        meter.target = target;
        meter.z = z;
        LIST_ADD(meters, meter);
    }
}

static void place_map(meter_list *meters, const struct landscape *landscape, const struct box *own)
{
    const struct grid *grid = landscape->grid;
    const struct world *world = landscape->world;
    const struct box *inner = &grid->inner;
    for (int x = max_int(own->from[X], inner->from[X]); x < min_int(own->to[X], inner->to[X]); x++)
        for (int y = max_int(own->from[Y], inner->from[Y]); y < min_int(own->to[Y], inner->to[Y]);
             y++)
            if (!(relief_flags(&world->relief, grid_metres(grid, X, x), grid_metres(grid, Y, y)) &
                  RELIEF_UNKNOWN))
                add(meters, landscape, own, (int[]){x, y}, world->scene->map_height_m,
                    results_pixel_target(grid, x, y));
}

meter_list listeners_place(const struct landscape *landscape, const struct box *own_cells)
{
    const struct world *world = landscape->world;
    const int64_t pixels = (int64_t)results_pixels(world, landscape->grid);
    meter_list meters = {0};
    if (world->scene->has_map)
        place_map(&meters, landscape, own_cells);
    for (size_t i = 0; i < world->scene->receivers.count; i++) {
        for (int corner = 0; world->receivers[i].in_area && corner < RECEIVER_CORNERS; corner++) {
            int column[2];
            results_corner(world, landscape->grid, i, corner, column);
            add(&meters, landscape, own_cells, column, world->receivers[i].height_m,
                pixels + (int64_t)i * RECEIVER_CORNERS + corner);
        }
    }
    return meters;
}

int listeners_time(meter_list *meters, const struct timetable *timetable, bool gated)
{
    int last = 0;
    for (size_t i = 0; i < meters->count; i++) {
        struct meter *meter = &meters->items[i];
        int passed =
            timetable_passed(timetable, (double[]){meter->cell[X], meter->cell[Y], meter->z});
        last = max_int(last, passed);
        meter->close_step = gated ? passed : STEP_NEVER;
    }
    return last;
}

struct census listeners_count(meter_list *meters, int64_t pixels, double floor_energy)
{
    struct census census = {0};
    for (size_t i = 0; i < meters->count; i++) {
        struct meter *meter = &meters->items[i];
        double energy = meter->reading.energy;
        double gained = energy - meter->checked_energy;
        bool restless = gained > settled_share * energy && gained > 0.01 * floor_energy;
        meter->checked_energy = energy;
        if (meter->target < pixels) {
            census.pixels++;
            census.restless_pixels += restless;
        } else {
            census.restless_receivers += restless;
        }
    }
    return census;
}

static double power_of(const struct meter_reading *reading, enum fading fading)
{
    return fading == FADING_MEAN
               ? reading->energy
               : reading->real * reading->real + reading->imaginary * reading->imaginary;
}

struct level *listeners_read(const meter_list *meters, const struct pulse *pulse,
                             const double source[AXES], enum fading fading, double floor)
{
    struct level *levels = allocate(meters->count, sizeof *levels);
    for (size_t i = 0; i < meters->count; i++) {
        const struct meter *meter = &meters->items[i];
        const double offset[AXES] = {meter->cell[X] - source[X], meter->cell[Y] - source[Y],
                                     meter->z - source[Z]};
        double free_space = pow(pulse_free_space(pulse, offset), 2);
        double power = power_of(&meter->reading, fading) / power_of(&pulse->reading, fading);
        levels[i] = (struct level){meter->target, (float)(power / free_space),
                                   fmaxf((float)(floor * floor / free_space), FLT_MIN)};
    }
    return levels;
}
