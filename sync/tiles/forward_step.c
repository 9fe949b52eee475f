#include "sync/tiles/worker.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/send.h"
#include "sync/tiles/halo_exchange/speculation.h"
#include "sync/tiles/rollback/step_log.h"
#include "sync/tiles/sleep.h"
#include "sync/tiles/view.h"

const _Alignas(CHUNK_BYTES) int32_t view_silence[TILE_MAX_CELLS + CHUNK_CELLS] = {0};

unsigned tile_inactive_sides(const struct tile_view *view)
{
    unsigned sides = 0;
    for (int side = 0; side < SIDES; side++)
        sides |= (unsigned)(view->sides[side] == view_silent_side(side)) << side;
    return sides;
}

void *worker_take(struct worker *worker, size_t bytes)
{
    return transport_check_alloc(worker->cut->transport,
                                 fossils_alloc(&worker->patch->fossils, bytes, worker->gvt));
}

static void publish(struct worker *worker, struct tile *tile, tile_state state)
{
    atomic_store_explicit(&tile->state, state, memory_order_release);
    worker->moves++;
}

/* Call it after look_around(), like the next. */
static inline bool has_doubts(const struct worker *worker)
{
    return atomic_load_explicit(&worker->cut->latest_bet, memory_order_relaxed) >= worker->gvt;
}

/*
 * A neighbour that is a step ahead shows a basis that is too late, and
 * the sweep would hand that on at once. But doubt spreads as the field does, by one tile a step.
 */
static inline int inherit_basis(const struct worker *worker, const struct tile *tile, int step)
{
    int basis = tile_basis(tile);
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++)
        basis = max_int(basis, tile_basis(block_beside(worker->block, tile, side)));
    return basis < worker->gvt ? basis
                               : min_int(basis, step - block_cut_distance(worker->block, tile));
}

/* False if the tile must wait: for a neighbour, for a face, or for memory to log in. */
static bool gather_inputs(struct worker *worker, struct tile *tile, struct step_inputs *in)
{
    if (!look_around(worker->block, tile, in->step, in->around) ||
        (tile->at_cut && !bet_on_faces(worker, tile, in)))
        return false;
    if (!has_doubts(worker))
        return true;
    in->basis = max_int(in->basis, inherit_basis(worker, tile, in->step));
    if (in->basis >= worker->gvt && !log_open(worker, tile, in))
        return false;
    atomic_store_explicit(&tile->basis, in->basis, memory_order_relaxed);
    return true;
}

/* Returns the tile's flags, with the loud one brought up to date. */
static tile_state compute(struct worker *worker, struct tile *tile, tile_state own,
                          const struct step_inputs *in)
{
    const struct block *block = worker->block;
    struct tile_step step;
    describe_step(block, tile, in->around, in->step, &step);
    step.view.ahead = prefetch_next(&worker->prefetch, tile_bytes(tile) / 4, tile->cells);
    step.is_catch_up = !(own & awake_flag(in->step));
    step.log = in->log ? log_room_for_model(worker, tile, in->log) : NULL;
    if (tile->at_cut)
        bet_show_faces(worker, tile, in, &step.view);

    bool loud = block->model.step(block->model.self, tile->data, &step);
    worker->counts[COUNT_UPDATES] += tile->data->live_cells;
    return step.reports_activity && loud ? own | loud_flag(in->step + 2) : own;
}

/* Returns the tile's state, which is `own` again if it must wait. */
static tile_state try_step(struct worker *worker, struct tile *tile, tile_state own)
{
    const int step = state_clock(own);
    struct step_inputs in;
    in.step = step;
    in.basis = BASIS_NONE;
    in.log = NULL;
    if (!gather_inputs(worker, tile, &in))
        return own;

    const bool was_awake = own & awake_flag(step);
    if (was_awake)
        own = compute(worker, tile, own, &in);
    if (worker->block->sleep && ends_epoch(step))
        own = sleep_decide(worker, tile, own, &in);
    else
        own = state_at(own, step + 1);

    /* A tile that wakes makes up this step, in which the wave may have crossed its face. */
    if (!was_awake && own & awake_flag(step + 1))
        compute(worker, tile, own, &in);
    if (tile->at_cut)
        send_faces(worker, tile, own, step + 1);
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

static bool is_plain(const struct block *block, const struct tile *tile)
{
    return tile->data == block->model.shared_data && !tile->at_cut;
}

/*
 * Where there are plain tiles, each stack is one column that never sleeps. So a neighbour has a
 * field unless it is absent, and a column is its own neighbour along z if it has any.
 */
static inline bool describe_column(const struct block *block, const struct tile *tile, int step,
                                   ptrdiff_t level, struct column *column)
{
#pragma GCC unroll 4
    for (int side = 0; side < Z_LOW; side++) {
        const struct tile *beside = &block->tiles[tile->neighbours[side]];
        if (atomic_load_explicit(&beside->state, memory_order_acquire) < state_at(0, step))
            return false;
        column->sides[side] = beside->cells ? beside->cells + level : view_silence;
    }
    const bool wraps = block->layout.periodic;
    column->now = tile->cells + level;
    column->other = tile->cells + (tile->level_cells - level);
    column->sides[Z_LOW] = wraps ? column->now + tile->size[Z] - 1 : view_silence;
    column->sides[Z_HIGH] = wraps ? column->now : view_silence;
    return true;
}

/* Such steps need no log, in doubt or not. */
static int step_run(struct worker *worker, int32_t stack, int most, int step)
{
    struct block *block = worker->block;
    struct tile *tiles = &block->tiles[block->stack_start[stack]];
    const ptrdiff_t level = step & 1 ? tiles->level_cells : 0;
    const size_t slice_bytes = tile_bytes(tiles) / 4;
    struct column_run run;
    run.height = tiles->size[Z];
    int count = 0;
    for (; count < most && block->stack_clock[stack + count] == step &&
           is_plain(block, &tiles[count]) &&
           describe_column(block, &tiles[count], step, level, &run.columns[count]);
         count++)
        run.columns[count].ahead =
            prefetch_next(&worker->prefetch, slice_bytes, tiles[count].cells);
    const bool doubts = has_doubts(worker);
    for (int i = 0; doubts && i < count; i++)
        atomic_store_explicit(&tiles[i].basis, inherit_basis(worker, &tiles[i], step),
                              memory_order_relaxed);
    run.count = count;
    block->model.step_columns(block->model.self, &run, step);
    worker->counts[COUNT_UPDATES] += (uint64_t)count * (uint64_t)run.height;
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
    if (block->model.shared_data && is_plain(block, &block->tiles[block->stack_start[stack]]))
        return step_run(worker, stack, min_int(most, RUN_MAX_COLUMNS), step);
    return step_stack(worker, stack, step);
}
