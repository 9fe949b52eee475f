/* The interface between queue.h and the four priority queues that implement it. */
#ifndef SYNC_EVENTS_QUEUES_METHODS_H
#define SYNC_EVENTS_QUEUES_METHODS_H

#include "numa/pool.h"
#include "sync/events/event.h"
#include "sync/transport/transport.h"

struct queue {
    const struct queue_methods *methods;
    struct transport *transport; /* to abort with, when out of memory */
    struct pool *pool;
    void *self;          /* the implementation's own state */
    size_t count;        /* includes `first` */
    struct event *first; /* the earliest event if it has been popped for a peek, or NULL */

    /* A pop may set this to an event that will be first shortly, so that it can be prefetched. */
    const struct event *upcoming;
};

struct queue_methods {
    size_t bytes; /* the size of `self`, which starts zeroed */
    void (*push)(struct queue *queue, struct event *event);
    struct event *(*pop)(struct queue *queue); /* never called when empty */
    void (*free)(struct queue *queue);
};

extern const struct queue_methods ladder_methods, heap_methods, calendar_methods, splay_methods;

#endif
