/* The tests' stencils step an integer wave equation. The step is its own inverse. */
#ifndef TESTS_SRC_RUNTIME_WAVE_STEP_H
#define TESTS_SRC_RUNTIME_WAVE_STEP_H

#include <ebbwave_tiles.h>

static inline void wave_step(const struct ebb_tile *tile)
{
    for (int i = 0; i < tile->size[0] * tile->size[1] * tile->size[2]; i++) {
        const int x = i % tile->size[0], y = i / tile->size[0] % tile->size[1],
                  z = i / tile->size[0] / tile->size[1];
        int32_t sum = 0, *other = &tile->other[ebb_cell(tile, x, y, z)];
        for (int side = 0; side < 6; side++)
            sum += ebb_beside(tile, x, y, z, side);
        *other = sum / 3 - *other;
    }
}

#endif
