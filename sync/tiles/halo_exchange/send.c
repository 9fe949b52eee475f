/*
 * Each patch collects its messages in an outbox, in one batch for each peer, so that many halos
 * share a packet. A link's `sent` history mirrors the `received` history at its other end.
 */
#include "sync/tiles/halo_exchange/send.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/link.h"
#include "sync/tiles/halo_exchange/refresh.h"

#include <assert.h>
#include <string.h>

static const int never = STEP_NEVER * TIMES_PER_LEVEL;

static void send_batch(struct worker *worker, struct halo_batch *batch)
{
    if (worker->boundary->gvt)
        gvt_record_send(worker->boundary->gvt, batch->packet,
                        (double)batch->earliest_change / TIMES_PER_LEVEL);
    transport_send(worker->boundary->transport, batch->packet);
    worker->counts[COUNT_MESSAGES]++;
}

/* Sends the batches that are needed by `time`, or else all of those for one rank. */
static void send_batches(struct worker *worker, int time, int rank)
{
    struct patch *patch = worker->patch;
    const enum phase phase = stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
    size_t kept = 0;
    for (size_t i = 0; i < patch->outbox.count; i++) {
        struct halo_batch *batch = &patch->outbox.items[i];
        if (batch->earliest_use <= time || batch->packet->peer == rank)
            send_batch(worker, batch);
        else
            patch->outbox.items[kept++] = *batch;
    }
    patch->outbox.count = kept;
    stopwatch_enter(worker->watch, phase);
}

void send_outbox(struct worker *worker)
{
    if (worker->patch->outbox.count > 0)
        send_batches(worker, never, ANY_RANK);
}

void send_flush(struct worker *worker)
{
    if (!worker->boundary->defers_sends && worker->patch->outbox.count > 0)
        send_batches(worker, worker->block->overlap.depth == 1 ? never : link_next_time(worker),
                     ANY_RANK);
}

/* Only a peer's last batch may be appended to, or its messages would change their order. */
static struct halo_batch *batch_with_space(struct worker *worker, int rank, size_t bytes)
{
    struct transport *transport = worker->boundary->transport;
    struct patch *patch = worker->patch;
    size_t end = patch->outbox.count;
    while (end > 0 && patch->outbox.items[end - 1].packet->peer != rank)
        end--;
    if (end > 0 && patch->outbox.items[end - 1].packet->used + bytes <= PACKET_CAPACITY)
        return &patch->outbox.items[end - 1];
    if (end > 0 && !worker->boundary->defers_sends)
        send_batches(worker, -1, rank);
    struct packet *packet = transport_large_packet(transport, CHANNEL_MODEL, rank, bytes);
    LIST_PUSH(transport, &patch->outbox, (struct halo_batch){packet, never, never});
    return &patch->outbox.items[patch->outbox.count - 1];
}

/* Much of a tile's side may lie in the ground, or above all that the wave has reached. */
static void find_zeros(struct halo_message *message, const int32_t *cells)
{
    int first = 0, end = message->count;
    while (end - first >= CHUNK_CELLS && memcmp(cells + first, tile_zero_halo, CHUNK_BYTES) == 0)
        first += CHUNK_CELLS;
    while (end - first >= CHUNK_CELLS &&
           memcmp(cells + end - CHUNK_CELLS, tile_zero_halo, CHUNK_BYTES) == 0)
        end -= CHUNK_CELLS;
    message->zeros[0] = (uint16_t)first;
    message->zeros[1] = (uint16_t)(message->count - end);
}

static void append_message(struct worker *worker, const struct link *link,
                           struct halo_message *message, const int32_t *cells)
{
    if (message->side != SIDES)
        find_zeros(message, cells);
    const int rank = worker->boundary->peers.items[link->peer].rank;
    const size_t halo_bytes = halo_message_cell_bytes(message);
    struct halo_batch *batch = batch_with_space(worker, rank, sizeof *message + halo_bytes);
    unsigned char *out = batch->packet->bytes + batch->packet->used;
    memcpy(out, message, sizeof *message);
    memcpy(out + sizeof *message, cells + message->zeros[0], halo_bytes);
    batch->packet->used += sizeof *message + halo_bytes;
    batch->earliest_use = min_int(batch->earliest_use, link_time_of_use(link, message->level));
    if (message->is_change)
        batch->earliest_change =
            min_int(batch->earliest_change,
                    boundary_time(message->level, max_int(link->ghost.stage - 1, 0)));
    worker->counts[COUNT_HALOS] += message->count > 0;
}

/* These two set the message's count and its active flag, and return the cells to send. */
static const int32_t *make_plain_halo(struct worker *worker, const struct tile *tile, int side,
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

static const int32_t *make_deep_halo(struct worker *worker, const struct tile *tile,
                                     const struct link *link, tile_state state,
                                     struct halo_message *message)
{
    message->active = ends_epoch(message->level) && state & active_flag(message->level + 1);
    if (!(state & awake_flag(message->level)))
        return tile_zero_halo;
    return refresh_pack(worker, tile, &link->ghost, message->level, &message->count);
}

static bool wants_null_message(const struct boundary *boundary, const struct peer *peer, int level)
{
    return peer->policy == POLICY_WAIT ||
           (peer->policy == POLICY_SPECULATE_IF_INACTIVE && boundary_is_active(boundary, level));
}

static void send_halo(struct worker *worker, struct link *link, struct halo_message message,
                      const int32_t *cells)
{
    struct boundary *boundary = worker->boundary;
    const int level = message.level;
    message.is_change = !link_history_matches(worker, &link->sent, &message, cells);
    if (message.is_change) {
        link_record_change(worker, &link->sent, &message, cells);
        assert(link_history_matches(worker, &link->sent, &message, cells));
    } else {
        worker->counts[COUNT_HALOS_NOT_RESENT] +=
            message.count && history_at(&link->sent, level, worker->gvt)->level == level;
        message.count = 0;
    }

    /* A tile's last message is always sent, since it spares GVT rounds until the end of the run. */
    const bool confirms = message.is_final &&
                          (message.through == STEP_NEVER ||
                           wants_null_message(boundary, &boundary->peers.items[link->peer], level));
    if (message.is_change || confirms)
        append_message(worker, link, &message, cells);
    if (!message.is_final || !(message.is_change || confirms))
        boundary_want_gvt(boundary, message.through);
    history_retire(&link->sent, &worker->patch->fossils, level, message.is_final ? level : -1);
}

static void send_plain_halos(struct worker *worker, const struct tile *tile, tile_state state,
                             const struct halo_message *common)
{
    for (int side = 0; side < SIDES; side++) {
        struct link *link = boundary_link(worker->boundary, tile, side);
        if (!link)
            continue;
        struct halo_message message = *common;
        message.side = side ^ 1;
        layout_neighbour(&worker->block->layout, common->at, side, message.at);
        const int32_t *cells = make_plain_halo(worker, tile, side, state, &message);
        send_halo(worker, link, message, cells);
        link_retire_received(worker, tile, link, state_clock(state));
    }
}

static void send_deep_halos(struct worker *worker, const struct tile *tile, tile_state state,
                            const struct halo_message *common)
{
    const int32_t *first = worker->boundary->first_links + (tile - worker->block->tiles);
    struct link *links = worker->boundary->links;
    for (int32_t i = first[0] + tile->is_ghost; i < first[1]; i++) {
        struct halo_message message = *common;
        const int32_t *cells = make_deep_halo(worker, tile, &links[i], state, &message);
        send_halo(worker, &links[i], message, cells);
    }
    if (tile->is_ghost)
        link_retire_received(worker, tile, &links[first[0]], state_clock(state));
}

void send_halos(struct worker *worker, const struct tile *tile, tile_state state, int level)
{
    struct halo_message common = {.side = SIDES,
                                  .level = level,
                                  .through = state_clock(state),
                                  .is_final = tile_is_committed(tile, worker->gvt)};
    block_position(worker->block, tile, common.at);
    if (worker->block->overlap.depth == 1)
        send_plain_halos(worker, tile, state, &common);
    else
        send_deep_halos(worker, tile, state, &common);
    boundary_renew_activity(worker->boundary, level);
}
