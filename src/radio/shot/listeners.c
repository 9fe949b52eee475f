#include "src/radio/shot/listeners.h"

#include "base/numbers.h"
#include "src/radio/shot/feed.h"

/* A meter has settled when the time since the last count brought less than this of its energy. */
static const double settled_share = 1e-3;

void listeners_place_map(meter_list *meters, const struct landscape *landscape,
                         const struct box *own_cells)
{
    const struct grid *grid = landscape->grid;
    const struct world *world = landscape->world;
    const struct box *inner = &grid->inner;
    for (int x = max_int(own_cells->from[X], inner->from[X]);
         x < min_int(own_cells->to[X], inner->to[X]); x++) {
        for (int y = max_int(own_cells->from[Y], inner->from[Y]);
             y < min_int(own_cells->to[Y], inner->to[Y]); y++) {
            struct meter meter;
            double z = 0;
            if (relief_flags(&world->relief, grid_metres(grid, X, x), grid_metres(grid, Y, y)) &
                    RELIEF_UNKNOWN ||
                !feed_in_column(landscape, x, y, world->scene->map_height_m, &meter, &z) ||
                !box_contains(own_cells, meter.cell))
                continue;
            const size_t row = (size_t)(inner->to[Y] - 1 - y);
            meter.target =
                level_target(LEVEL_PIXEL, row * box_length(inner, X) + x - inner->from[X]);
            meter.z = z;
            LIST_ADD(meters, meter);
        }
    }
}

double listeners_corner(const struct world *world, const struct grid *grid,
                        const struct station *station, int corner, int column[2])
{
    double at[AXES], weight = 1;
    grid_locate(grid, world, station->at_m, at);
    for (int axis = X; axis <= Y; axis++) {
        column[axis] = (int)floor(at[axis]) + (corner >> axis & 1);
        weight *= 1 - fabs(at[axis] - column[axis]);
    }
    return weight;
}

void listeners_place_sites(meter_list *meters, const struct landscape *landscape,
                           const struct box *own_cells, const struct station *stations,
                           size_t count)
{
    for (size_t i = 0; i < count * LISTENER_CORNERS; i++) {
        const struct station *station = &stations[i / LISTENER_CORNERS];
        if (!station->in_area || station->is_shut_in)
            continue;
        int column[AXES] = {0, 0, own_cells->from[Z]};
        listeners_corner(landscape->world, landscape->grid, station, (int)(i % LISTENER_CORNERS),
                         column);
        struct meter meter;
        double z = 0;
        if (box_contains(own_cells, column) &&
            feed_of_station(landscape, station, column[X], column[Y], &meter, &z) &&
            box_contains(own_cells, meter.cell)) {
            meter.target = level_target(LEVEL_CORNER, i);
            meter.z = z;
            LIST_ADD(meters, meter);
        }
    }
}

struct gain listeners_blend(const struct world *world, const struct grid *grid,
                            const struct station *station,
                            const struct gain corners[LISTENER_CORNERS])
{
    double gain = 0, floor = 0, weights = 0;
    for (int corner = 0; corner < LISTENER_CORNERS; corner++) {
        int column[2];
        if (corners[corner].floor == 0) /* it is in a solid, or behind a wall */
            continue;
        const double weight = listeners_corner(world, grid, station, corner, column) + 1e-9;
        gain += weight * corners[corner].gain;
        floor += weight * corners[corner].floor;
        weights += weight;
    }
    return weights > 0 ? (struct gain){(float)(gain / weights), (float)(floor / weights)}
                       : (struct gain){0};
}

struct census listeners_count(meter_list *meters, double floor_energy)
{
    struct census census = {0};
    for (size_t i = 0; i < meters->count; i++) {
        struct meter *meter = &meters->items[i];
        double energy = meter->reading.energy;
        double gained = energy - meter->checked_energy;
        bool restless = gained > settled_share * energy && gained > 0.01 * floor_energy;
        meter->checked_energy = energy;
        if (level_kind_of(meter->target) == LEVEL_CORNER) {
            census.restless_receivers += restless;
        } else {
            census.pixels++;
            census.restless_pixels += restless;
        }
    }
    return census;
}
