/*
 * Each worker allocates events from its own free list, without locks. It also frees events that
 * others allocated, so a worker that receives more than it sends passes its surplus on, in batches,
 * through a list that the rank shares.
 */
#ifndef SYNC_EVENTS_EVENT_POOL_H
#define SYNC_EVENTS_EVENT_POOL_H

#include "numa/pool.h"
#include "sync/events/event.h"
#include "sync/transport/transport.h"

#include <pthread.h>

enum { FREE_BATCH_EVENTS = 512 };

struct shared_free_list {
    pthread_mutex_t lock;
    LIST(struct event *) batches;
};

struct slab {
    void *block;
    size_t bytes;
};

/* Set the first four fields, and zero the rest. */
struct event_pool {
    struct transport *transport;
    struct pool *pool;
    struct shared_free_list *shared;
    size_t event_bytes;
    struct event *free, *reserve; /* `reserve` is a full batch, or NULL */
    size_t free_count;
    LIST(struct slab) slabs;
};

/* These are the slow paths of event_alloc() and event_free(), for an empty and a full free list. */
void event_pool_refill(struct event_pool *events);
void event_pool_spill(struct event_pool *events);

/* Frees the pool's slabs. No worker of the rank may use any event after that. */
void event_pool_destroy(struct event_pool *events);

static inline struct event *event_alloc(struct event_pool *events)
{
    if (!events->free)
        event_pool_refill(events);
    struct event *event = events->free;
    events->free = event->next_free;
    events->free_count--;
    return event;
}

static inline void event_free(struct event_pool *events, struct event *event)
{
    if (events->free_count == FREE_BATCH_EVENTS)
        event_pool_spill(events);
    event->next_free = events->free;
    events->free = event;
    events->free_count++;
}

#endif
