/*
 * A run is a series of segments, each of which main_loop.c executes. Between two segments the
 * scheduler is quiescent: all tiles are at one committed step, and no message is in flight. Only
 * then are errors agreed on, checkpoints written, and tiles migrated.
 */
#include "sync/tiles/scheduler.h"

#include "base/numbers.h"
#include "sync/tiles/balance/load.h"
#include "sync/tiles/balance/migration.h"
#include "sync/tiles/checksum.h"
#include "sync/tiles/halo_exchange/receive.h"
#include "sync/tiles/halo_exchange/send.h"
#include "sync/tiles/main_loop.h"
#include "sync/tiles/rollback/step_log.h"
#include "sync/tiles/storage.h"

#include <assert.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* The optimism window is in steps. The smallest lets a sleeping tile reach its next decision. */
enum { MIN_WINDOW = EPOCH_STEPS, INITIAL_WINDOW = 32, MAX_WINDOW = 256 };

/* A check of the load pauses all ranks, so one that moves nothing doubles the interval. */
enum { FIRST_BALANCE_STEP = 16, MIN_BALANCE_INTERVAL = 32, MAX_BALANCE_INTERVAL = 128 };

_Static_assert(sizeof(struct tile) == SLEEPING_TILE_BYTES, "estimates of memory rely on this");

const char *const sync_mode_names[] = {"auto",       "stepped", "conservative",
                                       "optimistic", "mixed",   NULL};

const char *const scheduler_count_names[SCHEDULER_COUNTS] = {
    [COUNT_UPDATES] = "cell_updates",
    [COUNT_UPDATES_REVERSED] = "cell_updates_reversed",
    [COUNT_ROLLBACKS] = "rollbacks",
    [COUNT_MESSAGES] = "messages",
    [COUNT_HALOS] = "faces_sent",
    [COUNT_HALOS_NOT_RESENT] = "faces_not_resent",
    [COUNT_MIGRATIONS] = "migrations",
    [COUNT_GVT_ROUNDS] = "gvt_rounds",
    [COUNT_FOSSILS_REUSED] = "fossils_reused",
    [COUNT_ROLLBACK_BYTES] = "rollback_memory_bytes",
};

#ifndef NDEBUG
/*
 * Checks that all tiles are at the scheduler's step for good, and that no message is in flight. A
 * peer's marker follows all its halos, so none is on its way once all markers have arrived.
 */
static bool is_quiescent(const struct scheduler *s)
{
    bool holds = s->boundary.markers_received == 0 && s->gvt.phase == GVT_IDLE;
    for (int i = 0; i < s->options.team->threads; i++)
        holds &= s->workers[i].outbox.count == 0;
    for (int i = 0; i < s->patches.count; i++) {
        const struct patch *patch = &s->patches.items[i];
        holds &= patch->inbox.count == 0 && patch_next_level(patch) == s->step + 1;
    }
    for (const struct tile *tile = s->block.tiles + 1; tile < block_end(&s->block); tile++) {
        const int clock = state_clock(tile_own_state(tile));
        holds &= tile_has_field(tile, s->step) ? clock == s->step : clock >= s->step;
        holds &= tile_is_committed(tile, boundary_gvt(&s->boundary));
    }
    return holds;
}
#endif

/*
 * After a migration, a tile may belong to a thread on another NUMA node. Its field moves there, but
 * its record stays where it is.
 */
static void move_field_to_pool(struct tile *tile, struct pool *pool)
{
    if (!tile->cells || pool_of(tile->cells) == pool)
        return;
    int32_t *cells = pool_alloc_uninitialized(pool, tile_bytes(tile));
    if (!cells)
        return;
    memcpy(cells, tile->cells, tile_bytes(tile));
    pool_free(tile->cells, tile_bytes(tile));
    tile->cells = cells;
}

static void start_stack(struct worker *worker, int32_t stack, int step)
{
    struct block *block = worker->block;
    for (int32_t i = block->stack_start[stack]; i < block->stack_start[stack + 1]; i++) {
        struct tile *tile = &block->tiles[i];
        if (step == 0 && tile->state & STATE_AWAKE &&
            !block_allocate_tile(block, tile, worker->patch->fossils.pool, true))
            tile->state = state_at(0, STEP_NEVER);
        move_field_to_pool(tile, worker->patch->fossils.pool);
        if (tile->at_boundary)
            send_halos(worker, tile, tile->state, step);
    }
}

/* Sends the first halo of each link. At step 0, it first allocates the tiles that start awake. */
static void start_patches(struct scheduler *s)
{
#pragma omp parallel for num_threads(s->options.team->threads) schedule(static)
    for (int i = 0; i < s->patches.count; i++) {
        struct worker *worker = &s->workers[omp_get_thread_num()];
        struct patch *patch = worker->patch = &s->patches.items[i];
        for (int x = patch->from[X]; x < patch->to[X]; x++)
            for (int y = patch->from[Y]; y < patch->to[Y]; y++)
                start_stack(worker, block_stack_at(&s->block, x, y), s->step);
        send_flush(worker);
    }
}

/* Receives and processes every message in flight, and tells all ranks if one is out of memory. */
static bool synchronize(struct scheduler *s, struct error *error)
{
    stopwatch_enter(s->workers->watch, PHASE_SYNCHRONIZATION);
    receive_drain(&s->boundary, &s->block, &s->patches);
    for (int i = 0; i < s->patches.count; i++) {
        s->workers->patch = &s->patches.items[i];
        receive_inbox(s->workers);
    }
    assert(is_quiescent(s));
    if (s->block.out_of_memory)
        error_set(error, ERROR_SYSTEM, "rank %d ran out of memory for tiles before step %d",
                  transport_rank(s->transport), s->step + 1);
    return transport_agree(s->transport, error);
}

/* Builds the links, patches and logs of the current block, and exchanges the first halos. */
static bool open_block(struct scheduler *s, struct error *error)
{
    const struct scheduler_options *options = &s->options;
    boundary_init(&s->boundary, &s->block, &s->partition, options->mode);
    patches_init(&s->patches, s->transport, &s->block, options->team, options->even_load, s->step,
                 fast_gvt_current_round(&s->gvt.threads));
    if (s->boundary.policy != POLICY_WAIT && s->block.link_count > 0)
        s->tile_logs = transport_calloc(
            s->transport, (size_t)(block_end(&s->block) - s->block.tiles), sizeof *s->tile_logs);
    s->shape = sweep_shape_for(&s->block);
    for (int i = 0; i < options->team->threads; i++) {
        s->workers[i].tile_logs = s->tile_logs;
        s->workers[i].patch_budget_bytes = options->rollback_bytes / (size_t)s->patches.count;
    }
    start_patches(s);
    return synchronize(s, error);
}

/* Returns the peak over the current patches and those of all earlier blocks. */
static uint64_t peak_rollback_bytes(const struct scheduler *s)
{
    uint64_t bytes = 0;
    for (int i = 0; s->patches.items && i < s->patches.count; i++)
        bytes += s->patches.items[i].fossils.peak_waiting_bytes;
    return bytes > s->earlier_rollback_bytes ? bytes : s->earlier_rollback_bytes;
}

static void close_block(struct scheduler *s)
{
    s->earlier_rollback_bytes = peak_rollback_bytes(s);
    boundary_free(&s->boundary, &s->block);
    patches_free(&s->patches);
    free(s->tile_logs);
    s->tile_logs = NULL;
}

/*
 * If another partition pays off for the steps before `until`, closes the block, migrates the tiles
 * and returns true.
 */
static bool repartition(struct scheduler *s, int until)
{
    assert(is_quiescent(s));
    struct partition better;
    if (!load_propose(s->transport, &s->block, &s->partition, s->step, until, &better))
        return false;
    stopwatch_enter(s->workers->watch, PHASE_COMMUNICATION);
    close_block(s);
    const struct migration migration = {s->transport, &s->partition, &better,
                                        team_pool(s->options.team, 0), s->step};
    const uint64_t sent = migrate(&migration, &s->block);
    stopwatch_enter(s->workers->watch, PHASE_OTHER);
    s->workers->counts[COUNT_MIGRATIONS] += s->step > 0 ? sent : 0;
    partition_free(&s->partition);
    s->partition = better;
    return true;
}

/* A codec's results depend on the subdomain boundaries, so those stay where the user expects. */
static bool may_repartition(const struct scheduler *s)
{
    const int *ranks = s->block.layout.ranks;
    return ranks[X] * ranks[Y] > 1 && !s->block.model.codec;
}

/*
 * Loads a checkpoint, and checks it for missing tiles, which would block their neighbours for ever.
 */
static bool restore(struct scheduler *s, struct error *error)
{
    if (!s->options.restore(s->options.context, s, error))
        return false;
    if (s->block.out_of_memory)
        return fail_system(error, "rank %d ran out of memory for the checkpoint's tiles",
                           transport_rank(s->transport));
    for (const struct tile *tile = s->block.tiles + 1; tile < block_end(&s->block); tile++)
        if (state_clock(tile_own_state(tile)) < s->step)
            return fail_input(error, "the checkpoint lacks tiles that this run needs");
    return true;
}

static bool allocate_parts(struct scheduler *s, struct error *error)
{
    const int threads = s->options.team->threads;
    s->workers = aligned_alloc(CHUNK_BYTES, (size_t)threads * sizeof *s->workers);
    for (int i = 0; s->workers && i < threads; i++)
        s->workers[i] = (struct worker){.block = &s->block,
                                        .boundary = &s->boundary,
                                        .watch = profile_watch(s->options.profile, i)};
    if (!s->workers || !partition_init(&s->partition, &s->block.layout))
        return fail_system(error, "out of memory for %d threads", threads);
    s->block.positions = partition_block(&s->partition, transport_rank(s->transport));
    return block_fill(&s->block, s->step, block_describe, &s->block, error) &&
           (s->step == 0 || restore(s, error));
}

struct scheduler *scheduler_create(struct transport *transport, const struct layout *layout,
                                   const struct tile_model *model,
                                   const struct scheduler_options *options, struct error *error)
{
    assert(layout->ranks[X] * layout->ranks[Y] * layout->ranks[Z] == transport_ranks(transport));
    assert(options->first_step == 0 || options->restore);
    struct scheduler *s = transport_check_alloc(transport, malloc(sizeof *s));
    const bool speculates = speculation_policy_of(options->mode, 1) != POLICY_WAIT;
    *s =
        (struct scheduler){.transport = transport,
                           .options = *options,
                           .step = options->first_step,
                           .block = {.layout = *layout, .model = *model, .sleep = options->sleep},
                           .balance_interval = MIN_BALANCE_INTERVAL,
                           .boundary = {.transport = transport, .gvt = speculates ? &s->gvt : NULL},
                           .poll_lock = ATOMIC_FLAG_INIT,
                           .rollback_lock = ATOMIC_FLAG_INIT};
    s->next_balance =
        options->migrate && may_repartition(s) ? s->step + FIRST_BALANCE_STEP : STEP_NEVER;
    gvt_init(&s->gvt, transport);
    atomic_init(&s->gvt.time, s->step);
    window_init(&s->window, MIN_WINDOW, INITIAL_WINDOW, MAX_WINDOW);
    allocate_parts(s, error);
    if (transport_agree(transport, error)) {
        if (options->expected_steps > s->step && may_repartition(s))
            repartition(s, s->step ? s->step + MIN_BALANCE_INTERVAL : options->expected_steps);
        if (open_block(s, error))
            return s;
    }
    scheduler_destroy(s);
    return NULL;
}

void scheduler_destroy(struct scheduler *s)
{
    if (!s)
        return;
    for (struct tile *tile = s->block.tiles;
         tile && s->block.stack_start && tile < block_end(&s->block); tile++)
        block_release_tile(&s->block, tile);
    close_block(s);
    block_free(&s->block);
    partition_free(&s->partition);
    for (int i = 0; s->workers && i < s->options.team->threads; i++) {
        free(s->workers[i].outbox.items);
        free(s->workers[i].packets.items);
        free(s->workers[i].retries.items);
    }
    free(s->workers);
    gvt_free(&s->gvt);
    free(s);
}

/* Checks the load and schedules the next check. If tiles never sleep, one check is enough. */
static bool balance(struct scheduler *s, struct error *error)
{
    const bool moved = repartition(s, s->step + s->balance_interval);
    s->balance_interval =
        moved ? MIN_BALANCE_INTERVAL : min_int(2 * s->balance_interval, MAX_BALANCE_INTERVAL);
    s->next_balance = s->block.sleep ? s->step + s->balance_interval : STEP_NEVER;
    return !moved || open_block(s, error);
}

/*
 * Takes one step in the order of Seal and Perumalla (2009), section 7, algorithm 2: update,
 * synchronize, send, receive. Communication does not overlap with computation.
 */
static void take_one_step(struct scheduler *s)
{
    s->boundary.defers_sends = true;
    main_loop_run_segment(s, s->step + 1);
    s->boundary.defers_sends = false;
    transport_barrier(s->transport);
    stopwatch_enter(s->workers->watch, PHASE_COMMUNICATION);
    for (int i = 0; i < s->options.team->threads; i++)
        send_outbox(&s->workers[i]);
    receive_drain(&s->boundary, &s->block, &s->patches);
}

bool scheduler_advance(struct scheduler *s, int until, struct error *error)
{
    while (s->step < until) {
        if (s->step == s->next_balance && !balance(s, error))
            return false;
        const int end = min_int(until, s->next_balance);
        while (s->options.mode == SYNC_STEPPED && s->step < end)
            take_one_step(s);
        if (s->step < end)
            main_loop_run_segment(s, end);
        if (!synchronize(s, error))
            return false;
    }
    return true;
}

int scheduler_pass_steps(const struct scheduler *s)
{
    return s->shape.depth;
}

struct box scheduler_cells(const struct scheduler *s)
{
    return layout_cells(&s->block.layout, &s->block.positions);
}

void scheduler_save(const struct scheduler *s, struct stream *stream)
{
    assert(is_quiescent(s));
    storage_save(&s->block, s->step, stream);
}

void scheduler_load(struct scheduler *s, struct stream *stream)
{
    storage_load(&s->block, team_pool(s->options.team, 0), stream);
}

void scheduler_visit(const struct scheduler *s,
                     void (*visit)(void *context, const int at[AXES], int32_t value), void *context)
{
    storage_visit(&s->block, s->step, visit, context);
}

uint64_t scheduler_checksum(struct scheduler *s)
{
    uint64_t sum = checksum_block(&s->block, s->step, s->options.team->threads);
    transport_sum(s->transport, &sum, 1);
    return sum;
}

void scheduler_counts(const struct scheduler *s, uint64_t counts[SCHEDULER_COUNTS])
{
    for (int count = 0; count < SCHEDULER_COUNTS; count++) {
        counts[count] = 0;
        for (int i = 0; i < s->options.team->threads; i++)
            counts[count] += s->workers[i].counts[count];
    }
    counts[COUNT_ROLLBACK_BYTES] = peak_rollback_bytes(s);
}
