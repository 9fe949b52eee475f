/* Which links of the grid pass through thin walls and floors, and what that makes of them. */
#ifndef SRC_SOLVERS_LATTICE_GRID_WALLS_H
#define SRC_SOLVERS_LATTICE_GRID_WALLS_H

#include "src/solvers/lattice/grid/gridded_scene.h"

struct link_medium {
    double conductance;
    double _Complex flux; /* for the cell at either end */
};

/* See struct column_clutter's `sheet_top`. */
double walls_top(const struct gridded_scene *gridded, int x, int y);

/* The same from both ends of the link. */
struct link_medium walls_on_link(const struct gridded_scene *gridded, const int at[AXES], int side);

/* Whether a floor parts two heights in a column. */
bool walls_floor_between(const struct gridded_scene *gridded, int x, int y, double z,
                         double other_z);

/* Whether a wall parts a point, whose z is an altitude, from the middle of a column. */
bool walls_hide(const struct gridded_scene *gridded, const double point_m[AXES], int x, int y);

#endif
