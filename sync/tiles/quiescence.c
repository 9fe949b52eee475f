/*
 * Markers drain the links, and a collective then shows that all ranks have got so far. The first
 * deep halos take one such round for each stage.
 */
#include "sync/tiles/quiescence.h"

#include "sync/tiles/halo_exchange/receive.h"
#include "sync/tiles/halo_exchange/refresh.h"
#include "sync/tiles/halo_exchange/send.h"
#include "sync/tiles/rollback/step_log.h"

#include <assert.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#ifndef NDEBUG
bool quiescence_holds(const struct scheduler *s)
{
    bool holds = s->boundary.markers_received == 0 && s->gvt.phase == GVT_IDLE;

    for (int i = 0; i < s->patches.count; i++) {
        const struct patch *patch = &s->patches.items[i];
        holds &= patch->inbox.count == 0 && patch->outbox.count == 0 &&
                 patch_next_level(patch) > s->step;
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

/* Gives a tile its first field, if it is in this stage, and sends its first halos. */
static void start_tile(struct worker *worker, struct tile *tile, int stage, int step)
{
    struct block *block = worker->block;
    struct pool *pool = worker->patch->fossils.pool;
    const struct link *link =
        tile->is_ghost ? boundary_refresh_link(worker->boundary, block, tile) : NULL;
    if (stage != (link ? link->ghost.stage : 0))
        return;
    if (link && state_clock(tile->state) == step)
        tile->state = refresh_apply(worker, tile, link->received.newest, step, NULL);
    else if (step == 0 && tile->state & STATE_AWAKE &&
             !block_allocate_tile(block, tile, pool, true))
        tile->state = state_at(0, STEP_NEVER);
    move_field_to_pool(tile, pool);
    if (tile->at_boundary)
        send_halos(worker, tile, tile->state, step);
}

static void start_patches(struct scheduler *s, int stage)
{
    struct block *block = &s->block;
#pragma omp parallel for num_threads(s->options.team->threads) schedule(static)
    for (int i = 0; i < s->patches.count; i++) {
        struct worker *worker = &s->workers[omp_get_thread_num()];
        struct patch *patch = worker->patch = &s->patches.items[i];
        for (int x = patch->from[X]; x < patch->to[X]; x++) {
            const int32_t *starts = block->stack_start + block_stack_at(block, x, 0);
            for (int32_t tile = starts[patch->from[Y]]; tile < starts[patch->to[Y]]; tile++)
                start_tile(worker, &block->tiles[tile], stage, s->step);
        }
    }
}

void quiescence_send_outboxes(struct scheduler *s)
{
    for (int i = 0; i < s->patches.count; i++) {
        s->workers->patch = &s->patches.items[i];
        send_outbox(s->workers);
    }
}

bool quiescence_drain(struct scheduler *s, struct error *error)
{
    stopwatch_enter(s->workers->watch, PHASE_SYNCHRONIZATION);
    quiescence_send_outboxes(s);
    receive_drain(&s->boundary, &s->block, &s->patches);
    for (int i = 0; i < s->patches.count; i++) {
        s->workers->patch = &s->patches.items[i];
        receive_inbox(s->workers);
    }
    atomic_store(&s->gvt.time, fmax(gvt_time(&s->gvt), s->step + 1));
    assert(quiescence_holds(s));
    if (s->block.out_of_memory)
        error_set(error, ERROR_SYSTEM, "rank %d ran out of memory for tiles before step %d",
                  transport_rank(s->transport), s->step + 1);
    return transport_agree(s->transport, error);
}

bool quiescence_open_block(struct scheduler *s, struct error *error)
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
    const struct overlap overlap = s->block.overlap;
    uint64_t *deepest = &s->workers->counts[COUNT_HALO_DEPTH];
    *deepest = (uint64_t)max_int((int)*deepest, overlap.depth);
    for (int stage = 0; stage <= AXES; stage++) {
        if (stage > 0 && overlap_tiles(overlap, &s->block.layout, AXES - stage) == 0)
            continue;
        start_patches(s, stage);
        if (!quiescence_drain(s, error))
            return false;
    }
    return true;
}

uint64_t quiescence_peak_rollback_bytes(const struct scheduler *s)
{
    uint64_t bytes = 0;
    for (int i = 0; s->patches.items && i < s->patches.count; i++)
        bytes += s->patches.items[i].fossils.peak_waiting_bytes;
    return bytes > s->earlier_rollback_bytes ? bytes : s->earlier_rollback_bytes;
}

void quiescence_close_block(struct scheduler *s)
{
    s->earlier_rollback_bytes = quiescence_peak_rollback_bytes(s);
    boundary_free(&s->boundary, &s->block);
    patches_free(&s->patches);
    free(s->tile_logs);
    s->tile_logs = NULL;
}
