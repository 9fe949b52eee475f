/* From a landscape to the kernel's media. See struct wave_medium. */
#ifndef SRC_RADIO_GRID_CELLS_H
#define SRC_RADIO_GRID_CELLS_H

#include "kernels/medium.h"
#include "src/radio/grid/landscape.h"

/* True if the cells are all below the ground, or all above the sponge of a ceiling. */
bool cells_are_void(const struct landscape *landscape, const struct box *cells);

bool cells_classify(const struct landscape *landscape, const struct box *cells,
                    enum medium *medium);
bool cells_describe(const struct landscape *landscape, const int at[AXES], enum medium medium,
                    float *coefficients);

#endif
