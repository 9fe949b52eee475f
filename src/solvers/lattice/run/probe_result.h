/* What a run has found at one point, on its way to rank 0. */
#ifndef SRC_SOLVERS_LATTICE_RUN_PROBE_RESULT_H
#define SRC_SOLVERS_LATTICE_RUN_PROBE_RESULT_H

#include <stddef.h>
#include <stdint.h>

enum level_kind {
    LEVEL_PIXEL,  /* of the map, by rows from the north */
    LEVEL_CORNER, /* one of the columns around a listener */
    LEVEL_SLICE,
    LEVEL_FIELD,
    LEVEL_FRAME,  /* `gain` is what had arrived by a frame of the animation */
    LEVEL_SAMPLE, /* `gain` is a listener's field at one step, over the free-space one */
};

enum { LEVEL_INDEX_BITS = 56, RECEIVER_CORNERS = 4 };

/* In power relative to free space. With a `floor` of 0 there is no level. */
struct level {
    float gain, floor;
};

struct probe_result {
    int64_t target;
    struct level value;
    size_t sender;
};

static inline int64_t level_target(enum level_kind kind, size_t index)
{
    return (int64_t)kind << LEVEL_INDEX_BITS | (int64_t)index;
}

static inline enum level_kind level_kind_of(int64_t target)
{
    return (enum level_kind)(target >> LEVEL_INDEX_BITS);
}

static inline size_t level_index_of(int64_t target)
{
    return (size_t)(target & (((int64_t)1 << LEVEL_INDEX_BITS) - 1));
}

#endif
