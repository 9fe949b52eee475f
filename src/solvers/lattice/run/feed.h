/* An isotropic antenna between the cells: the weights with which it sends and listens. */
#ifndef SRC_SOLVERS_LATTICE_RUN_FEED_H
#define SRC_SOLVERS_LATTICE_RUN_FEED_H

#include "src/solvers/lattice/grid/gridded_scene.h"
#include "src/solvers/lattice/run/pulse.h"
#include "src/solvers/wave/problem.h"

typedef LIST(struct source_term) source_term_list;

/*
 * Sets the cell and the weights of a meter in a column, `height_m` above that column's ground.
 * Gives its z in grid coordinates. False if the point is in a solid or outside the grid.
 */
bool feed_in_column(const struct gridded_scene *gridded, int x, int y, double height_m,
                    struct probe *probe, double *z);

/* The same for a station, and false too if a wall stands between it and the column. */
bool feed_of_station(const struct gridded_scene *gridded, const struct station *station, int x,
                     int y, struct probe *probe, double *z);

/*
 * Adds the kicks with which a station sends `amplitude` times the pulse. Returns how far from the
 * station they are centred, in cells; infinity, with no kicks, if it has no cell in the air.
 */
double feed_add_source_terms(source_term_list *source_terms, const struct gridded_scene *gridded,
                             const struct station *station, double amplitude);

#endif
