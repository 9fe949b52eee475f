/*
 * Translates a gridded scene into the media and coefficients of the kernels. These functions stand
 * behind the callbacks of struct wave_medium, whose contracts they follow.
 */
#ifndef SRC_SOLVERS_LATTICE_GRID_CELLS_H
#define SRC_SOLVERS_LATTICE_GRID_CELLS_H

#include "kernels/medium.h"
#include "src/solvers/lattice/grid/gridded_scene.h"

/* Returns true if the cells are all below the ground, or all above the sponge of a ceiling. */
bool cells_are_void(const struct gridded_scene *gridded, const struct box *cells);

/* Finds the simplest medium that fits a box of cells. Returns false if all of it is solid. */
bool cells_classify(const struct gridded_scene *gridded, const struct box *cells,
                    enum medium *medium);

/* Writes the coefficients of one cell for a medium. Returns false if the cell is solid. */
bool cells_describe(const struct gridded_scene *gridded, const int at[AXES], enum medium medium,
                    float *coefficients);

#endif
