/*
 * The sweep keeps its position in the patch, so any thread can continue it. It knows nothing of
 * other patches or ranks: whatever forward_step.c cannot step yet becomes a deferred visit.
 */
#include "sync/tiles/sweep.h"

#include "base/numbers.h"
#include "numa/machine.h"
#include "sync/tiles/forward_step.h"
#include "sync/tiles/halo_exchange/send.h"

#include <math.h>

/*
 * The front holds about (depth + 2) * (width + 1) stacks, and fetches 1 / depth + 1 / width of a
 * stack from memory for each one that it steps. A third of the core's cache is what it can count
 * on. Where few stacks fit in that, the smallest shape still gains from the shared cache.
 *
 * A step prefetches a quarter of its stack, so a front of columns needs a side of about ten to
 * fetch all that the next one reads. Wider stacks lose more than that gains by leaving the cache.
 */
struct sweep_shape sweep_shape_for(const struct block *block)
{
    struct box cells = layout_cells(&block->layout, &block->subdomain.owned);
    const int *size = block->layout.tile_size;
    double stack_bytes = 2.0 * sizeof(int32_t) * size[X] * size[Y] * box_length(&cells, Z);
    double stacks = (double)machine_core_cache_bytes() / 3 / fmax(stack_bytes, 1);
    int side = clamp_int((int)sqrt(stacks), size[X] == 1 ? 10 : 7, 16);

    /* A deeper pass could only defer its visits, since they wait for the subdomain boundary. */
    int depth = block->overlap.depth > 1 ? min_int(side, block->overlap.depth) : side;
    for (int axis = X; axis <= Y && block->overlap.depth == 1; axis++) {
        int inmost = 0;
        for (int i = 0; i < block_length(block, axis); i++)
            inmost = max_int(inmost, block->subdomain.axes[axis].boundary_distance[i]);
        depth = min_int(depth, inmost + 2);
    }
    return (struct sweep_shape){.depth = depth, .width = side};
}

static void sweep_line(struct patch *patch, struct worker *worker, struct visit visit)
{
    const int32_t end = visit.stack + visit.stacks;
    for (int32_t stack = visit.stack; stack < end;) {
        int passed = forward_step_stacks(worker, stack, end - stack, visit.step);
        if (passed == 0)
            patch_defer(patch, worker->boundary->transport, stack, visit.step);
        stack += max_int(passed, 1);
    }
}

/*
 * Retries the stacks at the subdomain boundary, and sends their halos before the interior is
 * computed. Otherwise two ranks fall into taking turns, each taking two steps while the other
 * waits.
 */
static void step_boundary_first(const struct patch *patch, struct worker *worker)
{
    const struct block *block = worker->block;
    for (size_t i = 0; i < patch->deferred.count; i++) {
        const struct visit visit = patch->deferred.items[i];
        for (int32_t stack = visit.stack; stack < visit.stack + visit.stacks; stack++)
            if (block->stack_clock[stack] == visit.step && block->stack_at_boundary[stack])
                forward_step_stacks(worker, stack, 1, visit.step);
    }
    send_flush(worker);
}

/* Returns whether every stack of the visit still has an earlier step to take. */
static bool is_behind(const struct block *block, struct visit visit)
{
    int latest = 0;
    for (int32_t stack = visit.stack; stack < visit.stack + visit.stacks; stack++)
        latest = max_int(latest, block->stack_clock[stack]);
    return latest < visit.step;
}

/* Retries the deferred visits for the steps before `end`. */
static void retry_until(struct patch *patch, struct worker *worker, int end)
{
    const visit_list due = patch->deferred;
    patch->deferred = worker->retries;
    patch->earliest_deferred = STEP_NEVER;
    for (size_t i = 0; i < due.count; i++) {
        if (due.items[i].step >= end || is_behind(worker->block, due.items[i])) {
            LIST_PUSH(worker->boundary->transport, &patch->deferred, due.items[i]);
            patch->earliest_deferred = min_int(patch->earliest_deferred, due.items[i].step);
        } else {
            sweep_line(patch, worker, due.items[i]);
        }
    }
    worker->retries = (visit_list){due.items, 0, due.capacity};
}

/* With deep halos, the work up to the next exchange comes first, since the peers wait for it. */
static void reach_exchanges_first(struct patch *patch, struct worker *worker)
{
    for (bool moved = true; moved && patch->deferred.count > 0;) {
        const uint64_t progress_count = worker->progress_count;
        retry_until(patch, worker,
                    overlap_next_exchange(worker->block->overlap, patch->earliest_deferred));
        send_flush(worker);
        moved = worker->progress_count != progress_count;
    }
}

static void retry(struct patch *patch, struct worker *worker)
{
    if (worker->block->overlap.depth > 1)
        reach_exchanges_first(patch, worker);
    else if (worker->block->link_count > 0)
        step_boundary_first(patch, worker);
    retry_until(patch, worker, STEP_NEVER);
}

static void prefetch_stack(const struct patch *patch, struct worker *worker, int x, int y)
{
    if (x < patch->from[X] || x >= patch->to[X] || y < patch->from[Y] || y >= patch->to[Y])
        return;
    const struct block *block = worker->block;
    const int32_t stack = block_stack_at(block, x, y);
    for (int32_t i = block->stack_start[stack]; i < block->stack_start[stack + 1]; i++) {
        if (block->tiles[i].cells)
            prefetch_add(&worker->prefetch, block->tiles[i].cells, tile_bytes(&block->tiles[i]));
    }
    if (x + 1 < patch->to[X])
        __builtin_prefetch(&block->tiles[block->stack_start[block_stack_at(block, x + 1, y)]], 1,
                           2);
}

/* The next front reads a new line of stacks ahead of it, and new ones along the strip's edge. */
static void prefetch_next_front(const struct patch *patch, struct worker *worker,
                                struct sweep_shape shape, int front, int strip_start)
{
    prefetch_clear(&worker->prefetch);
    for (int y = strip_start - 1; y <= strip_start + shape.width; y++)
        prefetch_stack(patch, worker, front + 2, y);
    for (int lag = 1; lag < shape.depth; lag++)
        prefetch_stack(patch, worker, front + 2 - lag, strip_start - lag - 1);
}

/* Returns whether the pass has any step to take in the stacks at `x` that a strip touches. */
static bool has_work(const struct patch *patch, const struct block *block, struct sweep_shape shape,
                     int x, int strip_start)
{
    const int32_t *clocks = block->stack_clock + block_stack_at(block, x, 0);
    const int end = min_int(strip_start + shape.width, patch->to[Y]);
    for (int y = max_int(strip_start - shape.depth + 1, patch->from[Y]); y < end; y++)
        if (clocks[y] < patch->pass_end)
            return true;
    return false;
}

/*
 * Sweeps one strip. Most of a large area is asleep or not yet reached, so fronts that lie wholly in
 * such a region are skipped.
 */
static void sweep_strip(struct patch *patch, struct worker *worker, struct sweep_shape shape,
                        int strip_start)
{
    int busy_until = 0;
    for (int front = patch->from[X]; front < patch->to[X] + shape.depth - 1; front++) {
        if (front < patch->to[X] && has_work(patch, worker->block, shape, front, strip_start))
            busy_until = front + shape.depth;
        if (front >= busy_until)
            continue;
        prefetch_next_front(patch, worker, shape, front, strip_start);
        int first_lag = max_int(0, front - patch->to[X] + 1);
        int last_lag = min_int(shape.depth - 1, front - patch->from[X]);
        for (int lag = first_lag; lag <= last_lag; lag++) {
            int from = max_int(strip_start - lag, patch->from[Y]);
            int to = min_int(strip_start + shape.width - lag, patch->to[Y]);
            sweep_line(patch, worker,
                       (struct visit){block_stack_at(worker->block, front - lag, from), to - from,
                                      patch->pass_start + lag});
        }
    }
}

void sweep_patch(struct worker *worker, struct sweep_shape shape, bool has_news, bool run_ahead)
{
    struct patch *patch = worker->patch;
    const int until = worker->limit;
    if (has_news)
        retry(patch, worker);
    if (patch->pass_start >= until)
        return;
    if (patch->next_strip == 0) {
        if (patch->earliest_deferred < patch->pass_start - (run_ahead ? shape.depth : 0))
            return;
        const struct overlap overlap = worker->block->overlap;
        patch->pass_end = min_int(patch->pass_start + shape.depth, until);
        if (overlap.depth > 1)
            patch->pass_end =
                min_int(patch->pass_end, overlap_next_exchange(overlap, patch->pass_start));
    }
    send_flush(worker); /* The halos travel while the strip is computed. */

    shape.depth = patch->pass_end - patch->pass_start;
    int strip_start = patch->from[Y] + patch->next_strip++ * shape.width;
    sweep_strip(patch, worker, shape, strip_start);
    worker->progress_count++;
    if (strip_start + shape.width - (shape.depth - 1) >= patch->to[Y]) {
        patch->pass_start = patch->pass_end;
        patch->next_strip = 0;
    }
}
