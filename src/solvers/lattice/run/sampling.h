/*
 * Chooses the cells at which the views of the wave are sampled: slices, the three-dimensional
 * field, and the frames of an animation.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_SAMPLING_H
#define SRC_SOLVERS_LATTICE_RUN_SAMPLING_H

#include "src/solvers/lattice/grid/gridded_scene.h"
#include "src/solvers/lattice/run/probe_result.h"
#include "src/solvers/views.h"
#include "src/solvers/wave/probe.h"

/*
 * Plans the views that the scene asks for. It refuses a slice that is too short or leaves the area.
 */
bool sampling_plan(struct view_plan *views, const struct world *world, const struct grid *grid,
                   struct error *error);

/* These two give the cell of a point of a slice, and of a point of the field. */
void slice_cell(const struct slice *slice, const struct world *world, const struct grid *grid,
                size_t point, int cell[AXES]);
void field_cell(const struct point_grid *field, const struct grid *grid, size_t point,
                int cell[AXES]);

/* Adds the probes in `own_cells` for the field and for a transmitter's slices. */
void sampling_place(probe_list *probes, const struct view_plan *views, size_t transmitter,
                    const struct gridded_scene *gridded, const struct box *own_cells);

#endif
