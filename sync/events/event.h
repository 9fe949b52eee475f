/*
 * An event, and the total order in which every mode and every layout commits events: by time, then
 * by the depth of zero-delay sends, then by sender, then by the sender's count of sends.
 */
#ifndef SYNC_EVENTS_EVENT_H
#define SYNC_EVENTS_EVENT_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Only the worker that holds an event touches it. If that worker also sent it, it keeps the address
 * for an anti-message until the send can no longer be undone.
 */
struct event {
    double time;

    /* The high half counts the zero-delay sends that led to it, and the low half is its sender. */
    uint64_t order;

    uint32_t number; /* its index among its sender's sends */
    uint32_t target;

    /* An anti-message from another worker names the event by this. It is 0 if none can come. */
    __extension__ uint64_t serial : 59;

    /* A retraction sorts just before the event that it names, which is then skipped. */
    __extension__ uint64_t retracts : 1;

    __extension__ uint64_t is_cancelled : 1;   /* annihilated, and dropped when it is dequeued */
    __extension__ uint64_t causes_no_send : 1; /* its link has an infinite reaction time */
    __extension__ uint64_t is_remote : 1;      /* sent by another worker */
    __extension__ uint64_t is_sized : 1;       /* the word before it has its message's size */
    union {
        struct undo_record *record; /* its last execution, while that or its sends may be undone */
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

/* This is an event's place in the total order. A retraction has that of the event that it names. */
struct event_place {
    double time;
    uint64_t order, number;
};

static inline struct event_place event_place_of(const struct event *event)
{
    return (struct event_place){event->time, event->order, event->number};
}

static inline bool place_precedes(struct event_place a, struct event_place b)
{
    if (a.time != b.time)
        return a.time < b.time;
    return a.order != b.order ? a.order < b.order : a.number < b.number;
}

#endif
