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

void link_record_change(struct worker *worker, struct history *history,
                        const struct halo_message *message, const void *cells)
{
    if (message->count > 0 || history->newest)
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
