/*
 * The vocabulary that the tile scheduler and the kernels share, so that neither includes the other.
 *
 * A tile is a box of cells stored as vertical rows: z is contiguous, then y, then x. Rows are
 * padded with zeros to whole chunks. A chunk is one cache line, and the widest SIMD vector.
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

/* The indices with from <= index < to on each axis. */
struct box {
    int from[AXES];
    int to[AXES];
};

/*
 * The layer of cells just outside one side of a tile, wherever it lives: in a neighbour, in a
 * message, or in a row of zeros. Along x or y, `stride` leads from one row to the next. Along z
 * there is one cell for each row of the tile, and `stride` leads from one such cell to the next.
 */
struct tile_side {
    const int32_t *cells;
    ptrdiff_t stride;
};

/* What one step of one tile may touch. */
struct tile_view {
    const int32_t *now; /* level t */
    int32_t *other;     /* level t - 1, which a step replaces by t + 1; a reversal does the opposite */
    int size[AXES];
    ptrdiff_t row_stride;
    struct tile_side sides[SIDES]; /* at level t */
};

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

/* The position of `at` among the indices of `box`, in storage order. */
static inline int64_t box_index(const struct box *box, const int at[AXES])
{
    int64_t column = (int64_t)(at[X] - box->from[X]) * box_length(box, Y) + at[Y] - box->from[Y];
    return column * box_length(box, Z) + at[Z] - box->from[Z];
}

/* The inverse of box_index(). */
static inline void box_position(const struct box *box, int64_t index, int at[AXES])
{
    for (int axis = Z; axis >= X; axis--) {
        at[axis] = box->from[axis] + (int)(index % box_length(box, axis));
        index /= box_length(box, axis);
    }
}

#endif
