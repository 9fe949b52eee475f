#include "sync/events/store.h"

#include <stdlib.h>

enum { MAX_SLAB_BYTES = 1 << 19 };

static void cut_slab(struct event_store *store)
{
    const size_t most = MAX_SLAB_BYTES / store->event_bytes,
                 count = most < STORE_BATCH ? most : STORE_BATCH;
    const size_t bytes = count * store->event_bytes;
    char *block =
        transport_check_alloc(store->transport, pool_alloc_uninitialized(store->pool, bytes));
    LIST_PUSH(store->transport, &store->slabs, (struct slab){block, bytes});
    store->free_count = 0;
    for (size_t i = count; i-- > 0;)
        store_give(store, (struct event *)(block + i * store->event_bytes));
}

void store_refill(struct event_store *store)
{
    struct depot *depot = store->depot;
    store->free = store->reserve;
    store->reserve = NULL;
    store->free_count = STORE_BATCH;
    if (store->free)
        return;
    pthread_mutex_lock(&depot->lock);
    if (depot->batches.count > 0)
        store->free = depot->batches.items[--depot->batches.count];
    pthread_mutex_unlock(&depot->lock);
    if (!store->free)
        cut_slab(store);
}

void store_spill(struct event_store *store)
{
    struct depot *depot = store->depot;
    if (store->reserve) {
        pthread_mutex_lock(&depot->lock);
        LIST_PUSH(store->transport, &depot->batches, store->reserve);
        pthread_mutex_unlock(&depot->lock);
    }
    store->reserve = store->free;
    store->free = NULL;
    store->free_count = 0;
}

void store_free(struct event_store *store)
{
    for (size_t i = 0; i < store->slabs.count; i++)
        pool_free(store->slabs.items[i].block, store->slabs.items[i].bytes);
    free(store->slabs.items);
}
