/*
 * An undo record lists the sends of its event and, for lazy cancellation, holds a copy of each. A
 * send that has been matched is marked in place. messages.c carries the anti-messages, and
 * breadth_first_rollback.c annihilates the events that they name.
 */
#include "sync/events/anti_messages.h"

#include "sync/events/messages.h"

#include <assert.h>
#include <string.h>

/* This replaces the worker in a send record whose event must not be cancelled. */
#define MATCHED UINT32_MAX

void anti_messages_send(struct event_worker *worker, struct undo_record *undone)
{
    assert(undone->is_undone);
    const struct send_record *sends = record_sends(worker->run, undone);
    for (size_t i = 0; i < undone->send_count; i++)
        if (sends[i].worker != MATCHED)
            messages_send_anti(worker, &sends[i]);
    record_free(worker, undone);
}

bool anti_messages_match_lazily(const struct event_run *run, struct undo_record *undone,
                                const struct event *pending, struct send_record *sent)
{
    assert(undone->is_undone && run->options.cancels_lazily);
    struct send_record *sends = record_sends(run, undone);
    for (size_t i = 0; i < undone->send_count; i++) {
        const struct event *copy = record_sent_event(run, undone, i);
        if (sends[i].worker == MATCHED || copy->target != pending->target ||
            event_precedes(copy, pending) || event_precedes(pending, copy) ||
            memcmp(copy->message, pending->message, run->model.message_bytes) != 0)
            continue;
        *sent = sends[i];
        sends[i].worker = MATCHED;
        return true;
    }
    return false;
}
