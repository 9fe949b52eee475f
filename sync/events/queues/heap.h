/*
 * A binary heap, and the entries that all queues sort. An entry repeats most of its event's key, so
 * that few comparisons have to load the event.
 */
#ifndef SYNC_EVENTS_QUEUES_HEAP_H
#define SYNC_EVENTS_QUEUES_HEAP_H

#include "sync/events/queues/methods.h"

struct entry {
    double time;
    uint64_t order;
    struct event *event;
};

typedef LIST(struct entry) entry_list;

static inline struct entry entry_of(struct event *event)
{
    return (struct entry){event->time, event->order, event};
}

/* Makes an entry that has no event, for a heap of numbers sorted by time. */
static inline struct entry entry_of_number(double time, uint64_t number)
{
    return (struct entry){time, number, NULL};
}

static inline bool entry_precedes(const struct entry *a, const struct entry *b)
{
    if (a->time != b->time)
        return a->time < b->time;
    return a->order != b->order || !a->event ? a->order < b->order
                                             : event_precedes(a->event, b->event);
}

void heap_push(entry_list *heap, struct entry entry, struct transport *transport);
/* Removes the first entry, and returns its event. */
struct event *heap_pop(entry_list *heap);

#endif
