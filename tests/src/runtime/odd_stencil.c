/*
 * A stencil program that uses the options which the example leaves out: a periodic grid, an undo()
 * of its own and sleeping tiles.
 */
#include "wave_step.h"

static int32_t start(int x, int y, int z)
{
    return x == 22 && y == 9 && z == 15 ? 1 << 20 : 0;
}

int main(int argc, char **argv)
{
    const struct ebb_stencil stencil = {.size = {90, 18, 21},
                                        .steps = 60,
                                        .is_periodic = true,
                                        .start = start,
                                        .step = wave_step,
                                        .undo = wave_step,
                                        .sleep_level = 1};
    return ebb_stencil_main(&stencil, argc, argv);
}
