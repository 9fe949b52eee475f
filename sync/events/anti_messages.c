/*
 * An undo record lists the sends of its event and, for lazy cancellation, holds a copy of each. A
 * send that has been matched is marked in place. messages.c carries the anti-messages, and
 * breadth_first_rollback.c annihilates the events that they name.
 */
#include "sync/events/anti_messages.h"

#include "sync/events/messages.h"
#include "sync/events/packed_event.h"

#include <assert.h>
#include <string.h>

/* This replaces the worker in a send record whose event must not be cancelled. */
#define MATCHED UINT32_MAX

void anti_messages_send(struct event_worker *worker, struct undo_record *undone)
{
    assert(undone->is_undone);
    for (size_t i = 0; i < undone->send_count; i++)
        if (undone->sends[i].worker != MATCHED)
            messages_send_anti(worker, &undone->sends[i], undone->event->time);
    record_free(worker, undone);
}

bool anti_messages_match_lazily(const struct event_worker *worker, struct undo_record *undone,
                                const struct event *pending, struct send_record *sent)
{
    assert(undone->is_undone && worker->run->options.cancels_lazily);
    const struct event_pool *pool = &worker->event_pool;
    const unsigned char *next = record_extras(undone)->packed_sends;
    for (struct send_record *old = undone->sends; old < undone->sends + undone->send_count; old++) {
        struct event copy;
        size_t bytes;
        const unsigned char *message = packed_event_read(pool, next, &copy, &bytes);
        next = message + bytes;
        if (old->worker == MATCHED || copy.target != pending->target ||
            event_precedes(&copy, pending) || event_precedes(pending, &copy) ||
            bytes != event_message_bytes(pool, pending) ||
            memcmp(message, pending->message, bytes) != 0)
            continue;
        if (sent)
            *sent = *old;
        old->worker = MATCHED;
        return true;
    }
    return false;
}
