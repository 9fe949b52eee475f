/*
 * Events are carved from slabs of the worker's NUMA pool, which are kept until the run ends.
 *
 * An event starts one word into its slot. That aligns its message, and leaves a place for the size
 * of a message that is not of the usual one.
 */
#include "sync/events/event_pool.h"

#include <stdlib.h>

enum { LEAD_BYTES = sizeof(size_t), ALIGNMENT = _Alignof(max_align_t) };

static const size_t class_slot_bytes[EVENT_CLASSES] = {0,   64,  96,   128,  192,  256,  384,
                                                       512, 768, 1024, 1536, 2048, 3072, 4096};

_Static_assert((LEAD_BYTES + sizeof(struct event)) % ALIGNMENT == 0,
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
                                  size_t message_bytes)
{
    const size_t bytes = class_for(message_bytes) < EVENT_CLASSES ? message_bytes : 0;
    return (struct event_pool){
        transport, pool, bytes,
        .usual_slot_bytes = round_up_size(sizeof(struct event) + bytes, bytes ? ALIGNMENT : 1)};
}

char *event_pool_add_slab(struct event_pool *events)
{
    char *slab = transport_check_alloc(events->transport,
                                       pool_alloc_uninitialized(events->pool, SLAB_BYTES));
    LIST_PUSH(events->transport, &events->slabs, slab);
    return slab;
}

void event_pool_refill(struct event_pool *events, int size_class)
{
    const size_t slot_bytes =
        size_class == USUAL_CLASS ? events->usual_slot_bytes : class_slot_bytes[size_class];
    const size_t count = (SLAB_BYTES - LEAD_BYTES) / slot_bytes;
    char *block = event_pool_add_slab(events);
    for (size_t i = count; i-- > 0;)
        event_pool_give(events, size_class, (struct event *)(block + LEAD_BYTES + i * slot_bytes));
}

size_t event_pool_sized_slot_bytes(size_t bytes)
{
    const int size_class = class_for(bytes);
    return size_class < EVENT_CLASSES ? class_slot_bytes[size_class]
                                      : LEAD_BYTES + sizeof(struct event) + bytes;
}

struct event *event_pool_take_sized(struct event_pool *events, size_t bytes)
{
    const int size_class = class_for(bytes);
    size_t *slot =
        size_class < EVENT_CLASSES
            ? (size_t *)event_pool_take(events, size_class) - 1
            : transport_check_alloc(events->transport, malloc(event_pool_sized_slot_bytes(bytes)));
    *slot = bytes;
    events->has_sized = true;
    return (struct event *)(slot + 1);
}

void event_pool_give_sized(struct event_pool *events, struct event *event)
{
    const int size_class = class_for(event_message_bytes(events, event));
    if (size_class < EVENT_CLASSES)
        event_pool_give(events, size_class, event);
    else
        free((size_t *)event - 1);
}

void event_pool_destroy(struct event_pool *events)
{
    for (size_t i = 0; i < events->slabs.count; i++)
        pool_free(events->slabs.items[i], SLAB_BYTES);
    free(events->slabs.items);
}
