/*
 * Where on the grid the views of the wave are taken: slices, the field, and an animation's frames.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_SAMPLING_H
#define SRC_SOLVERS_LATTICE_RUN_SAMPLING_H

#include "src/solvers/lattice/grid/gridded_scene.h"
#include "src/solvers/lattice/run/probe_result.h"
#include "src/solvers/wave/probe.h"

enum { FRAMES = 48 };

/* A vertical plane of points, by columns along its line and then from the bottom up. */
struct slice {
    const char *name;
    size_t transmitter;
    double from_m[2], to_m[2];
    int columns, rows, row_stride;
    size_t first_point; /* among those of all slices */
};

/* Every `stride`th cell of the area. */
struct cell_lattice {
    int stride[AXES];
    struct box points;
};

struct sampling {
    LIST(struct slice) slices; /* a profile has one along itself */
    size_t slice_points;
    struct cell_lattice field; /* no points unless asked for */
    struct cell_lattice frame; /* likewise; one layer, whose y runs south like the map's rows */
};

/* It needs sampling_free() even after a failure. */
bool sampling_plan(struct sampling *sampling, const struct world *world, const struct grid *grid,
                   struct error *error);
void sampling_free(struct sampling *sampling);

void slice_cell(const struct slice *slice, const struct world *world, const struct grid *grid,
                size_t point, int cell[AXES]);
void sampled_cell(const struct cell_lattice *lattice, const struct grid *grid, size_t point,
                  int cell[AXES]);

/* Adds the meters in `own_cells` of the field and of a transmitter's slices. */
void sampling_place(probe_list *probes, const struct sampling *sampling, size_t transmitter,
                    const struct gridded_scene *gridded, const struct box *own_cells);

#endif
