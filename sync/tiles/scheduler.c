/* A run as stretches of steps. Between two, all is at rest, and tiles may change their rank. */
#include "base/numbers.h"
#include "sync/tiles/balance/load.h"
#include "sync/tiles/balance/migration.h"
#include "sync/tiles/halo_exchange/receive.h"
#include "sync/tiles/halo_exchange/send.h"
#include "sync/tiles/rollback/step_log.h"
#include "sync/tiles/sleep.h"
#include "sync/tiles/state.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* In steps. The narrowest lets a sleeper reach its next decision. */
enum { NARROWEST_WINDOW = EPOCH_STEPS, FIRST_WINDOW = 32, WIDEST_WINDOW = 256 };

/*
 * Steps between two looks at the load, which pause all ranks. A look that moves nothing doubles it.
 */
enum { FIRST_BALANCE = 16, SHORTEST_BALANCE = 32, LONGEST_BALANCE = 128 };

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

/* After a migration, a tile may be in the patch of a thread on another node. Its record stays. */
static void bring_field_near(struct tile *tile, struct pool *pool)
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
            !sleep_wake(block, tile, worker->patch->fossils.pool, true))
            tile->state = state_at(0, STEP_NEVER);
        bring_field_near(tile, worker->patch->fossils.pool);
        if (tile->at_cut)
            send_faces(worker, tile, tile->state, step);
    }
}

/* Gives each link its first face, and at step 0 each tile its field. */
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

/* Leaves no message in flight or unread, and tells every rank if one has run out of memory. */
static bool settle(struct scheduler *s, struct error *error)
{
    stopwatch_enter(s->workers->watch, PHASE_SYNCHRONIZATION);
    mail_fence(&s->cut, &s->block, &s->patches);
    for (int i = 0; i < s->patches.count; i++) {
        s->workers->patch = &s->patches.items[i];
        mail_read(s->workers);
    }
    if (s->block.out_of_memory)
        error_set(error, ERROR_SYSTEM, "rank %d ran out of memory for tiles before step %d",
                  transport_rank(s->transport), s->step + 1);
    return transport_agree(s->transport, error);
}

static bool open_block(struct scheduler *s, struct error *error)
{
    const struct scheduler_options *options = &s->options;
    cut_init(&s->cut, &s->block, &s->partition, options->mode);
    patches_init(&s->patches, &s->block, options->team, options->even_load, s->step,
                 fast_gvt_look(&s->gvt.threads));
    transport_check_alloc(s->transport, s->patches.items);
    if (s->cut.stance != STANCE_WAITS && s->block.link_count > 0)
        s->pasts = transport_check_alloc(
            s->transport,
            calloc((size_t)(block_end(&s->block) - s->block.tiles), sizeof *s->pasts));
    s->shape = sweep_shape_for(&s->block);
    for (int i = 0; i < options->team->threads; i++) {
        s->workers[i].pasts = s->pasts;
        s->workers[i].patch_budget_bytes = options->rollback_bytes / (size_t)s->patches.count;
    }
    start_patches(s);
    return settle(s, error);
}

/* Of the present patches and all before. */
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
    cut_free(&s->cut, &s->block);
    patches_free(&s->patches);
    free(s->pasts);
    s->pasts = NULL;
}

/* If that pays for the steps until `horizon`, closes the block and gets another. */
static bool change_block(struct scheduler *s, int horizon)
{
    struct partition better;
    if (!load_propose(s->transport, &s->block, &s->partition, s->step, horizon, &better))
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

/* A codec's results depend on the cuts, so those stay where the user can know them. */
static bool may_move(const struct scheduler *s)
{
    const int *ranks = s->block.layout.ranks;
    return ranks[X] * ranks[Y] > 1 && !s->block.model.codec;
}

/* A tile that the checkpoint lacks would hold up its neighbours for ever. */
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
        s->workers[i] = (struct worker){
            .block = &s->block, .cut = &s->cut, .watch = profile_watch(s->options.profile, i)};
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
    struct scheduler *s = transport_check_alloc(transport, malloc(sizeof *s));
    const bool speculates = stance_of(options->mode, 1) != STANCE_WAITS;
    *s = (struct scheduler){.transport = transport,
                            .options = *options,
                            .step = options->first_step,
                            .block = {.layout = *layout, .model = *model, .sleep = options->sleep},
                            .balance_interval = SHORTEST_BALANCE,
                            .cut = {.transport = transport, .gvt = speculates ? &s->gvt : NULL},
                            .polling = ATOMIC_FLAG_INIT,
                            .collecting = ATOMIC_FLAG_INIT};
    s->next_balance = options->migrate && may_move(s) ? s->step + FIRST_BALANCE : STEP_NEVER;
    gvt_init(&s->gvt, transport);
    atomic_init(&s->gvt.time, s->step);
    window_init(&s->window, NARROWEST_WINDOW, FIRST_WINDOW, WIDEST_WINDOW);
    allocate_parts(s, error);
    if (transport_agree(transport, error)) {
        if (options->expected_steps > s->step && may_move(s))
            change_block(s, s->step ? s->step + SHORTEST_BALANCE : options->expected_steps);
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
        sleep_release(&s->block, tile);
    close_block(s);
    block_free(&s->block);
    partition_free(&s->partition);
    for (int i = 0; s->workers && i < s->options.team->threads; i++) {
        free(s->workers[i].outbox.items);
        free(s->workers[i].mail.items);
        free(s->workers[i].retries.items);
    }
    free(s->workers);
    gvt_free(&s->gvt);
    free(s);
}

/* Where tiles never sleep the load never changes, so one look is enough. */
static bool balance(struct scheduler *s, struct error *error)
{
    const bool moved = change_block(s, s->step + s->balance_interval);
    s->balance_interval =
        moved ? SHORTEST_BALANCE : min_int(2 * s->balance_interval, LONGEST_BALANCE);
    s->next_balance = s->block.sleep ? s->step + s->balance_interval : STEP_NEVER;
    return !moved || open_block(s, error);
}

/* In the order of algorithm 2, and with no overlap: update, synchronize, send, receive. */
static void take_one_step(struct scheduler *s)
{
    s->cut.corked = true;
    stretch_run(s, s->step + 1);
    s->cut.corked = false;
    transport_barrier(s->transport);
    stopwatch_enter(s->workers->watch, PHASE_COMMUNICATION);
    for (int i = 0; i < s->options.team->threads; i++)
        send_outbox(&s->workers[i]);
    mail_fence(&s->cut, &s->block, &s->patches);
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
            stretch_run(s, end);
        if (!settle(s, error))
            return false;
    }
    return true;
}

int scheduler_pass_steps(const struct scheduler *s)
{
    return s->shape.depth;
}

uint64_t scheduler_checksum(struct scheduler *s)
{
    uint64_t sum = block_checksum(&s->block, s->step, s->options.team->threads);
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

size_t scheduler_bytes_per_tile(void)
{
    return sizeof(struct tile);
}
