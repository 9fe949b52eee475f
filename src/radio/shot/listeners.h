/* This rank's meters, for the map and the sites: placing them, waiting for them, reading them. */
#ifndef SRC_RADIO_SHOT_LISTENERS_H
#define SRC_RADIO_SHOT_LISTENERS_H

#include "src/radio/grid/landscape.h"
#include "src/radio/shot/level.h"
#include "src/radio/shot/timetable.h"
#include "src/wave/meter.h"

struct census {
    uint64_t pixels, restless_pixels, restless_receivers;
};

/* These two add the meters that lie in `own_cells`. */
void listeners_place_map(meter_list *meters, const struct landscape *landscape,
                         const struct box *own_cells);
void listeners_place_sites(meter_list *meters, const struct landscape *landscape,
                           const struct box *own_cells, const struct station *stations,
                           size_t count);

/* The column of one corner of a station, and its weight. */
double listeners_corner(const struct world *world, const struct grid *grid,
                        const struct station *station, int corner, int column[2]);

/* Powers are interpolated, not fields, so the wave's phase across a cell costs nothing. */
struct gain listeners_blend(const struct world *world, const struct grid *grid,
                            const struct station *station,
                            const struct gain corners[LISTENER_CORNERS]);

/* Counts the meters that still gain energy. Those under `floor_energy` are at rest. */
struct census listeners_count(meter_list *meters, double floor_energy);

#endif
