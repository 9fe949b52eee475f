/* A worker's future events, in one of four kinds of priority queue. */
#ifndef SYNC_EVENTS_QUEUES_QUEUE_H
#define SYNC_EVENTS_QUEUES_QUEUE_H

#include "numa/pool.h"
#include "sync/events/event.h"
#include "sync/transport/transport.h"

enum queue_kind { QUEUE_LADDER, QUEUE_HEAP, QUEUE_CALENDAR, QUEUE_SPLAY };

/* Ends with NULL. */
extern const char *const queue_names[];

struct queue;

struct queue_methods {
    size_t bytes; /* of its `self`, which starts zeroed */
    void (*push)(struct queue *queue, struct event *event);
    struct event *(*pop)(struct queue *queue); /* never called when empty */
    void (*free)(struct queue *queue);
};

extern const struct queue_methods ladder_methods, heap_methods, calendar_methods, splay_methods;

struct queue {
    const struct queue_methods *methods;
    struct transport *transport; /* to abort with, when out of memory */
    struct pool *pool;
    void *self;
    size_t count;        /* with `first` */
    struct event *first; /* may be NULL: taken out already, for a look */

    /* May be NULL: one that will be first in a moment; valid after a pop only. */
    const struct event *soon;
};

struct queue queue_make(enum queue_kind kind, struct transport *transport, struct pool *pool);

/* Leaves the events alone. */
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

/* NULL if there is none. */
static inline struct event *queue_first(struct queue *queue)
{
    if (!queue->first && queue->count > 0)
        queue->first = queue->methods->pop(queue);
    return queue->first;
}

/* After queue_first(). */
static inline void queue_drop_first(struct queue *queue)
{
    queue->first = NULL;
    queue->count--;
}

#endif
