/*
 * The level that a run has found at one point, on its way to rank 0. Its target says where the
 * level belongs in the results, as a kind and an index packed into one integer.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_PROBE_RESULT_H
#define SRC_SOLVERS_LATTICE_RUN_PROBE_RESULT_H

#include "src/solvers/levels.h"

enum target_kind {
    TARGET_PIXEL,  /* a pixel of the map, by rows from the north */
    TARGET_CORNER, /* one of the columns around a receiver */
    TARGET_SLICE,
    TARGET_FIELD,
    TARGET_FRAME,  /* `gain` is what had arrived by a frame of the animation */
    TARGET_SAMPLE, /* `gain` is a receiver's field at one step, relative to free space */
};

enum { TARGET_INDEX_BITS = 56, TARGET_KIND_BITS = 4 };

/* This bit marks the second probe of a pixel or a corner in a wood. No finished run has any. */
#define TARGET_ABOVE_CANOPY ((int64_t)1 << (TARGET_INDEX_BITS + TARGET_KIND_BITS))

struct probe_result {
    int64_t target;
    struct level value;
    size_t sender; /* the number of the run */
};

static inline int64_t target_make(enum target_kind kind, size_t index)
{
    return (int64_t)kind << TARGET_INDEX_BITS | (int64_t)index;
}

static inline enum target_kind target_kind_of(int64_t target)
{
    return (enum target_kind)(target >> TARGET_INDEX_BITS & ((1 << TARGET_KIND_BITS) - 1));
}

static inline size_t target_index_of(int64_t target)
{
    return (size_t)(target & (((int64_t)1 << TARGET_INDEX_BITS) - 1));
}

#endif
