/* Cuts a tile into the kernel's spans, and fills them from the scene's medium. */
#ifndef SRC_SOLVERS_WAVE_SPANS_H
#define SRC_SOLVERS_WAVE_SPANS_H

#include "kernels/kernel.h"
#include "src/solvers/wave/problem.h"

enum { MAX_SPANS = TILE_MAX_HEIGHT / CHUNK_CELLS };

struct span_plan {
    int count;
    size_t bytes; /* of all coefficients and memories */
    struct kernel_span spans[MAX_SPANS];
};

/*
 * A cell's formula depends only on its chunk and on the tile's footprint, never on the tile's
 * height. So tiles may be cut to suit the ranks without changing a bit of the result.
 */
void spans_plan(struct span_plan *plan, const struct wave_problem *problem,
                const struct box *cells);

/* `storage` is `plan->bytes` of aligned zeros. Returns the number of cells that are not solid. */
uint32_t spans_fill(struct span_plan *plan, const struct wave_problem *problem,
                    const struct box *cells, float *storage);

#endif
