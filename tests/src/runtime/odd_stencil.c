/*
 * A stencil program that uses the options which the example leaves out: a periodic grid, an undo()
 * of its own and sleeping tiles. It is an integer wave equation, whose step is its own inverse.
 */
#include <ebbwave_tiles.h>

static int32_t start(int x, int y, int z)
{
    return x == 22 && y == 9 && z == 15 ? 1 << 20 : 0;
}

static void step(const struct ebb_tile *tile)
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

int main(int argc, char **argv)
{
    const struct ebb_stencil stencil = {.size = {90, 18, 21},
                                        .steps = 60,
                                        .is_periodic = true,
                                        .start = start,
                                        .step = step,
                                        .undo = step,
                                        .sleep_level = 1};
    return ebb_stencil_main(&stencil, argc, argv);
}
