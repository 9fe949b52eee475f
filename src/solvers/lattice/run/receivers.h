/*
 * Places this rank's probes for the map and the receivers, and tells when their levels have
 * settled. A pixel has one probe. A receiver has one in each of the columns around it, its corners.
 * It has four, or sixteen on a coarse grid, where the pixels too lie between the columns.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_RECEIVERS_H
#define SRC_SOLVERS_LATTICE_RUN_RECEIVERS_H

#include "src/solvers/lattice/grid/gridded_scene.h"
#include "src/solvers/lattice/run/arrival_times.h"
#include "src/solvers/lattice/run/probe_result.h"
#include "src/solvers/lattice/run/scattered.h"
#include "src/solvers/wave/probe.h"

enum { MAX_CORNERS = 16 };

struct corners {
    int count;
    int columns[MAX_CORNERS][2];
    double weights[MAX_CORNERS];
};

struct convergence {
    uint64_t pixels, unsettled_pixels, unsettled_receivers;
};

/* These two add the probes that lie in `own_cells`, in no order. */
void receivers_place_map(probe_list *probes, const struct scattered_pulse *pulse,
                         const struct box *own_cells);
void receivers_place_sites(probe_list *probes, const struct scattered_pulse *pulse,
                           const struct box *own_cells, const struct station *stations,
                           size_t count);

/* Returns how many corners a point has. */
int receivers_corner_count(const struct grid *grid);

struct corners receivers_corners(const struct grid *grid, const double point_m[2]);

/*
 * Returns a point's level from those of its corners. It interpolates powers and not fields, so
 * the change of phase across a cell causes no error.
 */
struct level receivers_interpolate(const struct corners *corners, const struct level *levels);

/*
 * Counts the probes that gained energy since the last call. A gain that is small beside
 * `floor_energy` is ignored.
 */
struct convergence receivers_check_convergence(probe_list *probes, double floor_energy);

#endif
