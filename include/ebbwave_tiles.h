/*
 * The tile scheduler, for a kernel of your own: a stencil over a cell and its six neighbours, on a
 * grid of 32-bit integers. Its result is the same on any threads and ranks, and in every mode.
 * docs/stencils.md is the guide.
 */
#ifndef EBBWAVE_TILES_H
#define EBBWAVE_TILES_H

#include "ebbwave.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A tile is stored in chunks of this many cells along z. Each is aligned to 64 bytes. */
enum { EBB_CHUNK_CELLS = 16 };

/* This describes all that one step of one tile may touch. Padding beyond `size` must stay zero. */
struct ebb_tile {
    const int32_t *now; /* time level `step` */
    int32_t *other;     /* the previous time level, which the step replaces by the next */

    /*
     * The halos at time level `step`: below and above on x, y and z. They are zeros off the grid.
     */
    const int32_t *sides[6];

    int origin[3], size[3];
    int footprint[2]; /* the allocated extent along x and y */
    int step;
};

/* Returns the index of the tile's cell (x, y, z) in `now` and `other`. */
static inline ptrdiff_t ebb_cell(const struct ebb_tile *tile, int x, int y, int z)
{
    const ptrdiff_t slab = z / EBB_CHUNK_CELLS;
    return ((slab * tile->footprint[0] + x) * tile->footprint[1] + y) * EBB_CHUNK_CELLS +
           z % EBB_CHUNK_CELLS;
}

/* Returns the present value of the neighbour of (x, y, z) on one of the six sides. */
static inline int32_t ebb_beside(const struct ebb_tile *tile, int x, int y, int z, int side)
{
    int at[3] = {x, y, z};
    const int axis = side / 2;
    at[axis] += side % 2 ? 1 : -1;
    const bool is_inside = at[axis] >= 0 && at[axis] < tile->size[axis];
    at[axis] = is_inside ? at[axis] : 0;
    return (is_inside ? tile->now : tile->sides[side])[ebb_cell(tile, at[0], at[1], at[2])];
}

/* Later releases may add fields, so set them by name. The size, start() and step() are needed. */
struct ebb_stencil {
    const char *about;
    const struct ebb_option *options;
    const char *(*configure)(struct ebb_stencil *stencil); /* as for a model */

    int size[3], steps;
    bool is_periodic;

    /* These three run on many threads at once, and must depend on their arguments alone. */
    int32_t (*start)(int x, int y, int z); /* gives time level 0; the one before it is zero */
    void (*step)(const struct ebb_tile *tile);

    /* Restores the previous time level in `other`. Without it, speculative steps save a copy. */
    void (*undo)(const struct ebb_tile *tile);

    /*
     * If this is above 0, a tile sleeps as zeros once its newest magnitudes, and its neighbours',
     * are all under it.
     */
    uint32_t sleep_level;

    /* With -o, rank 0 gets the last time level, by x, then y, then z. See ebbwave_files.h. */
    void (*report)(struct ebb_report *report, const int32_t *field);
};

/* ebb_stencil_main() calls this, so that a program outlives the growth of the struct. */
int ebb_stencil_main_sized(const struct ebb_stencil *stencil, size_t bytes, int argc, char **argv);

/* Reads the command line, runs the stencil and prints the results. Returns the exit status. */
static inline int ebb_stencil_main(const struct ebb_stencil *stencil, int argc, char **argv)
{
    return ebb_stencil_main_sized(stencil, sizeof *stencil, argc, argv);
}

#ifdef __cplusplus
}
#endif

#endif
