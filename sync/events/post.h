/*
 * Events, anti-messages and promises between workers. What one worker posts to another arrives in
 * that order. Within a rank it travels as pointers, and between ranks as packets of copies.
 */
#ifndef SYNC_EVENTS_POST_H
#define SYNC_EVENTS_POST_H

#include "sync/events/worker.h"

/* What a sender keeps of an event, to cancel it. */
struct receipt {
    union {
        struct event *event; /* on this rank */
        uint64_t serial;     /* on another */
    };
    double time;
    uint32_t worker;
};

void post_open(struct event_worker *worker);
void post_close(struct event_worker *worker);

/* Takes over the event, for any worker. `receipt` may be NULL if it will never be cancelled. */
void post_event(struct event_worker *worker, struct event *event, struct receipt *receipt);

/* An event of this worker's own joins its victims. */
void post_cancel(struct event_worker *worker, const struct receipt *receipt);

/* A null message: the sender will send nothing earlier. */
void post_promise(struct event_worker *worker, uint32_t to, double time);

/* Before each report to GVT. */
void post_flush(struct event_worker *worker);

/* Queues the events that have come, and adds those that were cancelled to the victims. */
void post_read(struct event_worker *worker);

/*
 * For the thread that polls: hands the packets that have arrived to their workers. Says if any had.
 */
bool post_sort(struct event_run *run);

/* Collective, after the threads have ended: leaves no packet in flight. */
void post_drain(struct event_run *run);

#endif
