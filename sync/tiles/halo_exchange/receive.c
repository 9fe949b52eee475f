/*
 * A packet is not copied: all patches that it concerns share it, each reads its own messages, and
 * the last one recycles it. A straggler is a change for a time level that its tile has already
 * used.
 */
#include "sync/tiles/halo_exchange/receive.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/link.h"
#include "sync/tiles/rollback/step_log.h"

#include <assert.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* Reads the message at `offset`, moves `offset` past it, and returns its cells. */
static const void *next_message(const struct packet *packet, size_t *offset,
                                struct halo_message *message)
{
    const unsigned char *start = packet->bytes + *offset;
    memcpy(message, start, sizeof *message);
    *offset += sizeof *message + halo_message_cell_bytes(message);
    return start + sizeof *message;
}

static struct patch *destination_patch(const struct block *block, const struct patches *patches,
                                       const struct halo_message *message)
{
    int indices[AXES];
    subdomain_find(&block->subdomain, message->at, indices);
    return patches_find(patches, block, block_stack_at(block, indices[X], indices[Y]));
}

/* The count uses release and acquire, so the last reader sees that the others have finished. */
static void release_packet(struct transport *transport, struct packet *packet)
{
    if (atomic_fetch_sub_explicit(&packet->readers, 1, memory_order_acq_rel) == 1)
        transport_recycle(transport, packet);
}

static void deliver(struct boundary *boundary, struct packet *packet, const struct block *block,
                    const struct patches *patches)
{
    LIST(struct patch *) readers = {0};
    struct halo_message message;
    for (size_t offset = 0; offset < packet->used;) {
        next_message(packet, &offset, &message);
        struct patch *patch = destination_patch(block, patches, &message);
        size_t index = 0;
        while (index < readers.count && readers.items[index] != patch)
            index++;
        if (index == readers.count)
            LIST_PUSH(boundary->transport, &readers, patch);
    }
    atomic_init(&packet->readers, (int)readers.count);
    for (size_t i = 0; i < readers.count; i++) {
        pthread_mutex_lock(&readers.items[i]->inbox_lock);
        LIST_PUSH(boundary->transport, &readers.items[i]->inbox, packet);
        pthread_mutex_unlock(&readers.items[i]->inbox_lock);
        patch_notify(readers.items[i]);
    }
    free(readers.items);
}

/* A marker is an empty packet. */
bool receive_poll(struct boundary *boundary, const struct block *block,
                  const struct patches *patches)
{
    bool delivered = false;
    for (struct packet *packet;
         boundary->peers.count &&
         (packet = transport_receive(boundary->transport, CHANNEL_MODEL, ANY_RANK));) {
        if (packet->used == 0) {
            boundary->markers_received++;
            transport_recycle(boundary->transport, packet);
            continue;
        }
        const int band = packet->band;
        deliver(boundary, packet, block, patches);
        if (boundary->gvt)
            gvt_record_receive(boundary->gvt, band);
        delivered = true;
    }
    return delivered;
}

void receive_drain(struct boundary *boundary, const struct block *block,
                   const struct patches *patches)
{
    for (size_t i = 0; i < boundary->peers.count; i++)
        transport_send(boundary->transport, transport_packet(boundary->transport, CHANNEL_MODEL,
                                                             boundary->peers.items[i].rank));
    for (boundary->markers_received -= (int)boundary->peers.count; boundary->markers_received < 0;
         sched_yield())
        receive_poll(boundary, block, patches);
}

static bool is_in_patch(const struct worker *worker, const int at[AXES])
{
    for (int axis = X; axis <= Y; axis++) {
        const int index = worker->block->subdomain.axes[axis].index[at[axis]];
        if (index < worker->patch->from[axis] || index >= worker->patch->to[axis])
            return false;
    }
    return true;
}

#ifndef NDEBUG
/*
 * Checks that the sender knew what this rank believes: a change must differ from the history, and a
 * null message must agree with it. GVT does not wait for null messages, so the history may no
 * longer reach back to one.
 */
static bool sender_knew_history(const struct worker *worker, const struct link *link,
                                const struct halo_message *message, const void *cells)
{
    if (message->is_change)
        return !link_history_matches(worker, &link->received, message, cells);
    if (message->level < worker->gvt)
        return true;
    const struct halo *halo = history_at(&link->received, message->through, worker->gvt);
    return halo && halo->level <= message->level && halo->active == message->active;
}
#endif

static const void *restore_zeros(struct worker *worker, const struct halo_message *message,
                                 const void *cells)
{
    if (message->zeros[0] == 0 && message->zeros[1] == 0)
        return cells;
    int32_t *whole = worker->buffers.packed;
    memset(whole, 0, (size_t)message->count * sizeof *whole);
    memcpy(whole + message->zeros[0], cells, halo_message_cell_bytes(message));
    return whole;
}

static void receive_message(struct worker *worker, const struct halo_message *message,
                            const void *cells)
{
    struct tile *tile = block_find(worker->block, message->at);
    struct link *link = tile->is_ghost
                            ? boundary_refresh_link(worker->boundary, worker->block, tile)
                            : boundary_link(worker->boundary, tile, message->side);
    const bool is_first = !link->received.newest;
    if (message->is_change && !is_first && message->level < worker->gvt)
        transport_abort(worker->boundary->transport,
                        "internal error: a halo arrived from before GVT");
    assert(message->level > link->final_through); /* A final halo never changes. */
    assert(sender_knew_history(worker, link, message, cells));

    if (message->is_final)
        link->final_through = max_int(link->final_through, message->through);
    if (!message->is_change)
        return;
    link_record_change(worker, &link->received, message, cells);
    const int step = message->level - tile->is_ghost; /* A refresh leads up to its level. */
    if (worker->tile_logs && !is_first && tile_log_last_step(worker, tile) >= step) {
        LIST_PUSH(worker->boundary->transport, &worker->patch->stragglers,
                  (struct straggler){tile, step});
        link->mispredicted = true;
    }
    link_retire_received(worker, tile, link, state_clock(tile_own_state(tile)));
}

void receive_inbox(struct worker *worker)
{
    struct patch *patch = worker->patch;
    pthread_mutex_lock(&patch->inbox_lock);
    const packet_list packets = patch->inbox;
    patch->inbox = worker->packets;
    pthread_mutex_unlock(&patch->inbox_lock);

    struct halo_message message;
    for (size_t i = 0; i < packets.count; i++) {
        stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
        for (size_t offset = 0; offset < packets.items[i]->used;) {
            const void *cells = next_message(packets.items[i], &offset, &message);
            if (is_in_patch(worker, message.at))
                receive_message(worker, &message, restore_zeros(worker, &message, cells));
        }
        release_packet(worker->boundary->transport, packets.items[i]);
    }
    worker->packets = (packet_list){packets.items, 0, packets.capacity};
}
