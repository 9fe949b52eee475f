#include "sync/tiles/sleep.h"

#include "sync/tiles/rollback/step_log.h"

void sleep_release(const struct block *block, struct tile *tile)
{
    if (tile->data && tile->data != block->model.shared_data)
        pool_free(tile->data, tile->data->bytes);
    if (tile->cells)
        pool_free(tile->cells, tile_bytes(tile));
    tile->data = NULL;
    tile->cells = NULL;
}

bool sleep_wake(struct block *block, struct tile *tile, struct pool *pool, bool at_start)
{
    struct box cells = block_tile_cells(block, tile);
    tile->cells = pool_alloc(pool, tile_bytes(tile));
    if (tile->cells)
        tile->data =
            block->model.wake(block->model.self, &cells, pool, at_start ? tile->cells : NULL);
    if (!tile->data) {
        sleep_release(block, tile);
        atomic_store_explicit(&block->out_of_memory, true, memory_order_relaxed);
    }
    return tile->data != NULL;
}

tile_state sleep_decide(struct worker *worker, struct tile *tile, tile_state own,
                        const struct step_inputs *in)
{
    const int step = in->step + 1;
    const bool was_awake = own & awake_flag(step - 1);
    const bool expired = step >= tile->last_step;
    tile_state nearby = own;
    for (int side = 0; side < SIDES; side++)
        nearby |= in->around[side];
    bool awake = !expired && nearby & loud_flag(step);

    /* Neighbours may still read the last level of the epoch that ends, so release lags by one. */
    if (!was_awake) {
        if (in->log)
            log_keep_memory(worker, tile, in->log);
        sleep_release(worker->block, tile);
        awake = awake && sleep_wake(worker->block, tile, worker->patch->fossils.pool, false);
    }

    tile_state kept = own & (awake_flag(step - 1) | loud_flag(step));
    if (awake)
        return state_at(kept | awake_flag(step), step);
    return state_at(kept, expired && !was_awake ? STEP_NEVER : step + EPOCH_STEPS - 1);
}
