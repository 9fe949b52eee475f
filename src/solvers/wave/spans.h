/*
 * Splits a tile into the kernel's spans, and fills in their coefficients from the scene's medium.
 * Planning comes first, because it gives the size of the tile's one allocation.
 */
#ifndef SRC_SOLVERS_WAVE_SPANS_H
#define SRC_SOLVERS_WAVE_SPANS_H

#include "kernels/kernel.h"
#include "src/solvers/wave/problem.h"

enum { MAX_SPANS = TILE_MAX_HEIGHT / CHUNK_CELLS };

struct span_plan {
    int count;
    size_t bytes; /* size of all coefficients and absorber memory */
    struct kernel_span spans[MAX_SPANS];
};

/*
 * Plans the spans of a tile. A cell's formula depends only on its chunk and on the tile's
 * footprint, never on the tile's height. So tiles may be split to suit the ranks without changing
 * the result.
 */
void spans_plan(struct span_plan *plan, const struct wave_problem *problem,
                const struct box *cells);

/*
 * Lays the spans out in `storage`, which is `plan->bytes` of aligned zeros, and writes their
 * coefficients. Returns the number of cells that are not solid.
 */
uint32_t spans_fill(struct span_plan *plan, const struct wave_problem *problem,
                    const struct box *cells, float *storage);

#endif
