/*
 * A hash table of the speculative events that came from other workers, in which an anti-message
 * finds its event by serial number.
 */
#ifndef SYNC_EVENTS_REMOTE_TABLE_H
#define SYNC_EVENTS_REMOTE_TABLE_H

#include "sync/events/event.h"
#include "sync/transport/transport.h"

/* A zeroed table is empty. The owner frees `slots`. */
struct remote_table {
    struct remote_entry {
        uint64_t serial; /* 0 for an empty slot */
        struct event *event;
    } * slots;
    size_t size, count; /* `size` is a power of two */
};

void remote_table_add(struct remote_table *table, struct event *event, struct transport *transport);

/* These two require that the event is in the table. */
struct event *remote_table_find(const struct remote_table *table, uint64_t serial);
void remote_table_remove(struct remote_table *table, uint64_t serial);

#endif
