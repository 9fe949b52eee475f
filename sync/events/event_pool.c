/*
 * Events are carved from slabs of the worker's NUMA pool, which are kept until the run ends. One
 * batch is held in reserve, so that a worker on the edge of a batch does not take the lock each
 * time.
 */
#include "sync/events/event_pool.h"

#include <assert.h>
#include <stdlib.h>

enum { MAX_SLAB_BYTES = 1 << 19 };

static void allocate_slab(struct event_pool *events)
{
    const size_t fitting = MAX_SLAB_BYTES / events->event_bytes;
    const size_t count = fitting < FREE_BATCH_EVENTS ? fitting : FREE_BATCH_EVENTS;
    const size_t bytes = count * events->event_bytes;
    char *block =
        transport_check_alloc(events->transport, pool_alloc_uninitialized(events->pool, bytes));
    LIST_PUSH(events->transport, &events->slabs, (struct slab){block, bytes});
    events->free_count = 0;
    for (size_t i = count; i-- > 0;)
        event_free(events, (struct event *)(block + i * events->event_bytes));
}

void event_pool_refill(struct event_pool *events)
{
    assert(!events->free);
    struct shared_free_list *shared = events->shared;
    events->free = events->reserve;
    events->reserve = NULL;
    events->free_count = FREE_BATCH_EVENTS;
    if (events->free)
        return;
    pthread_mutex_lock(&shared->lock);
    if (shared->batches.count > 0)
        events->free = shared->batches.items[--shared->batches.count];
    pthread_mutex_unlock(&shared->lock);
    if (!events->free)
        allocate_slab(events);
}

void event_pool_spill(struct event_pool *events)
{
    assert(events->free_count == FREE_BATCH_EVENTS);
    struct shared_free_list *shared = events->shared;
    if (events->reserve) {
        pthread_mutex_lock(&shared->lock);
        LIST_PUSH(events->transport, &shared->batches, events->reserve);
        pthread_mutex_unlock(&shared->lock);
    }
    events->reserve = events->free;
    events->free = NULL;
    events->free_count = 0;
}

void event_pool_destroy(struct event_pool *events)
{
    for (size_t i = 0; i < events->slabs.count; i++)
        pool_free(events->slabs.items[i].block, events->slabs.items[i].bytes);
    free(events->slabs.items);
}
