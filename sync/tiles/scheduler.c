/*
 * A run is a series of segments, each of which main_loop.c executes. Only in the pauses between
 * them are errors agreed on, checkpoints written, and tiles migrated.
 */
#include "sync/tiles/scheduler.h"

#include "base/numbers.h"
#include "sync/tiles/checksum.h"
#include "sync/tiles/halo_exchange/receive.h"
#include "sync/tiles/main_loop.h"
#include "sync/tiles/pause.h"
#include "sync/tiles/quiescence.h"
#include "sync/tiles/repartition.h"
#include "sync/tiles/storage.h"

#include <assert.h>
#include <sched.h>
#include <stdlib.h>

/* The optimism window is in steps. The smallest lets a sleeping tile reach its next decision. */
enum { MIN_WINDOW = EPOCH_STEPS, INITIAL_WINDOW = 32, MAX_WINDOW = 256 };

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
    [COUNT_GHOST_UPDATES] = "ghost_cell_updates",
    [COUNT_PAUSES] = "pauses",
    [COUNT_ROLLBACK_BYTES] = "rollback_memory_bytes",
    [COUNT_HALO_DEPTH] = "halo_depth",
};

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
    return block_fill(&s->block, &s->partition, transport_rank(s->transport), s->step,
                      block_describe, &s->block, error) &&
           (s->step == 0 || restore(s, error));
}

struct scheduler *scheduler_create(struct transport *transport, const struct layout *layout,
                                   const struct tile_model *model,
                                   const struct scheduler_options *options, struct error *error)
{
    assert(layout->ranks[X] * layout->ranks[Y] * layout->ranks[Z] == transport_ranks(transport));
    assert((options->first_step == 0 || options->restore) && options->halo_depth > 0);
    struct scheduler *s = transport_check_alloc(transport, malloc(sizeof *s));
    const bool speculates = speculation_policy_of(options->mode, 1) != POLICY_WAIT;
    *s = (struct scheduler){
        .transport = transport,
        .options = *options,
        .step = options->first_step,
        .deepens_after = STEP_NEVER,
        .block = {.layout = *layout, .model = *model, .overlap = {1, options->sleep}},
        .segment.butterfly = {transport, .channel = CHANNEL_STATUS},
        .boundary = {.transport = transport, .gvt = speculates ? &s->gvt : NULL},
        .poll_lock = ATOMIC_FLAG_INIT,
        .rollback_lock = ATOMIC_FLAG_INIT};
    gvt_init(&s->gvt, transport);
    s->gvt.butterfly.invites = true;
    atomic_init(&s->gvt.time, s->step);
    window_init(&s->window, MIN_WINDOW, INITIAL_WINDOW, MAX_WINDOW);
    allocate_parts(s, error);
    if (transport_agree(transport, error) && repartition_start(s, error))
        return s;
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
    quiescence_close_block(s);
    block_free(&s->block);
    partition_free(&s->partition);
    for (int i = 0; s->workers && i < s->options.team->threads; i++) {
        free(s->workers[i].deep_halo.items);
        free(s->workers[i].packets.items);
        free(s->workers[i].retries.items);
    }
    free(s->workers);
    gvt_free(&s->gvt);
    free(s);
}

/*
 * Takes one step in the order of Seal and Perumalla (2009), section 7, algorithm 2: update,
 * synchronize, send, receive. Communication does not overlap with computation. The barrier is a
 * reduction, and this returns whether it found a rank that wants a pause.
 */
static bool take_one_step(struct scheduler *s)
{
    s->boundary.defers_sends = true;
    main_loop_run_segment(s, s->step + 1);
    s->boundary.defers_sends = false;
    const bool pauses = transport_max(s->transport, pause_is_wanted(s)) > 0;
    stopwatch_enter(s->workers->watch, PHASE_COMMUNICATION);
    quiescence_send_outboxes(s);
    receive_drain(&s->boundary, &s->block, &s->patches);
    return pauses;
}

static void run_stepped_segment(struct scheduler *s, int until)
{
    struct load_check *check = &s->load_check;
    for (bool pauses = false; !pauses && s->step < min_int(until, check->step);) {
        pauses = take_one_step(s) && s->step % EPOCH_STEPS == 0;
        while (load_check_is_open(check, s->step)) {
            load_check_poll(check, &s->block);
            if (check->is_reducing)
                sched_yield();
        }
    }
}

bool scheduler_advance(struct scheduler *s, int until, struct error *error)
{
    while (s->step < until) {
        struct load_check *check = &s->load_check;
        if (s->step == check->step)
            load_check_resume(check, &s->block, repartition_for_load(s, check->interval, error));
        if (error->kind || (s->step > s->options.first_step && !repartition_if_busy(s, error)))
            return false;
        if (s->options.mode == SYNC_STEPPED)
            run_stepped_segment(s, until);
        else
            main_loop_run_segment(s, until);
        s->workers->counts[COUNT_PAUSES]++;
        if (!quiescence_drain(s, error))
            return false;
        if (s->step != check->step)
            break;
    }
    return true;
}

int scheduler_step(const struct scheduler *s)
{
    return s->step;
}

struct box scheduler_cells(const struct scheduler *s)
{
    return layout_cells(&s->block.layout, &s->block.subdomain.owned);
}

void scheduler_save(const struct scheduler *s, struct stream *stream)
{
    assert(quiescence_holds(s));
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
    counts[COUNT_ROLLBACK_BYTES] = quiescence_peak_rollback_bytes(s);
}
