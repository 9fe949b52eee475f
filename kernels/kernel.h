/*
 * One step of the wave on one tile, forward or backward.
 *
 *     V(t+1) = 2 V(t) - V(t-1) + round(acceleration of V(t))
 *
 * V is a wrapping 32-bit integer and only the last term is rounded, so without losses the step is
 * its own inverse, bit for bit, with the two time levels swapped. Every back end rounds alike.
 *
 * A tile is split along z into spans of whole chunks, each with the cheapest formula that fits it.
 */
#ifndef KERNELS_KERNEL_H
#define KERNELS_KERNEL_H

#include "base/grid.h"
#include "kernels/absorber.h"
#include "kernels/march.h"
#include "kernels/medium.h"

/* A span's arrays hold their chunks in the same order as the tile's field, with its footprint. */
struct kernel_span {
    int from, to; /* along z in the tile; `from` starts a chunk */
    enum medium medium;
    unsigned absorbing;        /* bit 1 << axis, for each axis along which the span absorbs */
    const float *coefficients; /* [chunk][medium_coefficients()][CHUNK_CELLS] */
    float *memory;             /* [chunk][absorber_memories()][CHUNK_CELLS], zero at rest */
};

/* Cells outside every span are solid, and stay zero. */
struct kernel_tile {
    int origin[AXES]; /* the tile's first cell, as an index into the absorber's profiles */
    int span_count;
    const struct kernel_span *spans;
    const struct absorber_profile *absorber; /* one for each axis */
    bool is_planar; /* the grid is one cell wide along y, and nothing varies that way */
};

/* The coefficients of a tile for diffusion. diffusion.c gives the scheme. */
struct diffusion_tile {
    float uniform;             /* the conductance of every link, if `conductances` is NULL */
    const float *conductances; /* [chunk][SIDES][CHUNK_CELLS], or NULL */
    unsigned closed;           /* bit 1 << side where nothing flows */
};

typedef void diffusion_kernel(const struct tile_view *view, const struct diffusion_tile *tile,
                              int step);

struct kernel_backend {
    const char *name;
    void (*step_span)(const struct tile_view *view, const struct kernel_tile *tile,
                      const struct kernel_span *span);
    /* Steps uniform, lossless columns. Like every lossless step, it is its own inverse. */
    void (*step_columns)(const struct column_run *run);
    /* Returns the largest magnitude among `count` cells, which are whole aligned chunks. */
    uint32_t (*peak)(const int32_t *cells, size_t count);
    diffusion_kernel *diffuse;
    const struct march_kernels *march;
};

/* Enumerates the back ends that this processor can run, widest first. NULL follows the last. */
const struct kernel_backend *kernel_backend_at(int index);

/*
 * Finds a back end by name; "auto" is the widest. Returns NULL if it is unknown or cannot run here.
 */
const struct kernel_backend *kernel_backend_named(const char *name);

/* Steps forward. With a `log` of kernel_log_bytes(), it first saves what losses will destroy. */
void kernel_forward(const struct kernel_backend *backend, const struct tile_view *view,
                    const struct kernel_tile *tile, void *log);

/*
 * Undoes the kernel_forward() that had the same view and wrote `log`. No reverse step reads the
 * absorber's memory, so of several in a row only the one that `is_last` restores it.
 */
void kernel_reverse(const struct kernel_backend *backend, const struct tile_view *view,
                    const struct kernel_tile *tile, const void *log, bool is_last);

/* Returns the size of a span's `memory`. */
size_t kernel_memory_bytes(const int footprint[2], const struct kernel_span *span);

/* Returns the size of the log of one step, which is zero for a lossless tile. */
size_t kernel_log_bytes(const int footprint[2], const struct kernel_tile *tile);

#endif
