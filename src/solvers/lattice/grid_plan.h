/* What one transmitter run needs beside its sites: the grid, the sleep threshold and the length. */
#ifndef SRC_SOLVERS_LATTICE_GRID_PLAN_H
#define SRC_SOLVERS_LATTICE_GRID_PLAN_H

#include "src/runtime/engine/engine.h"
#include "src/solvers/lattice/grid/grid.h"

/* In a plane, tiles sleep this many times further under the floor than they do in a volume. */
enum { PLANAR_SLEEP_MARGIN = 8 };

struct grid_plan {
    struct grid grid;
    enum tiling tiling;
    bool gates_echoes;
    bool is_causal; /* a tile is kept for as long as the fastest wave could reach an open probe */
    uint32_t sleep_threshold;
    int steps; /* the expected length of a run */
};

/* Returns false if the grid would be larger than any machine could use. */
bool grid_plan_make(struct grid_plan *plan, const struct world *world, double cell_m,
                    enum grid_kind kind);

/* Returns the amplitude, in counts, of the weakest pulse that a run of `steps` can resolve. */
double grid_plan_floor(const struct grid_plan *plan, int steps);

/* Notes the length of a run, the threshold and the floor. */
void grid_plan_describe(const struct grid_plan *plan, const struct world *world,
                        struct notes *notes);

#endif
