#include "sync/tiles/worker.h"

#include "base/numbers.h"
#include "sync/tiles/sleep.h"

/* The side of a neighbour that is asleep, below ground or outside the grid. */
static const _Alignas(CHUNK_BYTES) int32_t silence[TILE_MAX_HEIGHT];

static void publish(struct worker *worker, struct tile *tile, tile_state state)
{
    if (tile->remote_sides)
        halo_post(worker->halo, &worker->outbox, tile, state);
    atomic_store_explicit(&tile->state, state, memory_order_release);
    worker->moves++;
}

void worker_start_stack(struct worker *worker, int32_t stack)
{
    struct block *block = worker->block;
    for (int32_t i = block->stack_start[stack]; i < block->stack_start[stack + 1]; i++) {
        struct tile *tile = &block->tiles[i];
        if (state_clock(tile->state) == 0) {
            sleep_start(block, tile);
            publish(worker, tile, tile->state);
        }
    }
}

/* Returns the tile's flags, with the loud one brought up to date. */
static tile_state compute(struct worker *worker, struct tile *tile, tile_state own,
                          const tile_state around[SIDES], int step)
{
    const struct block *block = worker->block;
    struct tile_view view;
    view.now = tile_level(tile, step);
    view.other = tile_level(tile, step + 1);
    view.row_stride = tile->row_stride;
    for (int axis = 0; axis < AXES; axis++)
        view.size[axis] = tile->size[axis];
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++) {
        if (around[side] & awake_flag(step))
            view.sides[side] = tile_face(&block->tiles[tile->neighbours[side]], side ^ 1, step);
        else
            view.sides[side] = (struct tile_side){silence, 0};
    }

    bool listen = block->sleep && (step + 2) % EPOCH_STEPS == 0;
    bool loud = block->model.step(block->model.self, tile->data, &view, step, listen);
    worker->cell_updates += tile->data->live_cells;
    return listen && loud ? own | loud_flag(step + 2) : own;
}

/* Returns the tile's state, which is `own` again if a neighbour is behind. */
static tile_state try_step(struct worker *worker, struct tile *tile, tile_state own)
{
    struct block *block = worker->block;
    const int step = state_clock(own);
    tile_state around[SIDES], any = 0;
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++) {
        struct tile *neighbour = &block->tiles[tile->neighbours[side]];
        around[side] = atomic_load_explicit(&neighbour->state, memory_order_acquire);
        if (around[side] < state_at(0, step))
            return own;
        any |= around[side];
    }

    if (own & awake_flag(step))
        own = compute(worker, tile, own, around, step);
    if (block->sleep && (step + 1) % EPOCH_STEPS == 0)
        own = sleep_decide(block, tile, own, any, step + 1);
    else
        own = state_at(own, step + 1);
    publish(worker, tile, own);
    return own;
}

bool worker_step_stack(struct worker *worker, int32_t stack, int step)
{
    struct block *block = worker->block;
    int earliest = STEP_NEVER;
    for (int32_t i = block->stack_start[stack]; i < block->stack_start[stack + 1]; i++) {
        struct tile *tile = &block->tiles[i];
        /* Relaxed: only the holder of the patch writes this state. */
        tile_state state = atomic_load_explicit(&tile->state, memory_order_relaxed);
        if (state_clock(state) == step)
            state = try_step(worker, tile, state);
        earliest = min_int(earliest, state_clock(state));
    }
    block->stack_clock[stack] = earliest;
    return earliest > step;
}
