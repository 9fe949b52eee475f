/* Finds the event from another rank that an anti-message names: a hash table by serial number. */
#ifndef SYNC_EVENTS_REGISTRY_H
#define SYNC_EVENTS_REGISTRY_H

#include "sync/events/event.h"
#include "sync/transport/transport.h"

/* Zeroed it is empty; free() its places. */
struct registry {
    struct registered {
        uint64_t serial; /* 0 for an empty place */
        struct event *event;
    } * places;
    size_t size, count; /* the first is a power of two */
};

void registry_add(struct registry *registry, struct event *event, struct transport *transport);

/* The event must be there. */
struct event *registry_find(const struct registry *registry, uint64_t serial);
void registry_remove(struct registry *registry, uint64_t serial);

#endif
