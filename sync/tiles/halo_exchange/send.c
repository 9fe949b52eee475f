/*
 * Each thread collects its messages in an outbox, in one batch for each peer, so that many halos
 * share a packet. A link's `sent` history mirrors the `received` history at its other end.
 */
#include "sync/tiles/halo_exchange/send.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/link.h"

#include <assert.h>
#include <string.h>

static void send_batch(struct worker *worker, struct halo_batch *batch)
{
    if (worker->boundary->gvt)
        gvt_record_send(worker->boundary->gvt, batch->packet, batch->earliest_change);
    transport_send(worker->boundary->transport, batch->packet);
    worker->counts[COUNT_MESSAGES]++;
}

void send_outbox(struct worker *worker)
{
    for (size_t i = 0; i < worker->outbox.count; i++)
        send_batch(worker, &worker->outbox.items[i]);
    worker->outbox.count = 0;
}

void send_flush(struct worker *worker)
{
    if (worker->boundary->defers_sends || worker->outbox.count == 0)
        return;
    const enum phase phase = stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
    send_outbox(worker);
    stopwatch_enter(worker->watch, phase);
}

/* Only a peer's last batch may be appended to, or its messages would change their order. */
static struct halo_batch *batch_with_space(struct worker *worker, int rank, size_t bytes)
{
    struct transport *transport = worker->boundary->transport;
    size_t end = worker->outbox.count;
    while (end > 0 && worker->outbox.items[end - 1].packet->peer != rank)
        end--;
    if (end > 0 && worker->outbox.items[end - 1].packet->used + bytes <= PACKET_CAPACITY)
        return &worker->outbox.items[end - 1];
    if (end > 0)
        send_flush(worker);
    LIST_PUSH(transport, &worker->outbox,
              (struct halo_batch){transport_packet(transport, CHANNEL_MODEL, rank), STEP_NEVER});
    return &worker->outbox.items[worker->outbox.count - 1];
}

static void append_message(struct worker *worker, int rank, const struct halo_message *message,
                           const int32_t *cells)
{
    const size_t halo_bytes = (size_t)message->count * sizeof *cells;
    struct halo_batch *batch = batch_with_space(worker, rank, sizeof *message + halo_bytes);
    unsigned char *out = batch->packet->bytes + batch->packet->used;
    memcpy(out, message, sizeof *message);
    memcpy(out + sizeof *message, cells, halo_bytes);
    batch->packet->used += sizeof *message + halo_bytes;
    if (message->is_change)
        batch->earliest_change = min_int(batch->earliest_change, message->level);
    worker->counts[COUNT_HALOS] += message->count > 0;
}

/* Sets the message's count and its active flag, and returns the cells to send. */
static const int32_t *make_halo(struct worker *worker, const struct tile *tile, int side,
                                tile_state state, struct halo_message *message)
{
    const struct tile_model *model = &worker->block->model;
    const struct halo_endpoint end = link_endpoint(worker, tile, side, state, message->level);
    message->count = end.count;
    if (!end.own)
        return tile_zero_halo;

    /* Between decisions the flag is carried along, so that it makes no change of its own. */
    const struct halo *before = history_at(&boundary_link(worker->boundary, tile, side)->sent,
                                           message->level - 1, worker->gvt);
    message->active = ends_epoch(message->level) ? state & active_flag(message->level + 1)
                                                 : before && before->active;
    if (!model->codec)
        return end.own;
    model->codec->encode(model->self, &end, halo_cells(before), worker->buffers.coded);
    return worker->buffers.coded;
}

static bool wants_null_message(const struct boundary *boundary, const struct peer *peer, int level)
{
    return peer->policy == POLICY_WAIT ||
           (peer->policy == POLICY_SPECULATE_IF_INACTIVE && boundary_is_active(boundary, level));
}

static void send_halo(struct worker *worker, const struct tile *tile, int side, tile_state state,
                      int level)
{
    struct link *link = boundary_link(worker->boundary, tile, side);
    const struct peer *peer = &worker->boundary->peers.items[link->peer];
    struct halo_message message = {.side = side ^ 1,
                                   .level = level,
                                   .through = state_clock(state),
                                   .is_final = tile_is_committed(tile, worker->gvt)};
    const int32_t *cells = make_halo(worker, tile, side, state, &message);
    message.is_change = !link_history_matches(worker, &link->sent, &message, cells);
    if (message.is_change) {
        link_record_change(worker, &link->sent, &message, cells);
        assert(link_history_matches(worker, &link->sent, &message, cells));
    } else {
        worker->counts[COUNT_HALOS_NOT_RESENT] +=
            message.count && history_at(&link->sent, level, worker->gvt)->level == level;
        message.count = 0;
    }

    if (message.is_change ||
        (message.is_final && wants_null_message(worker->boundary, peer, level))) {
        int at[AXES];
        box_position(&worker->block->positions, tile->position, at);
        layout_neighbour(&worker->block->layout, at, side, message.at);
        append_message(worker, peer->rank, &message, cells);
    }
    history_retire(&link->sent, &worker->patch->fossils, level, message.is_final ? level : -1);
    link_retire_received(worker, tile, link, state_clock(state));
}

void send_halos(struct worker *worker, const struct tile *tile, tile_state state, int level)
{
    for (int side = 0; side < SIDES; side++)
        if (boundary_link(worker->boundary, tile, side))
            send_halo(worker, tile, side, state, level);
}
