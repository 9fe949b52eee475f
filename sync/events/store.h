/*
 * Memory for events. A worker frees what others have allocated, so one that receives more than it
 * sends passes its surplus on through the rank's depot.
 */
#ifndef SYNC_EVENTS_STORE_H
#define SYNC_EVENTS_STORE_H

#include "numa/pool.h"
#include "sync/events/event.h"
#include "sync/transport/transport.h"

#include <pthread.h>

enum { STORE_BATCH = 512 };

struct depot {
    pthread_mutex_t lock;
    LIST(struct event *) batches;
};

struct slab {
    void *block;
    size_t bytes;
};

/* Set the first four fields. */
struct event_store {
    struct transport *transport;
    struct pool *pool;
    struct depot *depot;
    size_t event_bytes;
    struct event *free, *reserve; /* the second is a whole batch, or NULL */
    size_t free_count;
    LIST(struct slab) slabs;
};

void store_refill(struct event_store *store);
void store_spill(struct event_store *store);

/* When no worker of the rank uses any event. */
void store_free(struct event_store *store);

static inline struct event *store_take(struct event_store *store)
{
    if (!store->free)
        store_refill(store);
    struct event *event = store->free;
    store->free = event->next_free;
    store->free_count--;
    return event;
}

static inline void store_give(struct event_store *store, struct event *event)
{
    if (store->free_count == STORE_BATCH)
        store_spill(store);
    event->next_free = store->free;
    store->free = event;
    store->free_count++;
}

#endif
