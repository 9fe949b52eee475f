/*
 * Each layer of chunks is classified on its own. Adjacent layers with the same medium and the same
 * absorbing axes merge into one span, and layers that are all solid are left out.
 */
#include "src/solvers/wave/spans.h"

#include "base/numbers.h"

#include <assert.h>

static unsigned absorbing_axes(const struct wave_problem *problem, const struct box *cells)
{
    unsigned axes = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const int *ends = &problem->absorber_cells[2L * axis];
        if (cells->from[axis] < ends[0] || cells->to[axis] > problem->layout.cells[axis] - ends[1])
            axes |= 1U << axis;
    }
    return axes;
}

static size_t span_cells(const struct wave_problem *problem, const struct kernel_span *span)
{
    return level_cells(problem->layout.tile_size, span->to - span->from);
}

void spans_plan(struct span_plan *plan, const struct wave_problem *problem, const struct box *cells)
{
    assert(box_length(cells, Z) <= TILE_MAX_HEIGHT);
    plan->count = 0;
    plan->bytes = 0;
    struct kernel_span *last = NULL;
    for (int z = 0; z < box_length(cells, Z); z += CHUNK_CELLS) {
        struct kernel_span span = {.from = z, .to = min_int(z + CHUNK_CELLS, box_length(cells, Z))};
        struct box chunk = *cells;
        chunk.from[Z] = cells->from[Z] + span.from;
        chunk.to[Z] = cells->from[Z] + span.to;
        if (!problem->medium.classify(problem->medium.scene, &chunk, &span.medium))
            continue;
        span.absorbing = absorbing_axes(problem, &chunk);
        size_t floats = medium_coefficients(span.medium) + absorber_memories(span.absorbing);
        plan->bytes += span_cells(problem, &span) * floats * sizeof(float);

        if (last && last->to == z && last->medium == span.medium &&
            last->absorbing == span.absorbing) {
            last->to = span.to;
        } else {
            last = &plan->spans[plan->count++];
            *last = span;
        }
    }
}

static uint32_t describe_span(const struct kernel_span *span, const struct wave_problem *problem,
                              const struct box *cells, float *coefficients)
{
    uint32_t live = 0;
    for (int x = 0; x < box_length(cells, X); x++) {
        for (int y = 0; y < box_length(cells, Y); y++) {
            for (int z = 0; z < span->to - span->from; z++) {
                const int at[AXES] = {cells->from[X] + x, cells->from[Y] + y,
                                      cells->from[Z] + span->from + z};
                const int lane = z % CHUNK_CELLS;
                ptrdiff_t chunk = cell_offset(problem->layout.tile_size, x, y, z - lane);
                live += problem->medium.describe(
                    problem->medium.scene, at, span->medium,
                    coefficients + chunk * medium_coefficients(span->medium) + lane);
            }
        }
    }
    return live;
}

uint32_t spans_fill(struct span_plan *plan, const struct wave_problem *problem,
                    const struct box *cells, float *storage)
{
    assert((uintptr_t)storage % CHUNK_BYTES == 0);
    uint32_t live = 0;
    for (struct kernel_span *span = plan->spans; span < plan->spans + plan->count; span++) {
        if (span->medium == MEDIUM_UNIFORM)
            live += box_length(cells, X) * box_length(cells, Y) * (span->to - span->from);
        else
            live += describe_span(span, problem, cells, storage);
        span->coefficients = storage;
        storage += span_cells(problem, span) * medium_coefficients(span->medium);
        span->memory = storage;
        storage += span_cells(problem, span) * absorber_memories(span->absorbing);
    }
    return live;
}
