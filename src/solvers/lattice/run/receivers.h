/* This rank's meters, for the map and the sites: placing them, waiting for them, reading them. */
#ifndef SRC_SOLVERS_LATTICE_RUN_RECEIVERS_H
#define SRC_SOLVERS_LATTICE_RUN_RECEIVERS_H

#include "src/solvers/lattice/grid/gridded_scene.h"
#include "src/solvers/lattice/run/arrival_times.h"
#include "src/solvers/lattice/run/probe_result.h"
#include "src/solvers/wave/probe.h"

struct census {
    uint64_t pixels, restless_pixels, restless_receivers;
};

/* These two add the meters that lie in `own_cells`. */
void receivers_place_map(probe_list *probes, const struct gridded_scene *gridded,
                         const struct box *own_cells);
void receivers_place_sites(probe_list *probes, const struct gridded_scene *gridded,
                           const struct box *own_cells, const struct station *stations,
                           size_t count);

/* The column of one corner of a station, and its weight. */
double receivers_corner(const struct world *world, const struct grid *grid,
                        const struct station *station, int corner, int column[2]);

/* Powers are interpolated, not fields, so the wave's phase across a cell costs nothing. */
struct level receivers_blend(const struct world *world, const struct grid *grid,
                             const struct station *station,
                             const struct level corners[RECEIVER_CORNERS]);

/* Counts the meters that still gain energy. Those under `floor_energy` are at rest. */
struct census receivers_count(probe_list *probes, double floor_energy);

#endif
