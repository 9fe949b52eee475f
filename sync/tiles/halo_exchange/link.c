/*
 * Sender and receiver update their histories with the same function and from the same messages.
 * That is why the sender's history tells it what the receiver believes.
 */
#include "sync/tiles/halo_exchange/link.h"

#include <string.h>

struct halo_endpoint link_endpoint(struct worker *worker, const struct tile *tile, int side,
                                   tile_state state, int level)
{
    struct halo_endpoint end = {.level = level, .received_before = tile_zero_halo};
    if (level < 0 || !(state & awake_flag(level)))
        return end;
    end.count = halo_pack(worker->block, tile, side, level, worker->buffers.packed);
    end.own = worker->buffers.packed;
    if (worker->block->model.codec) {
        const struct link *link = boundary_link(worker->boundary, tile, side);
        end.received_before = halo_cells(history_at(&link->received, level - 1, worker->gvt));
    }
    return end;
}

static int earliest_stage(const struct worker *worker, struct visit visit)
{
    const struct block *block = worker->block;
    int earliest = AXES;
    for (int32_t i = block->stack_start[visit.stack];
         i < block->stack_start[visit.stack + visit.stacks]; i++) {
        const struct tile *tile = &block->tiles[i];
        if (state_clock(tile_own_state(tile)) > visit.step)
            continue;
        if (!tile->is_ghost)
            return 0;
        earliest =
            min_int(earliest, boundary_refresh_link(worker->boundary, block, tile)->ghost.stage);
    }
    return earliest;
}

int link_next_time(const struct worker *worker)
{
    const struct patch *patch = worker->patch;
    const struct overlap overlap = worker->block->overlap;
    const int level = patch_next_level(patch);
    const bool only_refreshes_may_be_left =
        overlap.depth > 1 && overlap_is_exchange(overlap, level) && patch->pass_start >= level;
    int stage = only_refreshes_may_be_left ? AXES : 0;
    for (size_t i = 0; stage > 0 && i < patch->deferred.count; i++)
        if (patch->deferred.items[i].step == level - 1)
            stage = min_int(stage, earliest_stage(worker, patch->deferred.items[i]));
    return boundary_time(level, stage);
}

void link_record_change(struct worker *worker, struct history *history,
                        const struct halo_message *message, const void *cells)
{
    if (message->count > 0 && !history->newest && worker->block->overlap.sleep)
        boundary_note_awake_start(worker->boundary, message->level);
    else if (message->count > 0)
        boundary_note_change(worker->boundary, message->level);
    const size_t bytes = (size_t)message->count * sizeof(int32_t);
    struct halo *halo = worker_alloc(worker, sizeof *halo + bytes);
    halo->level = message->level;
    halo->count = message->count;
    halo->active = message->active;
    memcpy(halo->cells, cells, bytes);
    history_change(history, &worker->patch->fossils, halo);
}

bool link_history_matches(const struct worker *worker, const struct history *history,
                          const struct halo_message *message, const void *cells)
{
    const struct halo *halo = history_at(history, message->through, worker->gvt);
    return halo && halo->level <= message->level && halo->count == message->count &&
           halo->active == message->active &&
           memcmp(halo->cells, cells, (size_t)message->count * sizeof(int32_t)) == 0;
}

void link_retire_received(struct worker *worker, const struct tile *tile, struct link *link,
                          int clock)
{
    history_retire(&link->received, &worker->patch->fossils, clock,
                   tile_is_committed(tile, worker->gvt) ? link->final_through : -1);
}
