/*
 * Events are carved from slabs of the worker's NUMA pool, which are kept until the run ends. One
 * batch is held in reserve, so that a worker on the edge of a batch does not take the lock each
 * time.
 *
 * An event starts one word into its slot. That aligns its message, and leaves a place for the size
 * of a message that is not of the usual one.
 */
#include "sync/events/event_pool.h"

#include <assert.h>
#include <stdlib.h>

enum { MAX_SLAB_BYTES = 1 << 16, LEAD_BYTES = sizeof(size_t), ALIGNMENT = _Alignof(max_align_t) };

static const size_t class_slot_bytes[EVENT_CLASSES] = {0,   64,  96,   128,  192,  256,  384,
                                                       512, 768, 1024, 1536, 2048, 3072, 4096};

/* This precedes an event that fits no class. */
struct large_event {
    struct large_event *previous, *next;
    size_t message_bytes;
};

_Static_assert((LEAD_BYTES + sizeof(struct event)) % ALIGNMENT == 0 &&
                   (sizeof(struct large_event) + sizeof(struct event)) % ALIGNMENT == 0,
               "messages are aligned for any type");

/* Returns the class for a message that is not of the usual size, or EVENT_CLASSES if it is large.
 */
static int class_for(size_t bytes)
{
    int size_class = USUAL_CLASS + 1;
    while (size_class < EVENT_CLASSES &&
           class_slot_bytes[size_class] < LEAD_BYTES + sizeof(struct event) + bytes)
        size_class++;
    return size_class;
}

struct event_pool event_pool_make(struct transport *transport, struct pool *pool,
                                  struct shared_events *shared, size_t message_bytes)
{
    const size_t bytes = class_for(message_bytes) < EVENT_CLASSES ? message_bytes : 0;
    return (struct event_pool){
        transport, pool, shared, bytes,
        .usual_slot_bytes = round_up_size(sizeof(struct event) + bytes, bytes ? ALIGNMENT : 1)};
}

static void allocate_slab(struct event_pool *events, int size_class)
{
    const size_t slot_bytes =
        size_class == USUAL_CLASS ? events->usual_slot_bytes : class_slot_bytes[size_class];
    const size_t fitting = MAX_SLAB_BYTES / slot_bytes;
    const size_t count = fitting < FREE_BATCH_EVENTS ? fitting : FREE_BATCH_EVENTS;
    const size_t bytes = LEAD_BYTES + count * slot_bytes;
    char *block =
        transport_check_alloc(events->transport, pool_alloc_uninitialized(events->pool, bytes));
    LIST_PUSH(events->transport, &events->slabs, (struct slab){block, bytes});
    events->lists[size_class].count = 0;
    for (size_t i = count; i-- > 0;)
        event_pool_give(events, size_class, (struct event *)(block + LEAD_BYTES + i * slot_bytes));
}

void event_pool_refill(struct event_pool *events, int size_class)
{
    struct free_events *list = &events->lists[size_class];
    struct shared_events *shared = events->shared;
    assert(!list->first);
    *list = (struct free_events){list->reserve, NULL, FREE_BATCH_EVENTS};
    if (list->first)
        return;
    pthread_mutex_lock(&shared->lock);
    if (shared->batches[size_class].count > 0)
        list->first = shared->batches[size_class].items[--shared->batches[size_class].count];
    pthread_mutex_unlock(&shared->lock);
    if (!list->first)
        allocate_slab(events, size_class);
}

void event_pool_spill(struct event_pool *events, int size_class)
{
    struct free_events *list = &events->lists[size_class];
    struct shared_events *shared = events->shared;
    assert(list->count == FREE_BATCH_EVENTS);
    if (list->reserve) {
        pthread_mutex_lock(&shared->lock);
        LIST_PUSH(events->transport, &shared->batches[size_class], list->reserve);
        pthread_mutex_unlock(&shared->lock);
    }
    *list = (struct free_events){.reserve = list->first};
}

size_t event_pool_sized_slot_bytes(size_t bytes)
{
    const int size_class = class_for(bytes);
    return size_class < EVENT_CLASSES ? class_slot_bytes[size_class]
                                      : sizeof(struct large_event) + sizeof(struct event) + bytes;
}

struct event *event_pool_take_sized(struct event_pool *events, size_t bytes)
{
    const int size_class = class_for(bytes);
    if (size_class < EVENT_CLASSES) {
        struct event *event = event_pool_take(events, size_class);
        ((size_t *)event)[-1] = bytes;
        return event;
    }
    struct shared_events *shared = events->shared;
    struct large_event *large =
        transport_check_alloc(events->transport, malloc(event_pool_sized_slot_bytes(bytes)));
    pthread_mutex_lock(&shared->lock);
    *large = (struct large_event){NULL, shared->large, bytes};
    if (large->next)
        large->next->previous = large;
    shared->large = large;
    pthread_mutex_unlock(&shared->lock);
    return (struct event *)(large + 1);
}

void event_pool_give_sized(struct event_pool *events, struct event *event)
{
    const int size_class = class_for(event_message_bytes(events, event));
    if (size_class < EVENT_CLASSES) {
        event_pool_give(events, size_class, event);
        return;
    }
    struct shared_events *shared = events->shared;
    struct large_event *large = (struct large_event *)event - 1;
    pthread_mutex_lock(&shared->lock);
    *(large->previous ? &large->previous->next : &shared->large) = large->next;
    if (large->next)
        large->next->previous = large->previous;
    pthread_mutex_unlock(&shared->lock);
    free(large);
}

void event_pool_destroy(struct event_pool *events)
{
    for (size_t i = 0; i < events->slabs.count; i++)
        pool_free(events->slabs.items[i].block, events->slabs.items[i].bytes);
    free(events->slabs.items);
}

void shared_events_destroy(struct shared_events *shared)
{
    for (struct large_event *next; shared->large; shared->large = next) {
        next = shared->large->next;
        free(shared->large);
    }
    for (int size_class = 0; size_class < EVENT_CLASSES; size_class++)
        free(shared->batches[size_class].items);
}
