/*
 * The absorber: a convolutional perfectly matched layer. Along an absorbing axis, each difference
 * d of the field becomes d + m, with a memory that follows m <- keep * m + take * d.
 */
#ifndef KERNELS_ABSORBER_H
#define KERNELS_ABSORBER_H

#include "base/grid.h"

enum { ABSORBER_CELLS = 16 };

/*
 * For each absorbing axis a cell remembers its two links and its second difference. Both ends of a
 * link keep the same memory, so that tiles exchange nothing but the field.
 */
enum { MEMORY_LOW_LINK, MEMORY_HIGH_LINK, MEMORY_CELL, MEMORIES_PER_AXIS };

/* Along one axis. Link i lies below cell i. */
struct absorber_profile {
    float *link_keep, *link_take;
    float *cell_keep, *cell_take;
};

/*
 * Deep in the layer the force on a cell rounds to zero, and nothing would stop it from drifting. So
 * a cell also remembers, first of all, what rounding left over, and adds that to its next step.
 */
static inline int absorber_memories(unsigned absorbing)
{
    int axes = (int)((absorbing & 1) + (absorbing >> 1 & 1) + (absorbing >> 2));
    return axes ? 1 + MEMORIES_PER_AXIS * axes : 0;
}

/*
 * For an axis of `cells`, the absorbing ones included. `omega` is the frequency of interest, in
 * radians a step. Returns false when out of memory.
 */
bool absorber_profile_init(struct absorber_profile *profile, int cells, bool low_end, bool high_end,
                           double omega);

void absorber_profile_free(struct absorber_profile *profile);

#endif
