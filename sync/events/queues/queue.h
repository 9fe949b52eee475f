/*
 * A worker's pending event set, in one of four kinds of priority queue. Beside the default ladder
 * queue, they are those that Bauer and Page compare (2007, section 4.4.1). The earliest event is
 * kept outside the implementation, so that a peek is cheap.
 */
#ifndef SYNC_EVENTS_QUEUES_QUEUE_H
#define SYNC_EVENTS_QUEUES_QUEUE_H

#include "sync/events/queues/methods.h"

#include <assert.h>

enum queue_kind { QUEUE_LADDER, QUEUE_HEAP, QUEUE_CALENDAR, QUEUE_SPLAY };

/* The names are indexed by enum queue_kind, and end with NULL. */
extern const char *const queue_names[];

struct queue queue_make(enum queue_kind kind, struct transport *transport, struct pool *pool);

/* Frees the queue, but not the events in it. */
void queue_free(struct queue *queue);

static inline void queue_push(struct queue *queue, struct event *event)
{
    struct event *first = queue->first;
    if (first && event_precedes(event, first)) {
        queue->first = event;
        event = first;
    }
    queue->count++;
    queue->methods->push(queue, event);
}

/* Returns the earliest event without removing it, or NULL if the queue is empty. */
static inline struct event *queue_first(struct queue *queue)
{
    if (!queue->first && queue->count > 0)
        queue->first = queue->methods->pop(queue);
    return queue->first;
}

/* Removes the event that queue_first() has returned. */
static inline void queue_drop_first(struct queue *queue)
{
    assert(queue->first);
    queue->first = NULL;
    queue->count--;
}

#endif
