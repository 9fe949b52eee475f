#include "sync/tiles/sleep.h"

static void release(struct block *block, struct tile *tile)
{
    if (tile->data && tile->data != block->model.plain)
        pool_give(block->pool, tile->data, tile->data->bytes);
    if (tile->cells)
        pool_give(block->pool, tile->cells, tile_bytes(tile));
    tile->data = NULL;
    tile->cells = NULL;
}

/* A tile that gets no memory sleeps on, so that the other ranks are not left waiting for it. */
static bool wake(struct block *block, struct tile *tile, bool at_start)
{
    struct box cells = block_tile_cells(block, tile);
    tile->cells = pool_take(block->pool, tile_bytes(tile));
    if (tile->cells)
        tile->data = block->model.wake(block->model.self, &cells, block->pool,
                                       at_start ? tile->cells : NULL);
    if (!tile->data) {
        release(block, tile);
        atomic_store_explicit(&block->out_of_memory, true, memory_order_relaxed);
    }
    return tile->data != NULL;
}

void sleep_start(struct block *block, struct tile *tile)
{
    if (tile->state & STATE_AWAKE && !wake(block, tile, true))
        tile->state = state_at(0, STEP_NEVER);
}

tile_state sleep_decide(struct block *block, struct tile *tile, tile_state own,
                        const tile_state around[SIDES], int step)
{
    const bool was_awake = own & awake_flag(step - 1);
    const bool expired = step >= tile->last_step;
    tile_state nearby = own;
    for (int side = 0; side < SIDES; side++)
        nearby |= around[side];
    bool awake = !expired && nearby & loud_flag(step);

    /* Neighbours may still read the last level of the epoch that ends, so release lags by one. */
    if (!was_awake) {
        release(block, tile);
        awake = awake && wake(block, tile, false);
    }

    tile_state kept = own & (awake_flag(step - 1) | loud_flag(step));
    if (awake)
        return state_at(kept | awake_flag(step), step);
    return state_at(kept, expired && !was_awake ? STEP_NEVER : step + EPOCH_STEPS - 1);
}
