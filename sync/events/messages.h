/*
 * Messages between workers: events, anti-messages and null messages. What one worker sends to
 * another arrives in the same order, so an anti-message never overtakes its event. Messages travel
 * as copies in batches, which between ranks are packets. Passing a pointer would leave the events
 * of different threads in one cache line, and that costs more than the copy.
 */
#ifndef SYNC_EVENTS_MESSAGES_H
#define SYNC_EVENTS_MESSAGES_H

#include "sync/events/undo_records.h"

/* These allocate and free the worker's outboxes. Closing discards what is unsent or unread. */
void messages_open(struct event_worker *worker);
void messages_close(struct event_worker *worker);

/* This is the part of messages_send_event() for another worker. */
void messages_send_away(struct event_worker *worker, struct event *event, uint32_t to,
                        struct send_record *sent);

/*
 * Sends an event to the worker that owns its target, which may be this one, and gives up ownership.
 * It fills in `sent`, which may be NULL if the event will never be cancelled.
 */
static inline void messages_send_event(struct event_worker *worker, struct event *event,
                                       struct send_record *sent)
{
    const uint32_t to = worker_route(worker, event->target);
    if (sent)
        *sent = (struct send_record){.event = event, .worker = to};
    if (to == worker->number)
        worker_enqueue(worker, event);
    else
        messages_send_away(worker, event, to, sent);
}

/*
 * Sends an anti-message for a send that was made at `time`. For one of this worker's own events, it
 * adds the event to `to_cancel`.
 */
void messages_send_anti(struct event_worker *worker, const struct send_record *sent, double time);

/* Sends a null message, which says that no event before `time` will follow on this channel. */
void messages_send_null(struct event_worker *worker, uint32_t to, double time);

/*
 * Sends all partly filled batches. GVT only counts what has been sent, so flush before each report.
 */
void messages_flush(struct event_worker *worker);

/* Tells whether there may be anything to flush. */
bool messages_are_waiting(const struct event_worker *worker);

/*
 * Reads the inbox: queues events, adds those that anti-messages name to `to_cancel`, and updates
 * the bounds of the input channels.
 */
void messages_receive(struct event_worker *worker);

/*
 * Moves the packets that have reached this rank to their workers' inboxes, and returns true if
 * there were any. Only one thread at a time may call it.
 */
bool messages_route_packets(struct event_run *run);

/* Waits until no packet is in flight. It is collective, and the workers must have stopped. */
void messages_drain(struct event_run *run);

#endif
