/*
 * A step gathers its inputs, opens a log if it is uncommitted, calls the model, decides on sleep,
 * sends its halos, and finally publishes the tile's new clock. A ghost tile's refresh takes the
 * place of the model in its step. Uniform columns away from the subdomain boundary take a faster
 * path, which steps many of them in one call of the model.
 */
#include "sync/tiles/forward_step.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/refresh.h"
#include "sync/tiles/halo_exchange/send.h"
#include "sync/tiles/halo_exchange/speculation.h"
#include "sync/tiles/rollback/step_log.h"
#include "sync/tiles/sleep.h"
#include "sync/tiles/view.h"

#include <assert.h>

/* Publishes a step. The clock rule is checked last, to show that the inputs stayed valid. */
static void publish(struct worker *worker, struct tile *tile, tile_state state)
{
    assert(view_keeps_clock_rule(worker->block, tile, state_clock(tile_own_state(tile))));
    assert(state_clock(tile_own_state(tile)) + 1 >= boundary_gvt(worker->boundary));
    worker->patch->latest_level =
        max_int(worker->patch->latest_level, state_clock(tile_own_state(tile)) + 1);
    atomic_store_explicit(&tile->state, state, memory_order_release);
    worker->progress_count++;
}

/*
 * Returns whether any tile of this rank may be uncommitted. This and the next function must be
 * called after the neighbours' states are loaded, since those loads order what they read.
 */
static inline bool has_uncommitted_steps(const struct worker *worker)
{
    return atomic_load_explicit(&worker->boundary->latest_speculation, memory_order_relaxed) >=
           worker->gvt;
}

/*
 * Returns the latest speculative dependency of the tile and its neighbours. A neighbour that is a
 * step ahead shows one that is too late, and the sweep would propagate that at once. But a
 * speculative halo affects only one more tile with each step, so the distance to the boundary caps
 * the result.
 */
static inline int inherited_dependency(const struct worker *worker, const struct tile *tile,
                                       int step)
{
    int latest = tile_speculative_dependency(tile);
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++)
        latest = max_int(latest,
                         tile_speculative_dependency(block_neighbour(worker->block, tile, side)));
    return latest < worker->gvt
               ? latest
               : min_int(latest, step - block_boundary_distance(worker->block, tile));
}

/* A refresh replaces both time levels, so the block's own tiles must have left the older behind. */
static bool block_has_passed(const struct block *block, const struct tile *tile,
                             const struct step_inputs *in)
{
    for (int side = 0; side < SIDES; side++)
        if (state_clock(in->neighbour_states[side]) == in->step &&
            !block_neighbour(block, tile, side)->is_ghost)
            return false;
    return true;
}

static bool select_halos(struct worker *worker, const struct tile *tile, struct step_inputs *in)
{
    const struct block *block = worker->block;
    if (block->overlap.depth == 1)
        return speculation_select_halos(worker, tile, in);
    return !block_is_refresh(block, tile, in->step) ||
           (block_has_passed(block, tile, in) && speculation_select_refresh(worker, tile, in));
}

/*
 * Returns false if the tile must wait for a neighbour, a halo, the window, or memory for its log.
 */
static bool gather_inputs(struct worker *worker, struct tile *tile, struct step_inputs *in)
{
    if (!view_read_neighbours(worker->block, tile, in->step, in->neighbour_states) ||
        (tile->at_boundary && !select_halos(worker, tile, in)))
        return false;
    if (!has_uncommitted_steps(worker))
        return true;
    in->speculative_dependency =
        max_int(in->speculative_dependency, inherited_dependency(worker, tile, in->step));
    if (in->speculative_dependency >= worker->gvt && !step_log_open(worker, tile, in))
        return false;
    tile_set_speculative_dependency(tile, in->speculative_dependency);
    return true;
}

/* Calls the model, and returns the tile's state with its active flag brought up to date. */
static tile_state compute(struct worker *worker, struct tile *tile, tile_state own,
                          const struct step_inputs *in)
{
    const struct block *block = worker->block;
    struct tile_step step;
    view_describe_step(block, tile, in->neighbour_states, in->step, &step);
    step.view.ahead = prefetch_next(&worker->prefetch, tile_bytes(tile) / 4, tile->cells);
    step.is_catch_up = !(own & awake_flag(in->step));
    step.log = in->log ? step_log_alloc_for_model(worker, tile, in->log) : NULL;
    if (tile->at_boundary && block->overlap.depth == 1)
        speculation_apply_halos(worker, tile, in, &step.view);

    bool active = block->model.step(block->model.self, tile->data, &step);
    worker->counts[tile->is_ghost ? COUNT_GHOST_UPDATES : COUNT_UPDATES] += tile->data->live_cells;
    return step.reports_activity && active ? own | active_flag(in->step + 2) : own;
}

/* Computes the step and decides on sleep, and returns the tile's new state. */
static tile_state advance(struct worker *worker, struct tile *tile, tile_state own,
                          const struct step_inputs *in)
{
    const bool was_awake = own & awake_flag(in->step);
    if (was_awake && !in->is_skipped)
        own = compute(worker, tile, own, in);
    if (!worker->block->overlap.sleep || !ends_epoch(in->step))
        return state_at(own, in->step + 1);
    own = sleep_decide(worker, tile, own, in);

    /* A tile that wakes also computes this step, in which the wave may have entered it. */
    if (!was_awake && own & awake_flag(in->step + 1))
        compute(worker, tile, own, in);
    return tile->is_ghost ? refresh_limit_sleep(worker->block, own, in->step + 1) : own;
}

/* Takes one step if it can. Returns the tile's new state, or `own` if the tile must wait. */
static tile_state try_step(struct worker *worker, struct tile *tile, tile_state own)
{
    const int step = state_clock(own);
    struct step_inputs in;
    in.step = step;
    in.speculative_dependency = NO_DEPENDENCY;
    in.refresh = NULL;
    in.log = NULL;
    if (!gather_inputs(worker, tile, &in)) {
        /* The earliest tile can always go on. */
        assert(step + block_is_refresh(worker->block, tile, step) >= worker->gvt);
        return own;
    }

    in.is_skipped = worker_skips_step(worker, tile, step);
    own = in.refresh ? refresh_apply(worker, tile, in.refresh, step + 1, in.log)
                     : advance(worker, tile, own, &in);
    if (tile->at_boundary) {
        const int level = overlap_next_exchange(worker->block->overlap, step);
        if (level <= state_clock(own))
            send_halos(worker, tile, own, level);
    }
    publish(worker, tile, own);
    return own;
}

static bool step_stack(struct worker *worker, int32_t stack, int step)
{
    struct block *block = worker->block;
    int earliest = STEP_NEVER;
    for (int32_t i = block->stack_start[stack]; i < block->stack_start[stack + 1]; i++) {
        struct tile *tile = &block->tiles[i];
        tile_state state = tile_own_state(tile);
        if (state_clock(state) == step)
            state = try_step(worker, tile, state);
        earliest = min_int(earliest, state_clock(state));
    }
    block->stack_clock[stack] = earliest;
    return earliest > step;
}

/* Between two exchanges of deep halos, the block's own columns need no link. */
static bool is_uniform(const struct block *block, const struct tile *tile, int step)
{
    return tile->data == block->model.shared_data &&
           (!tile->at_boundary ||
            (!tile->is_ghost && !overlap_is_exchange(block->overlap, step + 1)));
}

/*
 * Fills in a column's view, or returns false if a neighbour is behind. In a model with uniform
 * tiles, each stack is one column that never sleeps. So a neighbour has a field unless it is
 * absent, and in a periodic grid a column is its own neighbour along z.
 */
static inline bool describe_column(const struct block *block, const struct tile *tile, int step,
                                   ptrdiff_t level, struct column *column)
{
#pragma GCC unroll 4
    for (int side = 0; side < Z_LOW; side++) {
        const struct tile *neighbour = &block->tiles[tile->neighbours[side]];
        if (atomic_load_explicit(&neighbour->state, memory_order_acquire) < state_at(0, step))
            return false;
        column->sides[side] = neighbour->cells ? neighbour->cells + level : tile_zero_halo;
    }
    const bool wraps = block->layout.periodic;
    column->now = tile->cells + level;
    column->other = tile->cells + (tile->level_cells - level);
    column->sides[Z_LOW] = wraps ? column->now + tile->size[Z] - 1 : tile_zero_halo;
    column->sides[Z_HIGH] = wraps ? column->now : tile_zero_halo;
    return true;
}

/*
 * Steps a run of uniform columns, and returns its length. They reverse exactly, so speculation
 * saves no state for them.
 */
static int step_uniform_columns(struct worker *worker, int32_t stack, int max_count, int step)
{
    struct block *block = worker->block;
    struct tile *tiles = &block->tiles[block->stack_start[stack]];
    const ptrdiff_t level = step & 1 ? tiles->level_cells : 0;
    const size_t slice_bytes = tile_bytes(tiles) / 4;
    struct column_run run;
    run.height = tiles->size[Z];
    int count = 0;
    for (; count < max_count && block->stack_clock[stack + count] == step &&
           is_uniform(block, &tiles[count], step) &&
           describe_column(block, &tiles[count], step, level, &run.columns[count]);
         count++)
        run.columns[count].ahead =
            prefetch_next(&worker->prefetch, slice_bytes, tiles[count].cells);
    assert(count > 0 || step >= worker->gvt); /* The earliest tile can always go on. */
    const bool is_speculating = has_uncommitted_steps(worker);
    for (int i = 0; is_speculating && i < count; i++)
        tile_set_speculative_dependency(&tiles[i], inherited_dependency(worker, &tiles[i], step));
    run.count = count;
    block->model.step_columns(block->model.self, &run, step);
    worker->counts[COUNT_UPDATES] += (uint64_t)count * (uint64_t)run.height;
    for (int i = 0; i < count; i++) {
        publish(worker, &tiles[i], state_at(STATE_AWAKE, step + 1));
        block->stack_clock[stack + i] = step + 1;
    }
    return count;
}

int forward_step_stacks(struct worker *worker, int32_t stack, int max_count, int step)
{
    const struct block *block = worker->block;
    int passed = 0;
    while (passed < max_count && block->stack_clock[stack + passed] > step)
        passed++;
    if (passed > 0 || block->stack_clock[stack] < step || step >= worker->limit)
        return passed;
    if (block->model.shared_data &&
        is_uniform(block, &block->tiles[block->stack_start[stack]], step))
        return step_uniform_columns(worker, stack, min_int(max_count, RUN_MAX_COLUMNS), step);
    return step_stack(worker, stack, step);
}
