#include "sync/tiles/worker.h"

#include "base/numbers.h"
#include "sync/tiles/sleep.h"

/* The side of a neighbour that is asleep, below ground or outside the grid. */
static const _Alignas(CHUNK_BYTES) int32_t silence[TILE_MAX_CELLS + CHUNK_CELLS];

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

/* False if a neighbour is behind `step`. */
static inline bool look_around(const struct block *block, const struct tile *tile, int step,
                               tile_state around[SIDES])
{
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++) {
        struct tile *neighbour = &block->tiles[tile->neighbours[side]];
        around[side] = atomic_load_explicit(&neighbour->state, memory_order_acquire);
        if (around[side] < state_at(0, step))
            return false;
    }
    return true;
}

static inline void find_sides(const struct block *block, const struct tile *tile,
                              const int footprint[2], const tile_state around[SIDES], int step,
                              const int32_t *sides[SIDES])
{
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++) {
        if (around[side] & awake_flag(step))
            sides[side] =
                tile_face(&block->tiles[tile->neighbours[side]], footprint, side ^ 1, step);
        else /* the cell below a tile is the last of its chunk */
            sides[side] = side == Z_LOW ? silence + CHUNK_CELLS - 1 : silence;
    }
}

/* Returns the tile's flags, with the loud one brought up to date. */
static tile_state compute(struct worker *worker, struct tile *tile, tile_state own,
                          const tile_state around[SIDES], int step)
{
    const struct block *block = worker->block;
    struct tile_view view = {
        .now = tile_level(tile, step),
        .other = tile_level(tile, step + 1),
        .size = {tile->size[X], tile->size[Y], tile->size[Z]},
        .footprint = {block->layout.tile_size[X], block->layout.tile_size[Y]},
        .ahead = prefetch_next(&worker->prefetch, tile_bytes(tile) / 4, tile->cells),
    };
    find_sides(block, tile, view.footprint, around, step, view.sides);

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
    tile_state around[SIDES];
    if (!look_around(block, tile, step, around))
        return own;
    const bool was_awake = own & awake_flag(step);
    if (was_awake)
        own = compute(worker, tile, own, around, step);
    if (block->sleep && (step + 1) % EPOCH_STEPS == 0)
        own = sleep_decide(block, tile, own, around, step + 1);
    else
        own = state_at(own, step + 1);

    /* A tile that wakes makes up this step, in which the wave may have crossed its face. */
    if (!was_awake && own & awake_flag(step + 1))
        compute(worker, tile, own, around, step);
    publish(worker, tile, own);
    return own;
}

static bool step_stack(struct worker *worker, int32_t stack, int step)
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

static bool is_plain(const struct block *block, int32_t stack)
{
    const int32_t first = block->stack_start[stack];
    return block->stack_start[stack + 1] == first + 1 &&
           block->tiles[first].data == block->model.plain;
}

static int step_run(struct worker *worker, int32_t stack, int most, int step)
{
    struct block *block = worker->block;
    struct tile *tiles = &block->tiles[block->stack_start[stack]];
    struct column_run run;
    run.height = tiles->size[Z];
    int count = 0;
    for (tile_state around[SIDES];
         count < most && block->stack_clock[stack + count] == step &&
         is_plain(block, stack + count) && look_around(block, &tiles[count], step, around);
         count++) {
        const struct tile *tile = &tiles[count];
        struct column *column = &run.columns[count];
        column->now = tile_level(tile, step);
        column->other = tile_level(tile, step + 1);
        column->ahead = prefetch_next(&worker->prefetch, tile_bytes(tile) / 4, tile->cells);
        find_sides(block, tile, (const int[]){1, 1}, around, step, column->sides);
    }
    run.count = count;
    block->model.step_columns(block->model.self, &run, step);
    worker->cell_updates += (uint64_t)count * (uint64_t)run.height;
    for (int i = 0; i < count; i++) {
        publish(worker, &tiles[i], state_at(STATE_AWAKE, step + 1));
        block->stack_clock[stack + i] = step + 1;
    }
    return count;
}

int worker_step_stacks(struct worker *worker, int32_t stack, int most, int step)
{
    const struct block *block = worker->block;
    int passed = 0;
    while (passed < most && block->stack_clock[stack + passed] > step)
        passed++;
    if (passed > 0 || block->stack_clock[stack] < step)
        return passed;
    if (block->model.plain && is_plain(block, stack))
        return step_run(worker, stack, min_int(most, RUN_MAX_COLUMNS), step);
    return step_stack(worker, stack, step);
}
