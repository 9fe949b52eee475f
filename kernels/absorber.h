/*
 * The absorbing boundary: a convolutional perfectly matched layer (CPML). Along an absorbing axis,
 * each difference d of the field becomes d + m, where the memory variable m follows the recursive
 * convolution m <- decay * m + gain * d.
 */
#ifndef KERNELS_ABSORBER_H
#define KERNELS_ABSORBER_H

#include "base/grid.h"

enum { ABSORBER_CELLS = 16 };

/*
 * For each absorbing axis, a cell has a memory variable for each of its two links and one for its
 * second difference. Both ends of a link hold a copy, so that tiles exchange nothing but the field.
 */
enum { MEMORY_LOW_LINK, MEMORY_HIGH_LINK, MEMORY_CELL, MEMORIES_PER_AXIS };

/* The convolution's coefficients along one axis. Link i lies below cell i. */
struct absorber_profile {
    float *link_decay, *link_gain;
    float *cell_decay, *cell_gain;
};

/*
 * Returns the number of memory variables of a cell. The first holds the remainder of the last
 * rounding, which is carried into the next step. Deep in the layer the acceleration rounds to zero,
 * and without the carry nothing would stop a cell from drifting.
 */
static inline int absorber_memories(unsigned absorbing)
{
    int axes = (int)((absorbing & 1) + (absorbing >> 1 & 1) + (absorbing >> 2));
    return axes ? 1 + MEMORIES_PER_AXIS * axes : 0;
}

/*
 * Makes the profile for an axis of `cells`, of which `low_cells` and `high_cells` absorb at its two
 * ends. `omega` is the frequency of interest, in radians per step. Returns false when out of
 * memory.
 */
bool absorber_profile_init(struct absorber_profile *profile, int cells, int low_cells,
                           int high_cells, double omega);

void absorber_profile_free(struct absorber_profile *profile);

#endif
