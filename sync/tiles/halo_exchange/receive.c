#include "sync/tiles/halo_exchange/receive.h"

#include "base/numbers.h"
#include "sync/tiles/rollback/step_log.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* Returns the record's cells, and moves `offset` past them. */
static const void *next_record(const struct packet *packet, size_t *offset, struct record *record)
{
    const unsigned char *start = packet->bytes + *offset;
    memcpy(record, start, sizeof *record);
    *offset += sizeof *record + (size_t)record->count * sizeof(int32_t);
    return start + sizeof *record;
}

static struct patch *addressee(const struct block *block, const struct patches *patches,
                               const struct record *record)
{
    const int *corner = block->positions.from;
    return patches_find(
        patches, block,
        block_stack_at(block, record->at[X] - corner[X], record->at[Y] - corner[Y]));
}

/* Release and acquire: the last reader must see that the others are done with the bytes. */
static void finish_reading(struct transport *transport, struct packet *packet)
{
    if (atomic_fetch_sub_explicit(&packet->readers, 1, memory_order_acq_rel) == 1)
        transport_recycle(transport, packet);
}

static void deliver(struct cut *cut, struct packet *packet, const struct block *block,
                    const struct patches *patches)
{
    LIST(struct patch *) readers = {0};
    struct record record;
    for (size_t offset = 0; offset < packet->used;) {
        next_record(packet, &offset, &record);
        struct patch *patch = addressee(block, patches, &record);
        size_t index = 0;
        while (index < readers.count && readers.items[index] != patch)
            index++;
        if (index == readers.count)
            LIST_PUSH(cut->transport, &readers, patch);
    }
    atomic_init(&packet->readers, (int)readers.count);
    for (size_t i = 0; i < readers.count; i++) {
        pthread_mutex_lock(&readers.items[i]->inbox_lock);
        LIST_PUSH(cut->transport, &readers.items[i]->inbox, packet);
        pthread_mutex_unlock(&readers.items[i]->inbox_lock);
    }
    free(readers.items);
}

/* A fence is an empty packet. */
bool mail_sort(struct cut *cut, const struct block *block, const struct patches *patches)
{
    bool delivered = false;
    for (struct packet *packet;
         cut->peers.count &&
         (packet = transport_receive(cut->transport, CHANNEL_MODEL, ANY_RANK));) {
        if (packet->used == 0) {
            cut->fences_heard++;
            transport_recycle(cut->transport, packet);
            continue;
        }
        const int band = packet->band;
        deliver(cut, packet, block, patches);
        if (cut->gvt)
            gvt_arrive(cut->gvt, band);
        delivered = true;
    }
    return delivered;
}

void mail_fence(struct cut *cut, const struct block *block, const struct patches *patches)
{
    for (size_t i = 0; i < cut->peers.count; i++)
        transport_send(cut->transport,
                       transport_packet(cut->transport, CHANNEL_MODEL, cut->peers.items[i].rank));
    for (cut->fences_heard -= (int)cut->peers.count; cut->fences_heard < 0; sched_yield())
        mail_sort(cut, block, patches);
}

void mail_enter(struct worker *worker, struct history *history, const struct record *record,
                const void *cells)
{
    if (record->count > 0 || history->newest)
        cut_note_change(worker->cut, record->level);
    const size_t bytes = (size_t)record->count * sizeof(int32_t);
    struct face *face = worker_take(worker, sizeof *face + bytes);
    face->level = record->level;
    face->count = record->count;
    face->loud = record->loud;
    memcpy(face->cells, cells, bytes);
    history_change(history, &worker->patch->fossils, face);
}

void mail_pass(struct worker *worker, const struct tile *tile, struct link *link, int clock)
{
    history_pass(&link->heard, &worker->patch->fossils, clock, worker->cut->lag,
                 tile_basis(tile) < worker->gvt ? link->final_through : -1);
}

static bool is_in_patch(const struct worker *worker, const int at[AXES])
{
    for (int axis = X; axis <= Y; axis++) {
        const int index = at[axis] - worker->block->positions.from[axis];
        if (index < worker->patch->from[axis] || index >= worker->patch->to[axis])
            return false;
    }
    return true;
}

static void read_record(struct worker *worker, const struct record *record, const void *cells)
{
    struct tile *tile = block_find(worker->block, record->at);
    struct link *link = cut_link(worker->cut, tile, record->side);
    if (record->is_final)
        link->final_through = max_int(link->final_through, record->through);
    if (!record->is_change)
        return;
    if (link->heard.newest && record->level < worker->gvt)
        transport_abort(worker->cut->transport, "internal error: a face arrived from before GVT");
    mail_enter(worker, &link->heard, record, cells);
    if (worker->pasts && log_last_step(worker, tile) >= record->level) {
        LIST_PUSH(worker->cut->transport, &worker->patch->stragglers,
                  (struct straggler){tile, record->level});
        link->lost_bet = true;
    }
    mail_pass(worker, tile, link, state_clock(tile_own_state(tile)));
}

void mail_read(struct worker *worker)
{
    struct patch *patch = worker->patch;
    pthread_mutex_lock(&patch->inbox_lock);
    const packet_list mail = patch->inbox;
    patch->inbox = worker->mail;
    pthread_mutex_unlock(&patch->inbox_lock);

    struct record record;
    for (size_t i = 0; i < mail.count; i++) {
        stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
        for (size_t offset = 0; offset < mail.items[i]->used;) {
            const void *cells = next_record(mail.items[i], &offset, &record);
            if (is_in_patch(worker, record.at))
                read_record(worker, &record, cells);
        }
        finish_reading(worker->cut->transport, mail.items[i]);
    }
    worker->mail = (packet_list){mail.items, 0, mail.capacity};
}
