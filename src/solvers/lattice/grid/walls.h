/*
 * Finds the links of the grid that pass through thin walls and floors, and gives them the
 * conductance and the flux of those sheets.
 */
#ifndef SRC_SOLVERS_LATTICE_GRID_WALLS_H
#define SRC_SOLVERS_LATTICE_GRID_WALLS_H

#include "src/solvers/lattice/grid/gridded_scene.h"

struct link_medium {
    double conductance;
    double _Complex flux; /* for the cell at either end */
};

/* Returns the height above which no wall or floor touches a link of a column's cells. */
double walls_top(const struct gridded_scene *gridded, int x, int y);

/* Returns the medium of the link on one side of a cell. It is the same from both ends. */
struct link_medium walls_on_link(const struct gridded_scene *gridded, const int at[AXES], int side);

/* Returns whether a floor lies between two heights in a column. */
bool walls_floor_between(const struct gridded_scene *gridded, int x, int y, double z,
                         double other_z);

/* Returns whether a wall stands between a point, whose z is an altitude, and a column's centre. */
bool walls_block_path(const struct gridded_scene *gridded, const double point_m[AXES], int x,
                      int y);

#endif
