#include "sync/tiles/rollback/breadth_first_rollback.h"

#include "base/numbers.h"
#include "sync/tiles/rollback/step_log.h"

#include <sched.h>
#include <stdlib.h>

struct cone {
    struct worker *worker;
    const struct patches *patches;
    LIST(struct patch *) held;
    LIST(struct tile *) tiles;
    LIST(struct straggler) front; /* the queue of the search */
    int earliest, latest;         /* of the steps to undo */
};

static struct patch *patch_of(const struct cone *cone, const struct tile *tile)
{
    const struct block *block = cone->worker->block;
    return patches_find(cone->patches, block, block_stack_of(block, tile));
}

/* The claim keeps the patch's own thread from taking it again at once. */
static void hold(struct cone *cone, struct patch *patch)
{
    const void *claimant = NULL;
    while (!atomic_compare_exchange_strong_explicit(&patch->claimant, &claimant, cone->worker,
                                                    memory_order_relaxed, memory_order_relaxed)) {
        if (claimant == cone->worker)
            return;
        claimant = NULL;
        sched_yield();
    }
    while (!patch_try_hold(patch))
        sched_yield();
    LIST_PUSH(cone->worker->cut->transport, &cone->held, patch);
}

static void reach(struct cone *cone, struct tile *tile, int step)
{
    struct worker *worker = cone->worker;
    if (tile == &worker->block->tiles[TILE_ABSENT])
        return;
    if (cone->patches->count > 1)
        hold(cone, patch_of(cone, tile));
    struct past *past = past_of(worker, tile);
    const int last = log_last_step(worker, tile);
    if (last < step || (past->undo_end && past->undo_end <= step + 1))
        return;
    step = log_first_step(worker, tile, step);
    if (past->undo_end == step + 1)
        return;
    if (!past->undo_end)
        LIST_PUSH(worker->cut->transport, &cone->tiles, tile);
    past->undo_end = step + 1;
    LIST_PUSH(worker->cut->transport, &cone->front, (struct straggler){tile, step});
    cone->earliest = min_int(cone->earliest, step);
    cone->latest = max_int(cone->latest, last);
}

static void search(struct cone *cone, struct patch *patch)
{
    hold(cone, patch);
    for (size_t i = 0; i < patch->stragglers.count; i++)
        reach(cone, patch->stragglers.items[i].tile, patch->stragglers.items[i].step);
    patch->stragglers.count = 0;
    for (size_t i = 0; i < cone->front.count; i++) {
        const struct straggler next = cone->front.items[i];
        for (int side = 0; side < SIDES; side++)
            reach(cone, block_beside(cone->worker->block, next.tile, side), next.step + 1);
    }
}

/* The sweep will not come back to the steps that it has passed, so they are put off again. */
static void revisit(struct cone *cone, const struct tile *tile, int step)
{
    struct block *block = cone->worker->block;
    const int32_t stack = block_stack_of(block, tile);
    if (block->stack_clock[stack] <= step)
        return;
    struct patch *patch = patch_of(cone, tile);
    for (int due = step; due < min_int(block->stack_clock[stack], patch->pass_end); due++)
        patch_put_off(patch, cone->worker->cut->transport, stack, due);
    block->stack_clock[stack] = step;
}

static void undo(struct cone *cone)
{
    struct worker *worker = cone->worker;
    for (int step = cone->latest; step >= cone->earliest; step--) {
        for (size_t i = 0; i < cone->tiles.count; i++) {
            struct tile *tile = cone->tiles.items[i];
            if (step + 1 >= past_of(worker, tile)->undo_end &&
                log_last_step(worker, tile) == step) {
                log_undo(worker, tile);
                revisit(cone, tile, step);
            }
        }
    }
    for (size_t i = 0; i < cone->tiles.count; i++)
        past_of(worker, cone->tiles.items[i])->undo_end = 0;
}

void rollback(struct worker *worker, const struct patches *patches, struct patch *patch,
              atomic_flag *collecting)
{
    if (atomic_flag_test_and_set_explicit(collecting, memory_order_acquire))
        return;
    struct cone cone = {.worker = worker, .patches = patches, .earliest = STEP_NEVER, .latest = -1};
    search(&cone, patch);
    atomic_flag_clear_explicit(collecting, memory_order_release);

    if (cone.tiles.count > 0) {
        undo(&cone);
        worker->counts[COUNT_ROLLBACKS]++;
        worker->moves++;
        /* To GVT, work that goes back to other patches is a message from this one. */
        fast_gvt_sent(&worker->cut->gvt->threads, &patch->member, cone.earliest + 1);
    }
    for (size_t i = 0; i < cone.held.count; i++) {
        struct patch *held = cone.held.items[i];
        patch_reorder(held);
        patch_drop(held);
        atomic_store_explicit(&held->claimant, NULL, memory_order_relaxed);
    }
    free(cone.held.items);
    free(cone.tiles.items);
    free(cone.front.items);
}
