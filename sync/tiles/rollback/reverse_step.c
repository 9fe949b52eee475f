/*
 * The reverse step rebuilds the view that the forward step had, from the neighbours' fields and the
 * logged halos, and calls the model's undo(). It then restores the tile's memory, flags and clock.
 */
#include "sync/tiles/rollback/reverse_step.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/refresh.h"
#include "sync/tiles/rollback/step_log.h"
#include "sync/tiles/view.h"

#include <assert.h>

#ifndef NDEBUG
static bool no_neighbour_is_later(const struct worker *worker, const struct tile *tile, int step)
{
    for (int side = 0; side < SIDES; side++)
        if (tile_log_last_step(worker, block_neighbour(worker->block, tile, side)) > step)
            return false;
    return true;
}
#endif

static void undo_in_model(struct worker *worker, struct tile *tile, int at,
                          const struct step_log *log)
{
    const struct block *block = worker->block;
    tile_state neighbour_states[SIDES] = {0};
    view_read_neighbours(block, tile, at, neighbour_states);
    struct tile_step step;
    view_describe_step(block, tile, neighbour_states, at, &step);
    step.log = log ? log->model : NULL;
    for (int side = 0; log && side < SIDES; side++)
        if (log->halos[side])
            step.view.sides[side] =
                halo_unpack(block, tile, side, log->halos[side], &worker->buffers);
    block->model.undo(block->model.self, tile->data, &step,
                      tile_log_of(worker, tile)->undo_end == at + 1);
    worker->counts[tile->is_ghost ? COUNT_GHOST_UPDATES : COUNT_UPDATES] -= tile->data->live_cells;
    worker->counts[COUNT_UPDATES_REVERSED] += tile->data->live_cells;
}

/* Takes the payload from its carrier, so that fossil collection will not free it. */
static void *reclaim_payload(struct fossil *carrier)
{
    void *payload = carrier->payload;
    carrier->payload = NULL;
    return payload;
}

void reverse_step(struct worker *worker, struct tile *tile)
{
    const int step = tile_log_last_step(worker, tile);
    const bool is_refresh = block_is_refresh(worker->block, tile, step);
    assert(step + is_refresh >= boundary_gvt(worker->boundary));
    assert(no_neighbour_is_later(worker, tile, step));
    assert(view_keeps_clock_rule(worker->block, tile, step));

    struct tile_log *tile_log = tile_log_of(worker, tile);
    const struct step_log *log =
        tile_log->newest.end == step + 1 ? step_log_follow(worker, tile_log->newest) : NULL;
    const tile_state now = tile_own_state(tile);
    const tile_state set_by_step = ends_epoch(step + 1) ? active_flag(step + 2) : 0;
    const tile_state before = log ? log->before : state_at(now & ~set_by_step, step);

    const bool was_awake = before & awake_flag(step);
    if (worker->block->overlap.sleep && now & awake_flag(step + 1))
        block_sample_load(worker->block, tile, step, -1);
    assert(log || !tile->is_ghost);
    if (is_refresh && log)
        refresh_undo(worker->block, tile, log);
    else if ((was_awake || now & awake_flag(step + 1)) && !worker_skips_step(worker, tile, step))
        undo_in_model(worker, tile, step, log);
    if (!was_awake)
        block_release_tile(worker->block, tile);
    if (log && log->cells) {
        tile->cells = reclaim_payload(log->cells);
        tile->data = reclaim_payload(log->data);
    }
    if (log)
        tile_log->newest = log->older;

    /* Relaxed stores suffice, because the rollback holds the patches of all possible readers. */
    const int latest_input = block_is_refresh(worker->block, tile, step - 1) ? step : step - 1;
    tile_set_speculative_dependency(tile, min_int(tile_speculative_dependency(tile), latest_input));
    atomic_store_explicit(&tile->state, before, memory_order_relaxed);
}
