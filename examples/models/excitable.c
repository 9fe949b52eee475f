/*
 * An example of a user's own stencil on the tile scheduler: the excitable medium of Greenberg and
 * Hastings. A cell at rest fires when a neighbour does, and then takes some steps to recover. A
 * front with a loose end winds up into a scroll wave.
 */
#include <ebbwave_files.h>
#include <ebbwave_tiles.h>
#include <stdlib.h>

enum { RESTING, FIRING };

static double side = 96, depth = 16, states = 12;

static int32_t start(int x, int y, int z)
{
    const int middle = (int)side / 2;
    (void)z;
    return x > middle ? RESTING : y == middle ? FIRING : y == middle - 1 ? FIRING + 1 : RESTING;
}

static void step(const struct ebb_tile *tile)
{
    for (int x = 0; x < tile->size[0]; x++) {
        for (int y = 0; y < tile->size[1]; y++) {
            for (int z = 0; z < tile->size[2]; z++) {
                const int32_t state = tile->now[ebb_cell(tile, x, y, z)];
                bool is_excited = false;
                for (int way = 0; way < 6 && state == RESTING; way++)
                    is_excited |= ebb_beside(tile, x, y, z, way) == FIRING;
                tile->other[ebb_cell(tile, x, y, z)] =
                    state == RESTING ? is_excited : (state + 1) % (int)states;
            }
        }
    }
}

static void report(struct ebb_report *files, const int32_t *field)
{
    const size_t columns = (size_t)(side * side);
    double *floor = calloc(columns, sizeof *floor);
    if (!floor)
        abort();
    for (size_t i = 0; i < columns; i++)
        floor[i] = field[i * (size_t)depth];
    ebb_write_map(files, "states.svg",
                  &(struct ebb_map){"The lowest layer", "state", "cells", (uint32_t)side,
                                    (uint32_t)side, 1, floor});
    free(floor);
}

static const char *configure(struct ebb_stencil *stencil)
{
    stencil->size[0] = stencil->size[1] = (int)side;
    stencil->size[2] = (int)depth;
    return NULL;
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {"side", "cells along x and along y", &side, 4, 1e5, .is_whole = true},
        {"depth", "cells along z", &depth, 1, 1e5, .is_whole = true},
        {"states", "at rest, firing, and those of recovery", &states, 3, 1000, .is_whole = true},
        {0}};
    const struct ebb_stencil stencil = {.about = "An excitable medium.",
                                        .options = options,
                                        .configure = configure,
                                        .steps = 200,
                                        .start = start,
                                        .step = step,
                                        .report = report};
    return ebb_stencil_main(&stencil, argc, argv);
}
