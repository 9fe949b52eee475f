/*
 * A rollback first searches for its cone, then reverses the steps in it. It locks the patches of
 * the cone's tiles and of their neighbours, and the other threads go on in the rest. Only one
 * thread at a time may be locking patches for a search, and it starts with none, so there is no
 * deadlock.
 */
#include "sync/tiles/rollback/breadth_first_rollback.h"

#include "base/numbers.h"
#include "sync/tiles/rollback/reverse_step.h"
#include "sync/tiles/rollback/step_log.h"

#include <sched.h>
#include <stdlib.h>

struct cone {
    struct worker *worker;
    const struct patches *patches;
    LIST(struct patch *) held;
    LIST(struct tile *) tiles;
    LIST(struct straggler) front; /* the queue of the search */
    int earliest, latest;         /* the range of the steps to undo */
};

static struct patch *patch_of(const struct cone *cone, const struct tile *tile)
{
    const struct block *block = cone->worker->block;
    return patches_find(cone->patches, block, block_stack_of(block, tile));
}

/*
 * Locks a patch, unless the cone has it already. The reservation keeps the patch's own thread from
 * locking it again first.
 */
static void lock_patch(struct cone *cone, struct patch *patch)
{
    const void *reserved_by = NULL;
    while (!atomic_compare_exchange_strong_explicit(&patch->reserved_by, &reserved_by, cone->worker,
                                                    memory_order_relaxed, memory_order_relaxed)) {
        if (reserved_by == cone->worker)
            return;
        reserved_by = NULL;
        sched_yield();
    }
    while (!patch_try_lock(patch))
        sched_yield();
    LIST_PUSH(cone->worker->boundary->transport, &cone->held, patch);
}

/* Adds the tile's steps from `step` on to the cone, if it has taken any that are not in it yet. */
static void extend_cone(struct cone *cone, struct tile *tile, int step)
{
    struct worker *worker = cone->worker;
    if (tile == &worker->block->tiles[TILE_ABSENT])
        return;
    if (cone->patches->count > 1)
        lock_patch(cone, patch_of(cone, tile));
    struct tile_log *tile_log = tile_log_of(worker, tile);
    const int last = tile_log_last_step(worker, tile);
    if (last < step || (tile_log->undo_end && tile_log->undo_end <= step + 1))
        return;
    step = tile_log_first_step(worker, tile, step);
    if (tile_log->undo_end == step + 1)
        return;
    if (!tile_log->undo_end)
        LIST_PUSH(worker->boundary->transport, &cone->tiles, tile);
    tile_log->undo_end = step + 1;
    LIST_PUSH(worker->boundary->transport, &cone->front, (struct straggler){tile, step});
    cone->earliest = min_int(cone->earliest, step);
    cone->latest = max_int(cone->latest, last);
}

static void search(struct cone *cone, struct patch *patch)
{
    const struct block *block = cone->worker->block;
    lock_patch(cone, patch);
    for (size_t i = 0; i < patch->stragglers.count; i++)
        extend_cone(cone, patch->stragglers.items[i].tile, patch->stragglers.items[i].step);
    patch->stragglers.count = 0;
    for (size_t i = 0; i < cone->front.count; i++) {
        const struct straggler next = cone->front.items[i];
        for (int side = 0; side < SIDES; side++) {
            struct tile *neighbour = block_neighbour(block, next.tile, side);
            /* A refresh follows the same step of the block's own tiles, and so is undone with it.
             */
            const bool follows =
                !next.tile->is_ghost && block_is_refresh(block, neighbour, next.step);
            extend_cone(cone, neighbour, follows ? next.step : next.step + 1);
        }
    }
}

/* The sweep does not return to the steps that it has passed, so those become deferred visits. */
static void defer_undone_steps(struct cone *cone, const struct tile *tile, int step)
{
    struct block *block = cone->worker->block;
    const int32_t stack = block_stack_of(block, tile);
    if (block->stack_clock[stack] <= step)
        return;
    struct patch *patch = patch_of(cone, tile);
    for (int due = step; due < min_int(block->stack_clock[stack], patch->pass_end); due++)
        patch_defer(patch, cone->worker->boundary->transport, stack, due);
    block->stack_clock[stack] = step;
}

static void undo_step(struct cone *cone, int step, bool of_ghosts)
{
    struct worker *worker = cone->worker;
    for (size_t i = 0; i < cone->tiles.count; i++) {
        struct tile *tile = cone->tiles.items[i];
        if (tile->is_ghost == of_ghosts && step + 1 >= tile_log_of(worker, tile)->undo_end &&
            tile_log_last_step(worker, tile) == step) {
            reverse_step(worker, tile);
            defer_undone_steps(cone, tile, step);
        }
    }
}

static void undo(struct cone *cone)
{
    struct worker *worker = cone->worker;
    for (int step = cone->latest; step >= cone->earliest; step--) {
        if (worker->block->overlap.depth > 1)
            undo_step(cone, step, true);
        undo_step(cone, step, false);
    }
    for (size_t i = 0; i < cone->tiles.count; i++)
        tile_log_of(worker, cone->tiles.items[i])->undo_end = 0;
}

void breadth_first_rollback(struct worker *worker, const struct patches *patches,
                            struct patch *patch, atomic_flag *rollback_lock)
{
    if (atomic_flag_test_and_set_explicit(rollback_lock, memory_order_acquire))
        return;
    struct cone cone = {.worker = worker, .patches = patches, .earliest = STEP_NEVER, .latest = -1};
    search(&cone, patch);
    atomic_flag_clear_explicit(rollback_lock, memory_order_release);

    if (cone.tiles.count > 0) {
        undo(&cone);
        worker->counts[COUNT_ROLLBACKS]++;
        worker->progress_count++;
        /* For GVT, work that is sent back in other patches counts as a message from this one. */
        fast_gvt_record_send(&worker->boundary->gvt->threads, &patch->member, cone.earliest + 1);
    }
    for (size_t i = 0; i < cone.held.count; i++) {
        struct patch *held = cone.held.items[i];
        patch_reorder(held);
        patch_publish_level(held);
        patch_unlock(held);
        atomic_store_explicit(&held->reserved_by, NULL, memory_order_relaxed);
        patch_notify(held);
    }
    free(cone.held.items);
    free(cone.tiles.items);
    free(cone.front.items);
}
