/*
 * Each worker allocates events from its own free lists, without locks. There is one for messages of
 * the model's usual size, and one for each class of other sizes. Large events come from malloc().
 */
#ifndef SYNC_EVENTS_EVENT_POOL_H
#define SYNC_EVENTS_EVENT_POOL_H

#include "base/numbers.h"
#include "numa/pool.h"
#include "sync/events/event.h"
#include "sync/transport/transport.h"

enum { USUAL_CLASS = 0, EVENT_CLASSES = 14, SLAB_BYTES = 1 << 15 };

struct event_pool {
    struct transport *transport;
    struct pool *pool;
    size_t usual_bytes;      /* the size of the message of an event that does not store it */
    size_t usual_slot_bytes; /* the memory that such an event takes */
    bool has_sized;          /* it has allocated an event of another size */
    struct event *free[EVENT_CLASSES];
    LIST(void *) slabs;
};

/* `message_bytes` is the size that most messages will have. */
struct event_pool event_pool_make(struct transport *transport, struct pool *pool,
                                  size_t message_bytes);

/* Returns SLAB_BYTES of memory that lasts as long as the pool. */
char *event_pool_add_slab(struct event_pool *events);

/* Frees the slabs. Events migrate, so no worker of the rank may use any after that. */
void event_pool_destroy(struct event_pool *events);

/* These are the slow paths of the functions below. */
void event_pool_refill(struct event_pool *events, int size_class);
struct event *event_pool_take_sized(struct event_pool *events, size_t bytes);
void event_pool_give_sized(struct event_pool *events, struct event *event);
size_t event_pool_sized_slot_bytes(size_t bytes);

static inline struct event *event_pool_take(struct event_pool *events, int size_class)
{
    if (!events->free[size_class])
        event_pool_refill(events, size_class);
    struct event *event = events->free[size_class];
    events->free[size_class] = event->next_free;
    return event;
}

static inline void event_pool_give(struct event_pool *events, int size_class, struct event *event)
{
    event->next_free = events->free[size_class];
    events->free[size_class] = event;
}

/* A header must say whether its event `is_sized`. */
static inline bool event_is_sized(const struct event_pool *events, size_t bytes)
{
    return bytes != events->usual_bytes;
}

/* Returns an event whose header is not set, with room for a message that is aligned for any type.
 */
static inline struct event *event_alloc(struct event_pool *events, size_t bytes)
{
    return event_is_sized(events, bytes) ? event_pool_take_sized(events, bytes)
                                         : event_pool_take(events, USUAL_CLASS);
}

static inline void event_free(struct event_pool *events, struct event *event)
{
    if (event->is_sized)
        event_pool_give_sized(events, event);
    else
        event_pool_give(events, USUAL_CLASS, event);
}

static inline size_t event_message_bytes(const struct event_pool *events, const struct event *event)
{
    return event->is_sized ? ((const size_t *)event)[-1] : events->usual_bytes;
}

/* Returns the memory that an event takes. */
static inline size_t event_slot_bytes(const struct event_pool *events, const struct event *event)
{
    return event->is_sized ? event_pool_sized_slot_bytes(event_message_bytes(events, event))
                           : events->usual_slot_bytes;
}

#endif
