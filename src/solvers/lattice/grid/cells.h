/* From a landscape to the kernel's media. See struct wave_medium. */
#ifndef SRC_SOLVERS_LATTICE_GRID_CELLS_H
#define SRC_SOLVERS_LATTICE_GRID_CELLS_H

#include "kernels/medium.h"
#include "src/solvers/lattice/grid/gridded_scene.h"

/* True if the cells are all below the ground, or all above the sponge of a ceiling. */
bool cells_are_void(const struct gridded_scene *gridded, const struct box *cells);

bool cells_classify(const struct gridded_scene *gridded, const struct box *cells,
                    enum medium *medium);
bool cells_describe(const struct gridded_scene *gridded, const int at[AXES], enum medium medium,
                    float *coefficients);

#endif
