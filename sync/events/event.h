/* An event, and the one order in which all modes and layouts commit events. */
#ifndef SYNC_EVENTS_EVENT_H
#define SYNC_EVENTS_EVENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Only the worker that has it touches it. Its sender keeps the address, for an anti-message, until
 * the send can no longer be undone; and until then the event cannot be committed and freed.
 */
struct event {
    double time;

    /* The number of sends without delay that led to it, and below that its sender. */
    uint64_t order;

    uint32_t number; /* among its sender's sends */
    uint32_t target;

    /* 0, or what an anti-message from another rank will call it. */
    __extension__ uint64_t serial : 59;

    /* It comes just before the event that it names, which is then skipped. */
    __extension__ uint64_t retracts : 1;

    __extension__ uint64_t is_cancelled : 1;
    __extension__ uint64_t is_inert : 1;  /* its link promises that it causes no send */
    __extension__ uint64_t is_remote : 1; /* from another worker */
    union {
        struct record *record; /* of its last execution, while that or its sends may be undone */
        struct event *next_free;
    };
    unsigned char message[];
};

static inline uint64_t event_order(uint32_t depth, uint32_t sender)
{
    return (uint64_t)depth << 32 | sender;
}

static inline uint32_t event_depth(const struct event *event)
{
    return (uint32_t)(event->order >> 32);
}

static inline uint32_t event_sender(const struct event *event)
{
    return (uint32_t)event->order;
}

static inline bool event_precedes(const struct event *a, const struct event *b)
{
    if (a->time != b->time)
        return a->time < b->time;
    if (a->order != b->order)
        return a->order < b->order;
    return a->number != b->number ? a->number < b->number : a->retracts > b->retracts;
}

#endif
