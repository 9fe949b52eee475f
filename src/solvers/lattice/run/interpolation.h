/*
 * Places an isotropic antenna between the cells, as the weights with which a source excites them or
 * a probe samples them.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_INTERPOLATION_H
#define SRC_SOLVERS_LATTICE_RUN_INTERPOLATION_H

#include "src/solvers/lattice/grid/gridded_scene.h"
#include "src/solvers/lattice/run/pulse.h"
#include "src/solvers/wave/problem.h"

typedef LIST(struct source_term) source_term_list;

/*
 * Sets the cell, the weights and the z in grid coordinates of a probe in a column, `height_m` above
 * that column's ground. Returns false if the point is in a solid or outside the grid.
 */
bool interpolate_probe(const struct gridded_scene *gridded, int x, int y, double height_m,
                       struct probe *probe);

/* Does the same at a station's height. It also returns false if a wall is in between. */
bool interpolate_station_probe(const struct gridded_scene *gridded, const struct station *station,
                               int x, int y, struct probe *probe);

/*
 * Adds the source terms with which a station sends `amplitude` times the pulse. Returns the
 * distance in cells from their centroid to the station. If the station has no cell in the air, it
 * adds none and returns infinity.
 */
double interpolate_source_terms(source_term_list *source_terms, const struct gridded_scene *gridded,
                                const struct station *station, double amplitude);

#endif
