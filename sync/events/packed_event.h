/*
 * An event as bytes at any address, in a packet or in an undo record: its header, the size of its
 * message if that is not the usual one, and the message.
 */
#ifndef SYNC_EVENTS_PACKED_EVENT_H
#define SYNC_EVENTS_PACKED_EVENT_H

#include "sync/events/event_pool.h"

#include <string.h>

static inline size_t packed_event_bytes(const struct event_pool *events, const struct event *event)
{
    return sizeof *event + (event->is_sized ? sizeof(size_t) : 0) +
           event_message_bytes(events, event);
}

/* Returns the end of what it wrote. */
static inline unsigned char *packed_event_write(const struct event_pool *events, unsigned char *to,
                                                const struct event *event)
{
    const size_t bytes = event_message_bytes(events, event);
    to = mempcpy(to, event, sizeof *event);
    if (event->is_sized)
        to = mempcpy(to, &bytes, sizeof bytes);
    return bytes ? mempcpy(to, event->message, bytes) : to;
}

/* Reads the header and the size of the message, and returns where the message is. */
static inline const unsigned char *packed_event_read(const struct event_pool *events,
                                                     const unsigned char *from,
                                                     struct event *header, size_t *bytes)
{
    memcpy(header, from, sizeof *header);
    *bytes = events->usual_bytes;
    if (!header->is_sized)
        return from + sizeof *header;
    memcpy(bytes, from + sizeof *header, sizeof *bytes);
    return from + sizeof *header + sizeof *bytes;
}

#endif
