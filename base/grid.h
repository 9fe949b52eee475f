/*
 * The memory layout of a tile, and boxes of indices. The tile scheduler and the kernels both use
 * these, so that neither has to include the other.
 *
 * A tile is a box of cells. A chunk is 16 cells above one another: one cache line, and the widest
 * SIMD vector. A slab is the chunks of a tile at one height, by x and then y, and a tile is stored
 * slab by slab. All tiles of a grid have room for the same footprint, so one set of strides serves
 * a tile and its neighbours. Room that a tile does not use holds zeros.
 */
#ifndef BASE_GRID_H
#define BASE_GRID_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum axis { X, Y, Z, AXES };

/* A side's axis is side / 2, and the opposite side is side ^ 1. */
enum side { X_LOW, X_HIGH, Y_LOW, Y_HIGH, Z_LOW, Z_HIGH, SIDES };

enum { CHUNK_CELLS = 16, CHUNK_BYTES = 64 };

/* The tiles of a two-dimensional grid are this many cells long in x. */
enum { PLANE_TILE_WIDTH = 16 };

/* A box holds the indices with from <= index < to on each axis. */
struct box {
    int from[AXES];
    int to[AXES];
};

/* A view holds everything that one step of one tile may touch. */
struct tile_view {
    const int32_t *now; /* time level t */
    int32_t *other; /* time level t - 1; a step replaces it by t + 1, a reverse step the opposite */

    /*
     * Each points to the first cell of the layer just outside that side, at time level t. The layer
     * has the tile's strides.
     */
    const int32_t *sides[SIDES];

    int size[AXES];
    int footprint[2];
    const char *ahead; /* memory to prefetch during the step, half the size of a time level */
};

/*
 * A column run is a row of one-column tiles along y that are at the same step. They are stepped
 * together, because a single column is too little work to pay for a view of its own.
 */
enum { RUN_MAX_COLUMNS = 32 };

struct column_run {
    int count, height;
    struct column {
        const int32_t *now;
        int32_t *other;
        const int32_t *sides[SIDES];
        const char *ahead;
    } columns[RUN_MAX_COLUMNS]; /* the fields are as in struct tile_view */
};

/* Returns the offset at which the cell (x, y, z) of a tile is stored. */
static inline ptrdiff_t cell_offset(const int footprint[2], int x, int y, int z)
{
    size_t slab = (size_t)z / CHUNK_CELLS, lane = (size_t)z % CHUNK_CELLS;
    return (ptrdiff_t)(((slab * footprint[X] + x) * footprint[Y] + y) * CHUNK_CELLS + lane);
}

/* Returns the cells that one time level of a tile of this height takes, with its padding. */
static inline size_t level_cells(const int footprint[2], int height)
{
    return (size_t)cell_offset(footprint, 0, 0, (height + CHUNK_CELLS - 1) & -CHUNK_CELLS);
}

static inline int box_length(const struct box *box, int axis)
{
    return box->to[axis] - box->from[axis];
}

static inline int64_t box_volume(const struct box *box)
{
    return (int64_t)box_length(box, X) * box_length(box, Y) * box_length(box, Z);
}

static inline bool box_contains(const struct box *box, const int at[AXES])
{
    for (int axis = 0; axis < AXES; axis++)
        if (at[axis] < box->from[axis] || at[axis] >= box->to[axis])
            return false;
    return true;
}

/* Intersects two boxes. Returns false, and leaves `common` undefined, if they are disjoint. */
static inline bool box_overlap(const struct box *a, const struct box *b, struct box *common)
{
    for (int axis = 0; axis < AXES; axis++) {
        common->from[axis] = a->from[axis] > b->from[axis] ? a->from[axis] : b->from[axis];
        common->to[axis] = a->to[axis] < b->to[axis] ? a->to[axis] : b->to[axis];
        if (box_length(common, axis) <= 0)
            return false;
    }
    return true;
}

/* Returns the linear index of `at` within `box`, with z varying fastest and x slowest. */
static inline int64_t box_index(const struct box *box, const int at[AXES])
{
    int64_t column = (int64_t)(at[X] - box->from[X]) * box_length(box, Y) + at[Y] - box->from[Y];
    return column * box_length(box, Z) + at[Z] - box->from[Z];
}

/* Turns a linear index from box_index() back into a position. */
static inline void box_position(const struct box *box, int64_t index, int at[AXES])
{
    for (int axis = Z; axis >= X; axis--) {
        at[axis] = box->from[axis] + (int)(index % box_length(box, axis));
        index /= box_length(box, axis);
    }
}

#endif
